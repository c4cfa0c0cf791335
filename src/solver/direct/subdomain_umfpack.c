/* A subdomain by UMFPACK. It has no call for a partial factorisation, so it is given
 *         [   A_II   A_IB ]
 *     M = [ w A_BI    w d ],      P M Q = L U,
 * in our order, where the small weight w keeps the border's rows from being chosen as pivots for
 * the subdomain. The last blocks of the factors then give the update: L_BB U_BB = w P (S + d) Q. */
#include "base/status.h"
#include "solver/direct/elimination.h"
#include "solver/direct/libraries.h"
#include "solver/operator_row.h"

#include <math.h>
#include <string.h>

/* UMFPACK takes a diagonal pivot that is a thousandth of its column, so with this w, 2^-13, it
 * turns to the border about where a multiplier would pass LARGEST_MULTIPLIER. Beside a diagonal
 * near 1, this d costs S no digits. */
static const double BORDER_WEIGHT = 0x1p-13, BORDER_DIAGONAL = 4;

/* Compressed rows or columns. */
typedef struct {
    int64_t *start, *index;
    double *value;
} compressed;

typedef struct {
    int64_t order;
    compressed m, l, u; /* M and U by columns, and L by rows; each ends with its diagonal */
    int64_t *p, *q;     /* the row and the column of M at each step */
    void *symbolic, *numeric;
    arena pool;
} whole_problem;

typedef struct {
    int64_t *start;
    int32_t *index;
    double *value;
} kept_lines;

/* What solves need of it, by steps: the columns I of L and the rows I of U, without diagonals. */
typedef struct {
    kept_lines l, u;
    double *pivot;
    int32_t *p, *q;
    double *stepwise; /* x, during a solve */
} kept_factors;

static bool compressed_new(whole_problem *w, int64_t entries, compressed *c) {
    c->index = memory_unset(entries, sizeof *c->index);
    c->value = memory_unset(entries, sizeof *c->value);
    if (!c->start)
        c->start = ARENA_NEW(&w->pool, int64_t, w->order + 1);
    return c->start && c->index && c->value;
}

static void compressed_free(compressed *c) {
    free(c->index);
    free(c->value);
    *c = (compressed){0};
}

/* Counts an entry two columns along, or files it once there is room, as sparse_put does by rows. */
static void entry_put(compressed *m, int32_t i, int32_t j, double value) {
    if (!m->value) {
        m->start[j + 2]++;
        return;
    }
    const int64_t to = m->start[j + 1]++;
    m->index[to] = i;
    m->value[to] = value;
}

static void entries_put(const matrix_source *source, const substructure *s, compressed *m) {
    for (int32_t i = 0; i < s->size + s->border; i++) {
        const bool own = i < s->size;
        const operator_row row = row_find(source->a, s->unknowns[i]);
        const double weight = source->scale[s->unknowns[i]] * (own ? 1 : BORDER_WEIGHT);
        for (int64_t k = 0; k < row.count; k++) {
            const int64_t column = row_column(source->a, &row, k);
            const int32_t j = source->number[column] - 1;
            if (j >= 0 && (own || j < s->size) && (row_value(&row, k) != 0 || j == i))
                entry_put(m, i, j, weight * row_value(&row, k) * source->scale[column]);
        }
        if (!own)
            entry_put(m, i, i, BORDER_WEIGHT * BORDER_DIAGONAL);
    }
}

static bool matrix_gather(const matrix_source *source, const substructure *s, whole_problem *w) {
    w->m.start = ARENA_NEW(&w->pool, int64_t, w->order + 2);
    w->p = ARENA_NEW(&w->pool, int64_t, w->order);
    w->q = ARENA_NEW(&w->pool, int64_t, w->order);
    if (!w->m.start || !w->p || !w->q)
        return false;
    entries_put(source, s, &w->m);
    for (int64_t j = 0; j < w->order; j++) {
        w->m.start[j + 2] += w->m.start[j + 1];
        w->q[j] = j;
    }
    if (!compressed_new(w, w->m.start[w->order + 1], &w->m))
        return false;
    entries_put(source, s, &w->m);
    return true;
}

/* A singular matrix is only a warning, and S + d may well be one. */
static ife_status status_of(int64_t code, ife_error *error) {
    if (code == UMFPACK_ERROR_out_of_memory)
        return FAIL_MEMORY(error);
    if (code < UMFPACK_OK)
        return FAIL(error, IFE_TOO_LARGE, "UMFPACK cannot take this matrix (its status is %d)",
                    (int)code);
    return IFE_OK;
}

