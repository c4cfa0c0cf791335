/* Each fine row is multiplied by P once, and added to the rows of its parents. A coarse row is
 * gathered in a window: a dense square of the nodes around its own. */
#include "solver/multigrid/galerkin.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"

#include <math.h>
#include <omp.h>
#include <string.h>

typedef struct {
    const transfer *t;
    const unknown_subset *stored;
    grid_operator *coarse;
    int64_t *rows, count; /* the fine rows that have a stored parent */
    int64_t reach, side;  /* of a window */
    double *windows;
} product;

/* A fine row times P, on the nodes within the windows of its four parents. */
typedef struct {
    double *value;
    double sum; /* applied to the interpolated function 1, without cancellation */
} row_product;

static int64_t offset_wrap(int64_t offset, int64_t cells, bool periodic) {
    if (!periodic)
        return offset;
    return 2 * offset > cells ? offset - cells : 2 * offset <= -cells ? offset + cells : offset;
}

/* False when a column lies beyond a window. */
SIMD_INLINE bool row_multiply(const product *g, int64_t unknown, const parents *own,
                              row_product *out) {
    const grid_operator *a = g->t->fine, *coarse = g->coarse;
    const operator_row row = row_find(a, unknown);
    const int64_t side = g->side + 1;
    memset(out->value, 0, (size_t)(side * side) * sizeof *out->value);
    out->sum = row.sum;
    for (int64_t k = 0; k < row.count; k++) {
        const int64_t column = row_column(a, &row, k);
        const double value = row_value(&row, k);
        if (a->state[column] != UNKNOWN_FREE) {
            out->sum -= value * unknown_one(a, column);
            continue;
        }
        const parents p = transfer_parents(g->t, column);
        const int64_t x = offset_wrap(p.i - own->i, coarse->nx, a->periodic[0]) + g->reach;
        const int64_t y = offset_wrap(p.j - own->j, coarse->ny, a->periodic[1]) + g->reach;
        for (int corner = 0; corner < 4; corner++) {
            const int64_t i = x + corner % 2, j = y + corner / 2;
            if (p.weight[corner] == 0)
                continue;
            if (coarse->state[parents_node(coarse, &p, corner)] != UNKNOWN_FREE)
                out->sum -= value * p.weight[corner];
            else if (i >= 0 && i < side && j >= 0 && j < side)
                out->value[j * side + i] += value * p.weight[corner];
            else
                return false;
        }
    }
    return true;
}

SIMD_INLINE bool row_add(const product *g, const row_product *in, int corner, double weight,
                         int64_t index) {
    const int64_t side = g->side, dx = corner % 2, dy = corner / 2;
    double *window = g->windows + index * side * side;
    for (int64_t j = 0; j < side; j++)
        for (int64_t i = 0; i < side; i++)
            window[j * side + i] += weight * in->value[(j + dy) * (side + 1) + i + dx];
    g->coarse->row_sum[index] += weight * in->sum;
    bool fits = true;
    for (int64_t k = 0; k <= side; k++)
        fits &= in->value[k * (side + 1) + (dx ? 0 : side)] == 0 &&
                in->value[(dy ? 0 : side) * (side + 1) + k] == 0;
    return fits;
}

/* Coarse rows [first, last) take their terms in the order of the fine rows, whoever owns them. */
SIMD_CLONES static bool rows_gather(const product *g, int64_t first, int64_t last,
                                    row_product *scratch) {
    for (int64_t k = 0; k < g->count; k++) {
        const parents own = transfer_parents(g->t, g->rows[k]);
        bool multiplied = false;
        for (int corner = 0; corner < 4; corner++) {
            const int64_t node = parents_node(g->coarse, &own, corner);
            if (own.weight[corner] == 0 || !subset_has(g->stored, node))
                continue;
            const int64_t index = subset_rank(g->stored, node);
            if (index < first || index >= last)
                continue;
            if (!multiplied && !row_multiply(g, g->rows[k], &own, scratch))
                return false;
            multiplied = true;
            if (!row_add(g, scratch, corner, own.weight[corner], index))
                return false;
        }
    }
    return true;
}

static ife_status windows_fill(product *g, bool *fits, ife_error *error) {
    const int64_t rows = g->coarse->row_count, room = (g->side + 1) * (g->side + 1) + 16;
    const int shares = 100 * g->count > PARALLEL_WORK ? omp_get_max_threads() : 1;
    free(g->windows);
    g->windows = NEW(double, (rows * g->side * g->side) + (shares * room));
    if (!g->windows)
        return FAIL_MEMORY(error);
    memset(g->coarse->row_sum, 0, (size_t)rows * sizeof(double));
    bool all = true;
#pragma omp taskloop shared(all) grainsize(1)
    for (int share = 0; share < shares; share++) {
        row_product scratch = {.value = g->windows + rows * g->side * g->side + share * room};
        if (!rows_gather(g, rows * share / shares, rows * (share + 1) / shares, &scratch)) {
#pragma omp atomic write
            all = false;
        }
    }
    *fits = all;
    return IFE_OK;
}

