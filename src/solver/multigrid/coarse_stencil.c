/* The Galerkin product of stencils. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/coarse.h"
#include "solver/queue.h"
#include "solver/stencil.h"

#include <string.h>

/* P' A P in one dimension. The fine nodes -1, 0 and 1 have the rows (l, d, u) in[0..2], in[3..5]
 * and in[6..8]. The coarse hat is (1/2, 1, 1/2) on them, and its left neighbour is 1 on node -2 and
 * 1/2 on node -1, so that
 *     left   = (l[-1] + d[-1] / 2) / 2 + l[0] / 2,
 *     centre = (d[-1] / 2 + u[-1]) / 2 + (l[0] / 2 + d[0] + u[0] / 2) + (l[1] + d[1] / 2) / 2,
 * and the right entry mirrors the left. */
static inline void line_coarsen(const double in[9], int32_t factor, double out[3]) {
    if (factor == 1) {
        memcpy(out, in + 3, 3 * sizeof *out);
        return;
    }
    out[0] = in[0] / 2 + in[1] / 4 + in[3] / 2;
    out[1] = in[1] / 4 + in[2] / 2 + in[3] / 2 + in[4] + in[5] / 2 + in[6] / 2 + in[7] / 4;
    out[2] = in[5] / 2 + in[7] / 4 + in[8] / 2;
}

/* P is a tensor product, so the rule above is applied along x and then along y. Entry k of the fine
 * site at offset (di, dj) is c[k * stride + di * step + dj * line]. */
static void nodal_coarsen(const transfer *t, const double *c, int64_t stride, int64_t step,
                          int64_t line, double out[NINE_POINTS]) {
    double along_y[3][9];
    for (int y = 0; y < 9; y++) {
        double in[9], row[3];
        for (int x = 0; x < 9; x++) {
            const int entry = 3 * (y % 3) + x % 3, di = x / 3 - 1, dj = y / 3 - 1;
            in[x] = c[entry * stride + di * step + dj * line];
        }
        line_coarsen(in, t->axis[0].factor, row);
        for (int x = 0; x < 3; x++)
            along_y[x][y] = row[x];
    }
    for (int x = 0; x < 3; x++) {
        double column[3];
        line_coarsen(along_y[x], t->axis[1].factor, column);
        for (int y = 0; y < 3; y++)
            out[3 * y + x] = column[y];
    }
}

/* Adds a row times P, where the node is the given corner of the row's cell. */
static void slot_coarsen(const grid_operator *a, const operator_row *row, int corner, double weight,
                         double out[NINE_POINTS]) {
    for (int64_t k = 0; k < row->count; k++) {
        const stencil_entry entry = row->pattern[k];
        for (int other = 0; other < 4; other++) {
            const int x = entry.di + other % 2 - corner % 2, y = entry.dj + other / 2 - corner / 2;
            if (abs(x) <= 1 && abs(y) <= 1)
                out[CENTRE + 3 * y + x] +=
                    weight * row_value(row, k) * a->slot_hat[entry.slot][other];
        }
    }
}

/* P reproduces constants, so the coarse row sum is P' times the fine ones. */
static double nodal_sum(const transfer *t, int32_t stencil, int64_t site) {
    const grid_operator *a = t->fine;
    const int64_t reach_x = t->axis[0].factor - 1, reach_y = t->axis[1].factor - 1;
    double sum = 0;
    for (int64_t dj = -reach_y; dj <= reach_y; dj++)
        for (int64_t di = -reach_x; di <= reach_x; di++) {
            const double weight = (di ? 0.5 : 1) * (dj ? 0.5 : 1);
            sum += weight * stencil_sum(a, stencil, site + dj * (a->nx + 1) + di, 0);
        }
    return sum;
}

