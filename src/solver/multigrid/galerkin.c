/* The stored rows of P' A P. Each fine row is multiplied by P once, and added to the rows of its
 * parents. A coarse row is gathered in a window: a dense square of the nodes around its own. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/coarse.h"
#include "solver/queue.h"

#include <math.h>
#include <string.h>

/* Edge terms couple neighbouring cells, which this reach covers. It grows if elements ask more. */
enum { FIRST_REACH = 2 };
/* A strip also multiplies the fine rows of one line beyond its own, so it should have many. */
enum { STRIP_LINES = 8 };
/* The entries of a row must add up to its sum. A miss under this share of the diagonal is put down
 * to round-off. */
static const double LARGEST_ROUND_OFF = 1e-6;

typedef struct {
    const transfer *t;
    const unknown_subset *stored;
    grid_operator *coarse;
    /* The fine rows that may have a stored parent. Those in the coarse cells between lines j and
     * j + 1 are rows[line_start[j]] to rows[line_start[j + 1]], ascending. */
    int64_t *rows, *line_start;
    int64_t reach, side; /* of a window */
    double *windows;
} product;

/* A fine row times P, on the nodes within the windows of its four parents. */
typedef struct {
    double *value;
    double sum; /* applied to the interpolated function 1, without cancellation */
} row_product;

/* Along a periodic direction, the shorter way round. */
static int64_t offset_wrap(int64_t offset, int64_t cells, bool periodic) {
    if (periodic && 2 * offset > cells)
        return offset - cells;
    if (periodic && 2 * offset <= -cells)
        return offset + cells;
    return offset;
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

/* Adds a product to the stored row of the parent at this corner. False when it does not fit. */
SIMD_INLINE bool row_add(const product *g, const row_product *in, int corner, double weight,
                         int64_t index) {
    const int64_t side = g->side, dx = corner % 2, dy = corner / 2;
    double *window = g->windows + index * side * side;
    for (int64_t j = 0; j < side; j++)
        for (int64_t i = 0; i < side; i++)
            window[j * side + i] += weight * in->value[(j + dy) * (side + 1) + i + dx];
    g->coarse->row_sum[index] += weight * in->sum;
    /* The window leaves out one column of the product, and one line. */
    const int64_t column = dx ? 0 : side, line = dy ? 0 : side;
    for (int64_t k = 0; k <= side; k++)
        if (in->value[k * (side + 1) + column] != 0 || in->value[line * (side + 1) + k] != 0)
            return false;
    return true;
}

/* Adds the fine rows of one line of coarse cells to those of their parents that are in the strip of
 * coarse lines. */
SIMD_CLONES static bool line_gather(const product *g, int64_t line, queue_cursor strip,
                                    row_product *scratch) {
    const int64_t width = g->coarse->nx + 1;
    for (int64_t k = g->line_start[line]; k < g->line_start[line + 1]; k++) {
        const parents own = transfer_parents(g->t, g->rows[k]);
        bool multiplied = false;
        for (int corner = 0; corner < 4; corner++) {
            const int64_t node = parents_node(g->coarse, &own, corner);
            if (own.weight[corner] == 0 || node < strip.first * width ||
                node >= strip.last * width || !subset_has(g->stored, node))
                continue;
            if (!multiplied && !row_multiply(g, g->rows[k], &own, scratch))
                return false;
            multiplied = true;
            if (!row_add(g, scratch, corner, own.weight[corner], subset_rank(g->stored, node)))
                return false;
        }
    }
    return true;
}

/* A coarse row takes its terms line by line from the bottom, whichever strip it is in. */
static bool strip_gather(const product *g, queue_cursor strip, row_product *scratch) {
    const grid_operator *c = g->coarse;
    const int64_t first = strip.first > 0 ? strip.first - 1 : 0;
    for (int64_t line = first; line < strip.last; line++)
        if (!line_gather(g, line, strip, scratch))
            return false;
    const bool wraps = c->periodic[1] && strip.first == 0 && strip.last < c->ny;
    return !wraps || line_gather(g, c->ny - 1, strip, scratch);
}

static ife_status windows_fill(product *g, bool *fits, ife_error *error) {
    const grid_operator *c = g->coarse;
    const bool large = ROW_WORK * g->line_start[c->ny + 1] > PARALLEL_WORK;
    work_queue strips = {.count = queue_strips(large ? c->ny / STRIP_LINES + 1 : 1),
                         .length = c->ny + 1};
    /* Each strip's product follows the windows, a cache line or two from the next. */
    const int64_t windows = c->row_count * g->side * g->side;
    const int64_t room = (g->side + 1) * (g->side + 1) + 16;
    free(g->windows);
    g->windows = NEW(double, windows + strips.count * room);
    if (!g->windows)
        return FAIL_MEMORY(error);
    memset(c->row_sum, 0, (size_t)c->row_count * sizeof *c->row_sum);
    bool all = true;
#pragma omp parallel reduction(&& : all) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);) {
        row_product scratch = {.value = g->windows + windows + at.item * room};
        if (!strip_gather(g, at, &scratch))
            all = false;
    }
    *fits = all;
    return IFE_OK;
}