/* Keeps a row in ascending order; a short period can bring two offsets to one node. */
static void entry_insert(int64_t *column, double *value, int64_t *count, int64_t node,
                         double entry) {
    int64_t at = *count;
    while (at > 0 && column[at - 1] >= node)
        at--;
    if (at < *count && column[at] == node) {
        value[at] += entry;
        return;
    }
    for (int64_t k = (*count)++; k > at; k--) {
        column[k] = column[k - 1];
        value[k] = value[k - 1];
    }
    column[at] = node;
    value[at] = entry;
}

static void window_compress(const product *g, int64_t index) {
    grid_operator *c = g->coarse;
    const int64_t node = c->row_unknown[index], start = c->row_start[index];
    const double *window = g->windows + index * g->side * g->side;
    int64_t *column = c->column + start, count = 0;
    double *value = c->value + start, excess = -c->row_sum[index];
    const int64_t i = node % (c->nx + 1), j = node / (c->nx + 1);
    entry_insert(column, value, &count, node, 0);
    for (int64_t dj = -g->reach; dj <= g->reach; dj++)
        for (int64_t di = -g->reach; di <= g->reach; di++, window++) {
            if (*window == 0)
                continue;
            const int64_t other = operator_site(c, i + (c->periodic[0] ? di % c->nx : di),
                                                j + (c->periodic[1] ? dj % c->ny : dj));
            entry_insert(column, value, &count, other, *window);
            excess += *window;
        }
    /* The diagonal takes up the round-off, or a floating stiff body would be grounded by it. */
    for (int64_t k = 0; k < count; k++)
        if (column[k] == node && fabs(excess) < 1e-6 * value[k])
            value[k] -= excess;
    c->row_start[index + 1] = start + count;
}

static ife_status windows_compress(const product *g, ife_error *error) {
    grid_operator *c = g->coarse;
    int64_t entries = c->row_count;
    for (int64_t k = 0; k < c->row_count * g->side * g->side; k++)
        entries += g->windows[k] != 0;
    c->column = NEW(int64_t, entries);
    c->value = NEW(double, entries);
    if (!c->column || !c->value)
        return FAIL_MEMORY(error);
    for (int64_t index = 0; index < c->row_count; index++)
        window_compress(g, index);
    return IFE_OK;
}

static void support_add(const transfer *t, int64_t i, int64_t j, unknown_subset *set) {
    const grid_operator *a = t->fine;
    const int64_t fx = t->axis[0].factor, fy = t->axis[1].factor;
    /* Beyond a periodic side, the line before the first is the last. */
    for (int64_t y = fy * j - 1; y < fy * (j + 1) && y <= a->ny; y++)
        for (int64_t x = fx * i - 1; x < fx * (i + 1) && x <= a->nx; x++) {
            if ((x < 0 && !a->periodic[0]) || (y < 0 && !a->periodic[1]))
                continue;
            const int64_t origin = operator_site(a, x, y) * a->slots;
            for (int64_t unknown = origin; unknown < origin + a->slots; unknown++)
                if (a->state[unknown] == UNKNOWN_FREE)
                    subset_add(set, unknown);
        }
}

static ife_status support_list(product *g, ife_error *error) {
    const grid_operator *a = g->t->fine, *c = g->coarse;
    unknown_subset set;
    ife_status status = subset_new(a->size, &set, error);
    if (status == IFE_OK) {
        for (int64_t k = 0; k < c->row_count; k++)
            support_add(g->t, c->row_unknown[k] % (c->nx + 1), c->row_unknown[k] / (c->nx + 1),
                        &set);
        for (int64_t k = 0; k < a->row_count; k++)
            subset_add(&set, a->row_unknown[k]);
        status = subset_list(&set, &g->rows, &g->count, error);
    }
    subset_free(&set);
    return status;
}

static ife_status product_run(product *g, ife_error *error) {
    TRY(support_list(g, error));
    /* Edge terms couple neighbouring cells, which a reach of 2 covers; elements may ask more. */
    for (bool fits = false; !fits;) {
        g->reach = g->reach ? g->reach + (g->reach + 1) / 2 : 2;
        g->side = 2 * g->reach + 1;
        TRY(windows_fill(g, &fits, error));
    }
    return windows_compress(g, error);
}

ife_status galerkin_rows(const transfer *t, const unknown_subset *stored, grid_operator *coarse,
                         ife_error *error) {
    coarse->row_start = NEW(int64_t, coarse->row_count + 1);
    coarse->row_sum = NEW(double, coarse->row_count);
    if (!coarse->row_start || !coarse->row_sum)
        return FAIL_MEMORY(error);
    product g = {.t = t, .stored = stored, .coarse = coarse};
    const ife_status status = product_run(&g, error);
    free(g.rows);
    free(g.windows);
    return status;
}