/* The rows of the four cells around a node, weighted by its hat. Returns the row sum. */
static double cells_coarsen(const grid_operator *a, int32_t stencil, int64_t site,
                            double out[NINE_POINTS]) {
    double sum = 0;
    for (int corner = 0; corner < 4; corner++)
        for (int32_t slot = 0; slot < a->slots; slot++) {
            const double weight = a->slot_hat[slot][corner];
            if (weight == 0)
                continue;
            const int64_t cell = site - corner % 2 - corner / 2 * (a->nx + 1);
            const operator_row row = row_of_stencil(a, stencil, cell, slot);
            slot_coarsen(a, &row, corner, weight, out);
            sum += weight * row.sum;
        }
    return sum;
}

/* The coarse stencil over a fine site. Returns its row sum, from which it takes its centre. */
static double stencil_coarsen(const transfer *t, int32_t stencil, int64_t site, double *out,
                              int64_t stride) {
    const grid_operator *a = t->fine;
    double c[NINE_POINTS] = {0}, sum = 0;
    if (a->nodal) {
        const operator_row row = row_of_stencil(a, stencil, site, 0);
        const int64_t step = stencil == STENCIL_VARYING ? 1 : 0;
        nodal_coarsen(t, row.value, row.stride, step, step * (a->nx + 1), c);
        if (a->stencil_sums || a->varying_sums)
            sum = nodal_sum(t, stencil, site);
    } else {
        sum = cells_coarsen(a, stencil, site, c);
    }
    c[CENTRE] = 0;
    double others = 0;
    for (int k = 0; k < NINE_POINTS; k++) {
        out[k * stride] = c[k];
        others += c[k];
    }
    out[CENTRE * stride] = sum - others;
    return sum;
}

static void run_fill(const transfer *t, grid_operator *c, stencil_run run, int64_t j) {
    for (int64_t i = run.first; i < run.last; i++) {
        const int64_t site = operator_site(t->fine, t->axis[0].factor * i, t->axis[1].factor * j);
        const int64_t node = operator_site(c, i, j);
        const double sum = stencil_coarsen(t, STENCIL_VARYING, site, c->varying + node, c->size);
        if (c->varying_sums)
            c->varying_sums[node] = sum;
    }
}

static ife_status varying_fill(const transfer *t, grid_operator *c, ife_error *error) {
    c->varying = NEW(double, NINE_POINTS * c->size);
    if (t->fine->varying_sums)
        c->varying_sums = NEW(double, c->size);
    if (!c->varying || (t->fine->varying_sums && !c->varying_sums))
        return FAIL_MEMORY(error);
    work_queue lines = queue_over(c->ny, ROW_WORK * c->nx);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            for (int64_t k = c->run_start[j]; k < c->run_start[j + 1]; k++)
                if (c->runs[k].stencil == STENCIL_VARYING)
                    run_fill(t, c, c->runs[k], j);
    return IFE_OK;
}

ife_status coarse_stencils(const transfer *t, grid_operator *c, ife_error *error) {
    const grid_operator *a = t->fine;
    c->stencil_count = a->stencil_count;
    c->pattern_start = NEW(int32_t, 2);
    c->pattern = NEW(stencil_entry, NINE_POINTS);
    c->stencils = NEW(double, (int64_t)NINE_POINTS * c->stencil_count);
    if (a->stencil_sums)
        c->stencil_sums = NEW(double, c->stencil_count);
    if (!c->pattern_start || !c->pattern || !c->stencils || (a->stencil_sums && !c->stencil_sums))
        return FAIL_MEMORY(error);
    c->pattern_start[1] = NINE_POINTS;
    for (int k = 0; k < NINE_POINTS; k++)
        c->pattern[k] = (stencil_entry){k % 3 - 1, k / 3 - 1, 0};
    for (int32_t k = 0; k < c->stencil_count; k++) {
        const double sum = stencil_coarsen(t, k, 0, c->stencils + NINE_POINTS * k, 1);
        if (c->stencil_sums)
            c->stencil_sums[k] = sum;
    }
    return a->varying ? varying_fill(t, c, error) : IFE_OK;
}
