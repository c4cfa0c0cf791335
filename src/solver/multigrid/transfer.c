/* A coarse operator's states and runs. A coarse node follows a stencil when all the fine
 * rows under its hat follow one, and their columns are interpolated as in the open grid. */
#include "solver/multigrid/transfer.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/galerkin.h"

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
    if (!t->fine->nodal) {
        bool fixed = false;
        for (int64_t k = 0; k < 9; k++)
            fixed |= c->state[(j + k / 3 - 1) * (c->nx + 1) + i + k % 3 - 1] == UNKNOWN_FIXED;
        return !fixed;
    }
    return (i > 1 || outline_is_plain(t, 1, j, 0)) && (j > 1 || outline_is_plain(t, 0, i, 0)) &&
           (i < c->nx - 1 || outline_is_plain(t, 1, j, t->fine->nx)) &&
           (j < c->ny - 1 || outline_is_plain(t, 0, i, t->fine->ny));
}

/* The stencil that the fine sites under a coarse node share, and the first coarse node after it
 * for which that may change. False when they share none. */
static bool support_stencil(const transfer *t, int64_t i, int64_t j, int32_t *stencil,
                            int64_t *until) {
    const int64_t fx = t->axis[0].factor, fy = t->axis[1].factor;
    const int64_t behind = !t->fine->nodal; /* sites whose cells have this node as a far corner */
    *until = INT64_MAX;
    for (int64_t y = fy * j - (fy - 1) - behind; y < fy * (j + 1); y++) {
        const stencil_run *run = run_find(t->fine, fx * i - (fx - 1) - behind, y);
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
    if (!array_reserve(&c->runs, capacity, c->run_start[j + 1] + 1, sizeof run))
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
            if ((inner && t->fine->nodal) || node_is_plain(t, c, i, j))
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

static void parents_fix(const transfer *t, const grid_operator *c, uint8_t *state) {
    for (int64_t unknown = 0; unknown < t->fine->lattice; unknown++) {
        if (t->fine->state[unknown] != UNKNOWN_FIXED)
            continue;
        const parents p = transfer_parents(t, unknown);
        for (int corner = 0; corner < 4; corner++)
            if (p.weight[corner] != 0)
                state[parents_node(c, &p, corner)] = UNKNOWN_FIXED;
    }
}

/* What the fine lattice says of a coarse node. */
static uint8_t state_inherited(const transfer *t, const grid_operator *c, int64_t i, int64_t j) {
    const grid_operator *a = t->fine;
    if (a->nodal)
        return a
            ->state[axis_fine_node(&t->axis[1], j) * (a->nx + 1) + axis_fine_node(&t->axis[0], i)];
    if (c->state[j * (c->nx + 1) + i] == UNKNOWN_FIXED)
        return UNKNOWN_FIXED;
    for (int corner = 0; j > 0 && corner < 4; corner++)
        if (run_find(a, i - corner % 2, j - corner / 2))
            return UNKNOWN_FREE;
    return UNKNOWN_UNUSED;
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
        for (int64_t i = 0, k = c->run_start[j]; i <= c->nx; i++) {
            if (k < c->run_start[j + 1] && i == c->runs[k].first) {
                i = c->runs[k++].last - 1;
                continue;
            }
            const int64_t node = j * (c->nx + 1) + i;
            const uint8_t under = state_inherited(t, c, i, j);
            state[node] =
                under == UNKNOWN_UNUSED && subset_has(stored, node) ? UNKNOWN_FREE : under;
            subset_put(stored, node, state[node] == UNKNOWN_FREE);
        }
    }
}

static ife_status rows_build(const transfer *t, grid_operator *c, uint8_t *state,
                             unknown_subset *stored, ife_error *error) {
    TRY(subset_new(c->size, stored, error));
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
    uint8_t *state = NEW(uint8_t, coarse->size);
    if (!state)
        return FAIL_MEMORY(error);
    coarse->state = state;
    if (!a->nodal)
        parents_fix(t, coarse, state);
    TRY(runs_build(t, coarse, error));
    TRY(coarse_stencils(t, coarse, error));
    unknown_subset stored;
    const ife_status status = rows_build(t, coarse, state, &stored, error);
    subset_free(&stored);
    return status;
}
