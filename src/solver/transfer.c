/* A coarse operator's states, runs and stencils. A coarse node follows a stencil when all the fine
 * rows under its hat follow one, and their columns are interpolated as in the open grid. */
#include "solver/transfer.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/galerkin.h"
#include "solver/stencil.h"

#include <string.h>

void coarse_free(grid_operator *coarse) {
    free((uint8_t *)coarse->state);
    operator_free(coarse);
}

static int64_t axis_fine_node(const transfer_axis *axis, int64_t node) {
    return axis->factor * node < axis->cells ? axis->factor * node : axis->cells;
}

static bool site_is_fixed(const grid_operator *a, int64_t i, int64_t j) {
    return a->state[operator_site(a, i, j)] == UNKNOWN_FIXED;
}

/* Whether the fine outline under the hats of nodes node - 1 to node + 1 is all fixed or all not,
 * and the cells beside it are whole. It runs along `along`, at fine node `at` of the other axis. */
static bool outline_is_plain(const transfer *t, int along, int64_t node, int64_t at) {
    const transfer_axis *axis = &t->axis[along], *across = &t->axis[1 - along];
    if (at > 0 && axis_coarse_last(across) != 1)
        return false;
    int64_t fixed = 0, count = 0;
    for (int64_t k = axis_fine_node(axis, node - 1); k <= axis_fine_node(axis, node + 1); k++) {
        fixed += along == 0 ? site_is_fixed(t->fine, k, at) : site_is_fixed(t->fine, at, k);
        count++;
    }
    return fixed == 0 || fixed == count;
}

static bool node_is_plain(const transfer *t, const grid_operator *c, int64_t i, int64_t j) {
    return (i > 1 || outline_is_plain(t, 1, j, 0)) && (j > 1 || outline_is_plain(t, 0, i, 0)) &&
           (i < c->nx - 1 || outline_is_plain(t, 1, j, t->fine->nx)) &&
           (j < c->ny - 1 || outline_is_plain(t, 0, i, t->fine->ny));
}

/* The stencil that the fine sites under a coarse node share, and the first coarse node after it
 * for which that may change. False when they share none. */
static bool support_stencil(const transfer *t, int64_t i, int64_t j, int32_t *stencil,
                            int64_t *until) {
    const int64_t fx = t->axis[0].factor, fy = t->axis[1].factor;
    *until = INT64_MAX;
    for (int64_t y = fy * j - (fy - 1); y < fy * (j + 1); y++) {
        const stencil_run *run = run_find(t->fine, fx * i - (fx - 1), y);
        if (!run || (*until != INT64_MAX && run->stencil != *stencil))
            return false;
        *stencil = run->stencil;
        *until = run->last / fx < *until ? run->last / fx : *until;
    }
    return *until > i;
}

static ife_status run_append(grid_operator *c, int64_t *capacity, int64_t j, stencil_run run,
                             ife_error *error) {
    if (run.first >= run.last)
        return IFE_OK;
    if (!ARRAY_RESERVE(c->runs, *capacity, c->run_start[j + 1] + 1))
        return FAIL_MEMORY(error);
    c->runs[c->run_start[j + 1]++] = run;
    return IFE_OK;
}

static ife_status line_runs(const transfer *t, grid_operator *c, int64_t *capacity, int64_t j,
                            ife_error *error) {
    for (int64_t i = 1, until = 0; i < c->nx;) {
        int32_t stencil = 0;
        if (!support_stencil(t, i, j, &stencil, &until)) {
            i++;
            continue;
        }
        stencil_run run = {(int32_t)i, (int32_t)i, stencil};
        for (; i < until; i++) {
            const bool inner = i > 1 && i < c->nx - 1 && j > 1 && j < c->ny - 1;
            if (inner || node_is_plain(t, c, i, j))
                continue;
            run.last = (int32_t)i;
            TRY(run_append(c, capacity, j, run, error));
            run.first = (int32_t)i + 1;
        }
        run.last = (int32_t)until;
        TRY(run_append(c, capacity, j, run, error));
    }
    return IFE_OK;
}