static ife_status whole_factorize(const substructure *s, whole_problem *w, ife_error *error) {
    double control[UMFPACK_CONTROL];
    umfpack.defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC; /* these three keep our order */
    control[UMFPACK_FIXQ] = 1;
    control[UMFPACK_SINGLETONS] = 0;
    control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    /* Its own estimate allows for any pivoting, and is many times too large. A negative number is
     * in its units of 16 bytes. */
    control[UMFPACK_ALLOC_INIT] = -(1.25 * (double)s->entries + 3.0 * s->border * s->border +
                                    2 * (double)w->m.start[w->order] + 30 * (double)w->order);
    const compressed *m = &w->m;
    TRY(status_of(umfpack.qsymbolic(w->order, w->order, m->start, m->index, m->value, w->q,
                                    &w->symbolic, control, NULL),
                  error));
    TRY(status_of(
        umfpack.numeric(m->start, m->index, m->value, w->symbolic, &w->numeric, control, NULL),
        error));
    umfpack.free_symbolic(&w->symbolic);
    compressed_free(&w->m);
    int64_t l_count = 0, u_count = 0, unused[3];
    umfpack.get_lunz(&l_count, &u_count, &unused[0], &unused[1], &unused[2], w->numeric);
    if (!compressed_new(w, l_count, &w->l) || !compressed_new(w, u_count, &w->u))
        return FAIL_MEMORY(error);
    TRY(status_of(umfpack.get_numeric(w->l.start, w->l.index, w->l.value, w->u.start, w->u.index,
                                      w->u.value, w->p, w->q, NULL, NULL, NULL, w->numeric),
                  error));
    umfpack.free_numeric(&w->numeric);
    return IFE_OK;
}

/* Whether the first steps eliminated the subdomain, and had pivots. U leaves out its zeros. */
static bool pivots_fit(const substructure *s, const whole_problem *w) {
    for (int32_t k = 0; k < s->size; k++) {
        const int64_t last = w->u.start[k + 1] - 1;
        if (w->p[k] >= s->size || w->q[k] >= s->size || last < w->u.start[k] ||
            w->u.index[last] != k)
            return false;
    }
    return true;
}

/* Where the indices of line k reach `limit`. They ascend. */
static int64_t line_end(const compressed *c, int64_t k, int64_t limit) {
    int64_t end = c->start[k + 1];
    while (end > c->start[k] && c->index[end - 1] >= limit)
        end--;
    return end;
}

static ife_status update_form(const substructure *s, const whole_problem *w, ife_error *error) {
    const int32_t size = s->size, n = s->border;
    double *blocks = NEW(double, 2 * (int64_t)n * n);
    if (!blocks)
        return FAIL_MEMORY(error);
    const dense_view l_transposed = {blocks, n, n, n}, u = {blocks + (int64_t)n * n, n, n, n};
    for (int32_t k = 0; k < n; k++) {
        for (int64_t e = line_end(&w->l, size + k, size); e < w->l.start[size + k + 1]; e++)
            view_column(l_transposed, k)[w->l.index[e] - size] = w->l.value[e];
        for (int64_t e = line_end(&w->u, size + k, size); e < w->u.start[size + k + 1]; e++)
            view_column(u, k)[w->u.index[e] - size] = w->u.value[e];
    }
    lapack_triangle_multiply("LUTU", l_transposed, u);
    for (int32_t j = 0; j < n; j++) {
        double *column = s->update + (w->q[size + j] - size) * n;
        for (int32_t i = 0; i < n; i++)
            column[w->p[size + i] - size] = view_column(u, j)[i] / BORDER_WEIGHT;
        column[w->q[size + j] - size] -= BORDER_DIAGONAL;
    }
    free(blocks);
    return IFE_OK;
}

