/* The Galerkin product of stencils. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/transfer.h"
#include "solver/stencil.h"

#include <string.h>

/* P' A P in one dimension: in[3 * node + entry] for three fine nodes. */
static inline void line_coarsen(const double in[9], int32_t factor, double out[3]) {
    if (factor == 1) {
        memcpy(out, in + 3, 3 * sizeof *out);
        return;
    }
    out[0] = in[0] / 2 + in[1] / 4 + in[3] / 2;
    out[1] = in[1] / 4 + in[2] / 2 + in[3] / 2 + in[4] + in[5] / 2 + in[6] / 2 + in[7] / 4;
    out[2] = in[5] / 2 + in[7] / 4 + in[8] / 2;
}

/* Entry k of the fine site at offset (di, dj) is c[k * stride + di * step + dj * line]. */
static void nodal_coarsen(const transfer *t, const double *c, int64_t stride, int64_t step,
                          int64_t line, double out[NINE_POINTS]) {
    double along_y[3][9];
    for (int y = 0; y < 9; y++) {
        double in[9], row[3];
        for (int x = 0; x < 9; x++)
            in[x] = c[(3 * (y % 3) + x % 3) * stride + (x / 3 - 1) * step + (y / 3 - 1) * line];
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
                out[NINE_CENTRE + 3 * y + x] +=
                    weight * row_value(row, k) * a->slot_hat[entry.slot][other];
        }
    }
}

/* The coarse stencil over a fine site. */
static void stencil_coarsen(const transfer *t, int32_t stencil, int64_t site, double *out,
                            int64_t stride) {
    const grid_operator *a = t->fine;
    double c[NINE_POINTS] = {0};
    if (a->nodal) {
        const operator_row row = row_of_stencil(a, stencil, site, 0);
        const int64_t step = stencil == STENCIL_VARYING;
        nodal_coarsen(t, row.value, row.stride, step, step * (a->nx + 1), c);
    }
    for (int corner = 0; !a->nodal && corner < 4; corner++)
        for (int32_t slot = 0; slot < a->slots; slot++) {
            const int64_t cell = site - corner % 2 - corner / 2 * (a->nx + 1);
            const operator_row row = row_of_stencil(a, stencil, cell, slot);
            if (a->slot_hat[slot][corner] != 0)
                slot_coarsen(a, &row, corner, a->slot_hat[slot][corner], c);
        }
    double sum = c[NINE_CENTRE] = 0;
    for (int k = 0; k < NINE_POINTS; k++) {
        out[k * stride] = c[k];
        sum += c[k];
    }
    out[NINE_CENTRE * stride] = -sum;
}

static void varying_fill(const transfer *t, grid_operator *c) {
    const grid_operator *a = t->fine;
#pragma omp taskloop if (50 * c->size > PARALLEL_WORK)
    for (int64_t j = 0; j < c->ny; j++)
        for (int64_t k = c->run_start[j]; k < c->run_start[j + 1]; k++) {
            const stencil_run run = c->runs[k];
            for (int64_t i = run.first; run.stencil == STENCIL_VARYING && i < run.last; i++) {
                const int64_t site = operator_site(a, t->axis[0].factor * i, t->axis[1].factor * j);
                stencil_coarsen(t, STENCIL_VARYING, site, c->varying + operator_site(c, i, j),
                                c->size);
            }
        }
}

ife_status coarse_stencils(const transfer *t, grid_operator *c, ife_error *error) {
    const grid_operator *a = t->fine;
    c->stencil_count = a->stencil_count;
    c->pattern_start = NEW(int32_t, 2);
    c->pattern = NEW(stencil_entry, NINE_POINTS);
    c->stencils = NEW(double, (int64_t)NINE_POINTS * c->stencil_count);
    c->varying = a->varying ? NEW(double, NINE_POINTS * c->size) : NULL;
    if (!c->pattern_start || !c->pattern || !c->stencils || (a->varying && !c->varying))
        return FAIL_MEMORY(error);
    c->pattern_start[1] = NINE_POINTS;
    for (int k = 0; k < NINE_POINTS; k++)
        c->pattern[k] = (stencil_entry){k % 3 - 1, k / 3 - 1, 0};
    for (int32_t k = 0; k < c->stencil_count; k++)
        stencil_coarsen(t, k, 0, c->stencils + NINE_POINTS * k, 1);
    if (c->varying)
        varying_fill(t, c);
    return IFE_OK;
}