static ife_status runs_build(const transfer *t, grid_operator *c, ife_error *error) {
    c->run_start = NEW(int64_t, c->ny + 2);
    if (!c->run_start)
        return FAIL_MEMORY(error);
    int64_t capacity = 0;
    for (int64_t j = 1; j <= c->ny; j++) {
        c->run_start[j + 1] = c->run_start[j];
        if (j < c->ny)
            TRY(line_runs(t, c, &capacity, j, error));
    }
    return IFE_OK;
}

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
static void stencil_coarsen(const transfer *t, const double *c, int64_t stride, int64_t step,
                            int64_t line, double *out, int64_t out_stride) {
    double along_y[3][9];
    for (int y = 0; y < 9; y++) {
        double in[9], row[3];
        for (int x = 0; x < 9; x++)
            in[x] = c[(3 * (y % 3) + x % 3) * stride + (x / 3 - 1) * step + (y / 3 - 1) * line];
        line_coarsen(in, t->axis[0].factor, row);
        for (int x = 0; x < 3; x++)
            along_y[x][y] = row[x];
    }
    double sum = 0;
    for (int x = 0; x < 3; x++) {
        double column[3];
        line_coarsen(along_y[x], t->axis[1].factor, column);
        for (int y = 0; y < 3; y++) {
            out[(3 * y + x) * out_stride] = column[y];
            sum += x == 1 && y == 1 ? 0 : column[y];
        }
    }
    out[NINE_CENTRE * out_stride] = -sum;
}

static void varying_fill(const transfer *t, grid_operator *c) {
    const grid_operator *a = t->fine;
#pragma omp parallel for schedule(static) if (50 * c->size > PARALLEL_WORK)
    for (int64_t j = 0; j < c->ny; j++)
        for (int64_t k = c->run_start[j]; k < c->run_start[j + 1]; k++) {
            const stencil_run run = c->runs[k];
            for (int64_t i = run.first; run.stencil == STENCIL_VARYING && i < run.last; i++) {
                const int64_t site = operator_site(a, t->axis[0].factor * i, t->axis[1].factor * j);
                stencil_coarsen(t, a->varying + site, operator_sites(a), 1, a->nx + 1,
                                c->varying + operator_site(c, i, j), c->size);
            }
        }
}

static ife_status stencils_build(const transfer *t, grid_operator *c, ife_error *error) {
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
    for (int64_t k = 0; k < c->stencil_count; k++)
        stencil_coarsen(t, a->stencils + NINE_POINTS * k, 1, 0, 0, c->stencils + NINE_POINTS * k,
                        1);
    if (c->varying)
        varying_fill(t, c);
    return IFE_OK;
}

/* A node is fixed with the fine node that it lies on, and unused when no free unknown takes from
 * it. Runs are left as they start: free. */
static void states_mark(const transfer *t, const grid_operator *c, uint8_t *state,
                        unknown_subset *stored) {
    const grid_operator *a = t->fine;
    for (int64_t k = 0; k < a->row_count; k++) {
        const parents p = transfer_parents(t, a->row_unknown[k]);
        for (int corner = 0; corner < 4; corner++)
            if (p.weight[corner] != 0)
                subset_add(stored, parents_node(c, &p, corner));
    }
    for (int64_t j = 0; j <= c->ny; j++) {
        const int64_t y = axis_fine_node(&t->axis[1], j);
        for (int64_t i = 0, k = c->run_start[j]; i <= c->nx; i++) {
            if (k < c->run_start[j + 1] && i == c->runs[k].first) {
                i = c->runs[k++].last - 1;
                continue;
            }
            const int64_t node = j * (c->nx + 1) + i;
            const uint8_t under = a->state[y * (a->nx + 1) + axis_fine_node(&t->axis[0], i)];
            state[node] =
                under == UNKNOWN_UNUSED && subset_has(stored, node) ? UNKNOWN_FREE : under;
            subset_put(stored, node, state[node] == UNKNOWN_FREE);
        }
    }
}

static ife_status rows_build(const transfer *t, grid_operator *c, unknown_subset *stored,
                             ife_error *error) {
    TRY(subset_new(c->size, stored, error));
    uint8_t *state = NEW(uint8_t, c->size);
    if (!state)
        return FAIL_MEMORY(error);
    c->state = state;
    states_mark(t, c, state, stored);
    TRY(subset_list(stored, &c->row_unknown, &c->row_count, error));
    c->free_count = c->row_count;
    for (int64_t k = 0; k < c->run_start[c->ny + 1]; k++)
        c->free_count += c->runs[k].last - c->runs[k].first;
    return galerkin_rows(t, stored, c, error);
}

ife_status coarse_new(const transfer *t, grid_operator *coarse, ife_error *error) {
    static const double node_at[1][2] = {{0, 0}};
    const grid_operator *a = t->fine;
    *coarse = (grid_operator){.nx = axis_coarse_cells(&t->axis[0]),
                              .ny = axis_coarse_cells(&t->axis[1]),
                              .periodic = {a->periodic[0], a->periodic[1]},
                              .symmetric = true,
                              .degree = 1,
                              .slots = 1,
                              .nodal = true,
                              .slot_at = node_at};
    coarse->size = coarse->lattice = operator_sites(coarse);
    TRY(runs_build(t, coarse, error));
    TRY(stencils_build(t, coarse, error));
    unknown_subset stored;
    const ife_status status = rows_build(t, coarse, &stored, error);
    subset_free(&stored);
    return status;
}
