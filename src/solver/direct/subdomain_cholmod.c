/* A subdomain by CHOLMOD. It has no call for a partial factorisation, so it is given
 *     [ A_II  A_IB ]
 *     [ A_BI    C  ] = L D L',
 * in our order, where C is A_BB with its diagonal doubled: that is safely definite if A is. The
 * last blocks of the factors then give the update, L_BB D_B L_BB' = S + C.
 *
 * The method is the simplicial one. The supernodal one opens OpenMP regions for each pair of
 * supernodes, which costs more than their arithmetic at this size. */
#include "base/status.h"
#include "solver/direct/columns.h"
#include "solver/direct/elimination.h"
#include "solver/direct/libraries.h"
#include "solver/operator_row.h"

#include <math.h>
#include <string.h>

typedef struct {
    sparse_matrix lower;
    cholmod_common common;
    cholmod_factor *factor;
} bordered_problem;

static bool matrix_gather(const matrix_source *source, const substructure *s, sparse_matrix *m) {
    *m = (sparse_matrix){.size = s->size + s->border};
    m->start = NEW(int64_t, m->size + 1);
    int64_t count = 0, column_capacity = 0, value_capacity = 0;
    for (int32_t i = 0; m->start && i < m->size; i++) {
        const operator_row row = row_find(source->a, s->unknowns[i]);
        if (!ARRAY_RESERVE(m->column, column_capacity, count + row.count) ||
            !ARRAY_RESERVE(m->value, value_capacity, count + row.count))
            return false;
        for (int64_t k = 0; k < row.count; k++) {
            const int32_t j = source->number[row_column(source->a, &row, k)] - 1;
            if (j < 0 || j > i || row_value(&row, k) == 0)
                continue;
            m->column[count] = j;
            m->value[count] = (j == i && i >= s->size ? 2 : 1) * row_value(&row, k);
            count++;
        }
        m->start[i + 1] = count;
    }
    return m->start != NULL;
}

static ife_status bordered_factorize(bordered_problem *p, ife_error *error) {
    p->common.print = 0;
    p->common.supernodal = CHOLMOD_SIMPLICIAL;
    p->common.nmethods = 1;
    p->common.method[0].ordering = CHOLMOD_NATURAL;
    p->common.postorder = false;
    p->common.grow2 = 0; /* no room between the columns */
    cholmod_sparse matrix = cholesky_matrix(&p->lower);
    p->factor = cholmod.analyze_p(&matrix, NULL, NULL, 0, &p->common);
    TRY(cholesky_status(p->common.status, error));
    cholmod.factorize(&matrix, p->factor, &p->common);
    TRY(cholesky_status(p->common.status, error));
    /* It objects only to a pivot of 0. Each column starts with its entry of D. */
    const int64_t *start = p->factor->p;
    const double *value = p->factor->x;
    for (int64_t j = 0; j < p->lower.size; j++)
        if (value[start[j]] < 0)
            return FAIL_INDEFINITE(error);
    return IFE_OK;
}

static ife_status update_form(const substructure *s, const bordered_problem *p, ife_error *error) {
    const int32_t size = s->size, n = s->border;
    const dense_view root = {NEW(double, (int64_t)n *n), n, n, n}; /* L_BB D_B^(1/2) */
    if (!root.at)
        return FAIL_MEMORY(error);
    const int64_t *start = p->factor->p, *count = p->factor->nz, *row = p->factor->i;
    const double *value = p->factor->x;
    for (int32_t j = 0; j < n; j++) {
        const int64_t first = start[size + j];
        double *column = view_column(root, j);
        column[j] = sqrt(value[first]);
        for (int64_t k = first + 1; k < first + count[size + j]; k++)
            column[row[k] - size] = value[k] * column[j];
    }
    const dense_view update = {s->update, n, n, n};
    lapack_square(1, root, update);
    free(root.at);
    const sparse_matrix *m = &p->lower;
    for (int32_t i = size; i < size + n; i++)
        for (int64_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (m->column[k] >= size)
                view_column(update, (int32_t)m->column[k] - size)[i - size] -= m->value[k];
    return IFE_OK;
}

static ife_status columns_keep(const cholmod_factor *factor, substructure *s, arena *pool,
                               ife_error *error) {
    const int64_t *start = factor->p, *count = factor->nz, *row = factor->i;
    const double *value = factor->x;
    int64_t entries = 0;
    for (int32_t j = 0; j < s->size; j++)
        entries += count[j] - 1;
    const factor_columns c = {.start = ARENA_NEW(pool, int64_t, s->size + 1),
                              .row = ARENA_NEW(pool, int32_t, entries),
                              .value = ARENA_NEW(pool, double, entries),
                              .pivot = ARENA_NEW(pool, double, s->size)};
    factor_columns *kept = ARENA_NEW(pool, factor_columns, 1);
    if (!c.start || !c.row || !c.value || !c.pivot || !kept)
        return FAIL_MEMORY(error);
    for (int32_t j = 0; j < s->size; j++) {
        c.start[j + 1] = c.start[j] + count[j] - 1;
        c.pivot[j] = 1 / value[start[j]];
        for (int64_t k = 1; k < count[j]; k++) {
            c.row[c.start[j] + k - 1] = (int32_t)row[start[j] + k];
            c.value[c.start[j] + k - 1] = value[start[j] + k];
        }
    }
    *kept = c;
    s->factors = kept;
    return IFE_OK;
}

static ife_status subdomain_eliminate(const matrix_source *source, substructure *s, arena *pool,
                                      ife_error *error) {
    bordered_problem p = {0};
    cholmod.start(&p.common);
    ife_status status =
        matrix_gather(source, s, &p.lower) ? bordered_factorize(&p, error) : FAIL_MEMORY(error);
    if (status == IFE_OK && s->border > 0)
        status = update_form(s, &p, error);
    if (status == IFE_OK)
        status = columns_keep(p.factor, s, pool, error);
    cholmod.free_factor(&p.factor, &p.common);
    cholmod.finish(&p.common);
    sparse_matrix_free(&p.lower);
    return status;
}

static double kept_bytes(const substructure *s) {
    return 12 * (double)s->entries + 4.0 * s->size;
}

static void subdomain_forward(const substructure *s) {
    columns_forward(s->factors, 0, s->size, s->vector);
}

static void subdomain_backward(const substructure *s) {
    columns_backward(s->factors, 0, s->size, s->vector);
}

const elimination_method cholmod_subdomain = {.eliminate = subdomain_eliminate,
                                              .kept_bytes = kept_bytes,
                                              .forward = subdomain_forward,
                                              .backward = subdomain_backward};