static bool lines_keep(const substructure *s, const compressed *c, double border_factor,
                       arena *pool, kept_lines *kept) {
    const int64_t order = s->size + s->border;
    int64_t *start = kept->start = ARENA_NEW(pool, int64_t, order + 1);
    if (!start)
        return false;
    for (int64_t k = 0; k < order; k++)
        start[k + 1] = start[k] + line_end(c, k, k < s->size ? k : s->size) - c->start[k];
    kept->index = arena_unset(pool, start[order], sizeof *kept->index);
    kept->value = arena_unset(pool, start[order], sizeof *kept->value);
    if (!kept->index || !kept->value)
        return false;
    for (int64_t k = 0; k < order; k++) {
        const double factor = k < s->size ? 1 : border_factor;
        for (int64_t e = 0; e < start[k + 1] - start[k]; e++) {
            kept->index[start[k] + e] = (int32_t)c->index[c->start[k] + e];
            kept->value[start[k] + e] = factor * c->value[c->start[k] + e];
        }
    }
    return true;
}

static bool factors_keep(substructure *s, const whole_problem *w, arena *pool) {
    kept_factors *f = s->factors = ARENA_NEW(pool, kept_factors, 1);
    if (!f || !lines_keep(s, &w->l, 1 / BORDER_WEIGHT, pool, &f->l) ||
        !lines_keep(s, &w->u, 1, pool, &f->u))
        return false;
    f->pivot = ARENA_NEW(pool, double, s->size);
    f->p = ARENA_NEW(pool, int32_t, w->order);
    f->q = ARENA_NEW(pool, int32_t, w->order);
    f->stepwise = ARENA_NEW(pool, double, s->size);
    if (!f->pivot || !f->p || !f->q || !f->stepwise)
        return false;
    for (int64_t k = 0; k < w->order; k++) {
        f->p[k] = (int32_t)w->p[k];
        f->q[k] = (int32_t)w->q[k];
    }
    for (int32_t k = 0; k < s->size; k++)
        f->pivot[k] = w->u.value[w->u.start[k + 1] - 1];
    return true;
}

static ife_status whole_eliminate(const matrix_source *source, substructure *s, whole_problem *w,
                                  arena *pool, ife_error *error) {
    if (!matrix_gather(source, s, w))
        return FAIL_MEMORY(error);
    TRY(whole_factorize(s, w, error));
    if (!pivots_fit(s, w))
        return FAIL_SINGULAR(error);
    if (s->border > 0)
        TRY(update_form(s, w, error));
    return factors_keep(s, w, pool) ? IFE_OK : FAIL_MEMORY(error);
}

static ife_status subdomain_eliminate(const matrix_source *source, substructure *s, arena *pool,
                                      ife_error *error) {
    whole_problem w = {.order = s->size + s->border};
    const ife_status status = whole_eliminate(source, s, &w, pool, error);
    umfpack.free_symbolic(&w.symbolic);
    umfpack.free_numeric(&w.numeric);
    compressed_free(&w.m);
    compressed_free(&w.l);
    compressed_free(&w.u);
    arena_free(&w.pool);
    return status;
}

static void subdomain_forward(const substructure *s) {
    const kept_factors *f = s->factors;
    const kept_lines l = f->l;
    double *y = f->stepwise;
    for (int32_t k = 0; k < s->size + s->border; k++) {
        double even = s->vector[f->p[k]], odd = 0; /* so that neither waits for the last term */
        int64_t e = l.start[k];
        for (; e + 1 < l.start[k + 1]; e += 2) {
            even -= l.value[e] * y[l.index[e]];
            odd -= l.value[e + 1] * y[l.index[e + 1]];
        }
        if (e < l.start[k + 1])
            even -= l.value[e] * y[l.index[e]];
        if (k < s->size)
            y[k] = even + odd;
        else
            s->vector[f->p[k]] = even + odd;
    }
}

static void subdomain_backward(const substructure *s) {
    const kept_factors *f = s->factors;
    const kept_lines u = f->u;
    double *y = f->stepwise;
    for (int32_t k = s->size + s->border - 1; k >= 0; k--) {
        if (k < s->size)
            s->vector[f->q[k]] = y[k] / f->pivot[k];
        const double known = s->vector[f->q[k]];
        for (int64_t e = u.start[k]; e < u.start[k + 1]; e++)
            y[u.index[e]] -= u.value[e] * known;
    }
}

/* A subdomain with no border may be the whole matrix, and is held twice over while it is copied. */
static double kept_bytes(const substructure *s) {
    return (s->border > 0 ? 24 : 56) * (double)s->entries + 24.0 * (s->size + s->border);
}

const elimination_method umfpack_subdomain = {.eliminate = subdomain_eliminate,
                                              .kept_bytes = kept_bytes,
                                              .forward = subdomain_forward,
                                              .backward = subdomain_backward};