/* A short period brings two places of a window to one node. Their sum goes to the one within half a
 * period of the centre. */
static void window_fold(const product *g, double *window) {
    const grid_operator *c = g->coarse;
    const bool folds[2] = {c->periodic[0] && c->nx < g->side, c->periodic[1] && c->ny < g->side};
    if (!folds[0] && !folds[1])
        return;
    double *centre = window + g->reach * g->side + g->reach;
    for (int64_t dj = -g->reach; dj <= g->reach; dj++)
        for (int64_t di = -g->reach; di <= g->reach; di++) {
            const int64_t x = folds[0] ? offset_wrap(di % c->nx, c->nx, true) : di;
            const int64_t y = folds[1] ? offset_wrap(dj % c->ny, c->ny, true) : dj;
            const double value = centre[dj * g->side + di];
            centre[dj * g->side + di] = 0;
            centre[y * g->side + x] += value;
        }
}

/* The diagonal is kept even when it is zero. */
static bool window_keeps(const product *g, const double *window, int64_t k) {
    return window[k] != 0 || k == g->reach * g->side + g->reach;
}

static int64_t window_count(const product *g, int64_t index) {
    double *window = g->windows + index * g->side * g->side;
    window_fold(g, window);
    int64_t count = 0;
    for (int64_t k = 0; k < g->side * g->side; k++)
        if (window_keeps(g, window, k))
            count++;
    return count;
}

/* Inserts into a row of `count` ascending columns; only a period brings them out of order. */
static void entry_insert(int64_t *column, double *value, int64_t count, int64_t node,
                         double entry) {
    int64_t at = count;
    for (; at > 0 && column[at - 1] > node; at--) {
        column[at] = column[at - 1];
        value[at] = value[at - 1];
    }
    column[at] = node;
    value[at] = entry;
}

static void window_compress(const product *g, int64_t index) {
    const grid_operator *c = g->coarse;
    const int64_t node = c->row_unknown[index];
    const int64_t i = node % (c->nx + 1), j = node / (c->nx + 1);
    const double *window = g->windows + index * g->side * g->side;
    int64_t *column = c->column + c->row_start[index], count = 0;
    double *value = c->value + c->row_start[index], excess = -c->row_sum[index];
    for (int64_t y = 0; y < g->side; y++)
        for (int64_t x = 0; x < g->side; x++) {
            if (!window_keeps(g, window, y * g->side + x))
                continue;
            const int64_t other = operator_site(c, i + x - g->reach, j + y - g->reach);
            entry_insert(column, value, count, other, window[y * g->side + x]);
            count++;
            excess += window[y * g->side + x];
        }
    /* The diagonal takes up the round-off, or a floating stiff body would be grounded by it. */
    for (int64_t k = 0; k < count; k++)
        if (column[k] == node && fabs(excess) < LARGEST_ROUND_OFF * value[k])
            value[k] -= excess;
}

static ife_status windows_compress(const product *g, ife_error *error) {
    grid_operator *c = g->coarse;
    work_queue counting = queue_over(c->row_count, ROW_WORK), storing = counting;
#pragma omp parallel if (counting.count > 1)
    for (queue_cursor at = {0}; queue_take(&counting, &at);)
        for (int64_t index = at.first; index < at.last; index++)
            c->row_start[index + 1] = window_count(g, index);
    for (int64_t index = 0; index < c->row_count; index++)
        c->row_start[index + 1] += c->row_start[index];
    c->column = NEW(int64_t, c->row_start[c->row_count]);
    c->value = NEW(double, c->row_start[c->row_count]);
    if (!c->column || !c->value)
        return FAIL_MEMORY(error);
#pragma omp parallel if (storing.count > 1)
    for (queue_cursor at = {0}; queue_take(&storing, &at);)
        for (int64_t index = at.first; index < at.last; index++)
            window_compress(g, index);
    return IFE_OK;
}

/* Adds the free lattice unknowns under the hat of coarse node (i, j). */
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
                    subset_add_shared(set, unknown);
        }
}

static void supports_add(const product *g, unknown_subset *set) {
    const grid_operator *a = g->t->fine, *c = g->coarse;
    work_queue strips = queue_over(c->row_count, ROW_WORK);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t k = at.first; k < at.last; k++)
            support_add(g->t, c->row_unknown[k] % (c->nx + 1), c->row_unknown[k] / (c->nx + 1),
                        set);
    for (int64_t k = 0; k < a->row_count; k++)
        subset_add(set, a->row_unknown[k]);
}

/* The line of coarse cells that holds a fine unknown. */
static int64_t unknown_line(const transfer *t, int64_t unknown) {
    const grid_operator *a = t->fine;
    const int64_t j = unknown < a->lattice ? unknown / ((a->nx + 1) * a->slots)
                                           : a->owned[unknown - a->lattice].j;
    return axis_coarse_cell(&t->axis[1], j);
}

/* A counting sort, with the starts kept one along as in sparse_build. */
static ife_status rows_sort(product *g, const int64_t *rows, int64_t count, ife_error *error) {
    const int64_t lines = g->coarse->ny + 1;
    g->rows = NEW(int64_t, count);
    g->line_start = NEW(int64_t, lines + 2);
    if (!g->rows || !g->line_start)
        return FAIL_MEMORY(error);
    for (int64_t k = 0; k < count; k++)
        g->line_start[unknown_line(g->t, rows[k]) + 2]++;
    for (int64_t line = 0; line < lines; line++)
        g->line_start[line + 2] += g->line_start[line + 1];
    for (int64_t k = 0; k < count; k++) {
        int64_t *next = &g->line_start[unknown_line(g->t, rows[k]) + 1];
        g->rows[*next] = rows[k];
        *next += 1;
    }
    return IFE_OK;
}

static ife_status support_list(product *g, ife_error *error) {
    unknown_subset set;
    int64_t *rows = NULL, count = 0;
    ife_status status = subset_new(g->t->fine->size, &set, error);
    if (status == IFE_OK) {
        supports_add(g, &set);
        status = subset_list(&set, &rows, &count, error);
    }
    if (status == IFE_OK)
        status = rows_sort(g, rows, count, error);
    subset_free(&set);
    free(rows);
    return status;
}

static ife_status product_run(product *g, ife_error *error) {
    TRY(support_list(g, error));
    for (g->reach = FIRST_REACH;; g->reach += (g->reach + 1) / 2) {
        g->side = 2 * g->reach + 1;
        bool fits = false;
        TRY(windows_fill(g, &fits, error));
        if (fits)
            return windows_compress(g, error);
    }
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
    free(g.line_start);
    free(g.windows);
    return status;
}
