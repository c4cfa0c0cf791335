/* A coarse operator's states and runs. A coarse node follows a stencil when all the fine
 * rows under its hat follow one, and their columns are interpolated as in the open grid. */
#include "solver/multigrid/coarse.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/queue.h"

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
        if (along == 0 ? site_is_fixed(t->fine, k, at) : site_is_fixed(t->fine, at, k))
            fixed++;
        count++;
    }
    return fixed == 0 || fixed == count;
}

static bool node_has_fixed_neighbour(const grid_operator *c, int64_t i, int64_t j) {
    for (int64_t y = j - 1; y <= j + 1; y++)
        for (int64_t x = i - 1; x <= i + 1; x++)
            if (c->state[y * (c->nx + 1) + x] == UNKNOWN_FIXED)
                return true;
    return false;
}

/* Whether the columns of the fine rows under a node are interpolated as in the open grid. */
static bool node_is_plain(const transfer *t, const grid_operator *c, int64_t i, int64_t j) {
    if (!t->fine->nodal)
        return !node_has_fixed_neighbour(c, i, j);
    const bool left = i > 1 || outline_is_plain(t, 1, j, 0);
    const bool right = i < c->nx - 1 || outline_is_plain(t, 1, j, t->fine->nx);
    const bool bottom = j > 1 || outline_is_plain(t, 0, i, 0);
    const bool top = j < c->ny - 1 || outline_is_plain(t, 0, i, t->fine->ny);
    return left && right && bottom && top;
}

/* The next node of line j, from i on, that node_is_plain may refuse. */
static int64_t next_doubtful(const transfer *t, const grid_operator *c, int64_t i, int64_t j) {
    const bool inner = i > 1 && i < c->nx - 1 && j > 1 && j < c->ny - 1;
    return inner && t->fine->nodal ? c->nx - 1 : i;
}

/* The run of fine line y that holds site x, or else the next one; NULL if there is none. */
static const stencil_run *run_from(const grid_operator *a, int64_t x, int64_t y) {
    int64_t low = a->run_start[y], high = a->run_start[y + 1];
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (x < a->runs[middle].last)
            high = middle;
        else
            low = middle + 1;
    }
    return low < a->run_start[y + 1] ? &a->runs[low] : NULL;
}

/* The coarse nodes from (i, j) on whose hats lie over one run of each fine line, when those share
 * their stencil. If (i, j) is no such node the result is empty, and starts at the next that may be.
 */
static stencil_run support_run(const transfer *t, const grid_operator *c, int64_t i, int64_t j) {
    const int64_t fx = t->axis[0].factor, fy = t->axis[1].factor;
    /* How far before a node the sites under its hat start. Unknowns inside cells lie one more. */
    const int64_t behind = t->fine->nodal ? 0 : 1;
    const int64_t left = fx - 1 + behind, first_line = fy * j - (fy - 1 + behind);
    int64_t last = c->nx;
    int32_t stencil = 0;
    for (int64_t y = first_line; y < fy * (j + 1); y++) {
        const stencil_run *run = run_from(t->fine, fx * i - left, y);
        if (!run)
            return (stencil_run){(int32_t)c->nx, (int32_t)c->nx, 0};
        const int64_t first = (run->first + left + fx - 1) / fx;
        if (first > i)
            return (stencil_run){(int32_t)first, (int32_t)first, 0};
        if (run->last / fx <= i || (y > first_line && run->stencil != stencil))
            return (stencil_run){(int32_t)i + 1, (int32_t)i + 1, 0};
        stencil = run->stencil;
        last = run->last / fx < last ? run->last / fx : last;
    }
    return (stencil_run){(int32_t)i, (int32_t)last, stencil};
}

/* The runs of one line: counted, and stored too once there is room. */
typedef struct {
    stencil_run *runs;
    int64_t count;
} run_list;

static void run_append(run_list *list, int64_t first, int64_t last, int32_t stencil) {
    if (first >= last)
        return;
    if (list->runs)
        list->runs[list->count] = (stencil_run){(int32_t)first, (int32_t)last, stencil};
    list->count++;
}

/* Appends what is left of a run without the nodes that are not plain. */
static void run_split(const transfer *t, const grid_operator *c, stencil_run run, int64_t j,
                      run_list *list) {
    int64_t first = run.first;
    for (int64_t i = next_doubtful(t, c, first, j); i < run.last; i = next_doubtful(t, c, i + 1, j))
        if (!node_is_plain(t, c, i, j)) {
            run_append(list, first, i, run.stencil);
            first = i + 1;
        }
    run_append(list, first, run.last, run.stencil);
}

static int64_t line_runs(const transfer *t, const grid_operator *c, int64_t j) {
    run_list list = {.runs = c->runs ? c->runs + c->run_start[j] : NULL};
    for (int64_t i = 1; j > 0 && j < c->ny && i < c->nx;) {
        const stencil_run run = support_run(t, c, i, j);
        run_split(t, c, run, j, &list);
        i = run.last;
    }
    return list.count;
}

static ife_status runs_build(const transfer *t, grid_operator *c, ife_error *error) {
    c->run_start = NEW(int64_t, c->ny + 2);
    if (!c->run_start)
        return FAIL_MEMORY(error);
    work_queue counting = queue_over(c->ny + 1, c->nx), storing = counting;
#pragma omp parallel if (counting.count > 1)
    for (queue_cursor at = {0}; queue_take(&counting, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            c->run_start[j + 1] = line_runs(t, c, j);
    for (int64_t j = 0; j <= c->ny; j++)
        c->run_start[j + 1] += c->run_start[j];
    c->runs = NEW(stencil_run, c->run_start[c->ny + 1]);
    if (!c->runs)
        return FAIL_MEMORY(error);
#pragma omp parallel if (storing.count > 1)
    for (queue_cursor at = {0}; queue_take(&storing, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            line_runs(t, c, j);
    return IFE_OK;
}

/* From an element that is not nodal, a hat is fixed if any fixed unknown takes from it. */
static void parents_fix(const transfer *t, const grid_operator *c, uint8_t *state) {
    const uint8_t *fine = t->fine->state, *end = fine + t->fine->lattice;
    for (const uint8_t *at = fine; at < end; at++) {
        at = memchr(at, UNKNOWN_FIXED, (size_t)(end - at));
        if (!at)
            return;
        const parents p = transfer_parents(t, at - fine);
        for (int corner = 0; corner < 4; corner++)
            if (p.weight[corner] != 0)
                state[parents_node(c, &p, corner)] = UNKNOWN_FIXED;
    }
}

/* What the fine lattice says of a coarse node. */
static uint8_t state_inherited(const transfer *t, const grid_operator *c, int64_t i, int64_t j) {
    const grid_operator *a = t->fine;
    if (a->nodal) {
        const int64_t x = axis_fine_node(&t->axis[0], i), y = axis_fine_node(&t->axis[1], j);
        return a->state[y * (a->nx + 1) + x];
    }
    if (c->state[j * (c->nx + 1) + i] == UNKNOWN_FIXED)
        return UNKNOWN_FIXED;
    for (int corner = 0; j > 0 && corner < 4; corner++)
        if (run_find(a, i - corner % 2, j - corner / 2))
            return UNKNOWN_FREE;
    return UNKNOWN_UNUSED;
}

/* The nodes that the fine stored rows take from. */
static void parents_mark(const transfer *t, const grid_operator *c, unknown_subset *taken) {
    const grid_operator *a = t->fine;
    work_queue strips = queue_over(a->row_count, ROW_WORK);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t k = at.first; k < at.last; k++) {
            const parents p = transfer_parents(t, a->row_unknown[k]);
            for (int corner = 0; corner < 4; corner++)
                if (p.weight[corner] != 0)
                    subset_add_shared(taken, parents_node(c, &p, corner));
        }
}

typedef struct {
    uint8_t *state;
    unknown_subset taken, stored;
} node_marks;

/* Nodes [first, last) of line j, which lie between runs. A node is fixed with the fine node that it
 * lies on, and unused when no free unknown takes from it. The others have stored rows. */
static void gap_mark(const transfer *t, const grid_operator *c, int64_t first, int64_t last,
                     int64_t j, node_marks *marks) {
    for (int64_t i = first; i < last; i++) {
        const int64_t node = j * (c->nx + 1) + i;
        uint8_t state = state_inherited(t, c, i, j);
        if (state == UNKNOWN_UNUSED && subset_has(&marks->taken, node))
            state = UNKNOWN_FREE;
        marks->state[node] = state;
        if (state == UNKNOWN_FREE)
            subset_add_shared(&marks->stored, node);
    }
}

/* Runs are left as they start: free. */
static void states_mark(const transfer *t, const grid_operator *c, node_marks *marks) {
    work_queue lines = queue_over(c->ny + 1, c->nx);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++) {
            int64_t done = 0;
            for (int64_t k = c->run_start[j]; k < c->run_start[j + 1]; k++) {
                gap_mark(t, c, done, c->runs[k].first, j, marks);
                done = c->runs[k].last;
            }
            gap_mark(t, c, done, c->nx + 1, j, marks);
        }
}

static ife_status rows_build(const transfer *t, grid_operator *c, node_marks *marks,
                             ife_error *error) {
    TRY(subset_new(c->size, &marks->taken, error));
    TRY(subset_new(c->size, &marks->stored, error));
    parents_mark(t, c, &marks->taken);
    states_mark(t, c, marks);
    TRY(subset_list(&marks->stored, &c->row_unknown, &c->row_count, error));
    c->free_count = c->row_count;
    for (int64_t k = 0; k < c->run_start[c->ny + 1]; k++)
        c->free_count += c->runs[k].last - c->runs[k].first;
    return galerkin_rows(t, &marks->stored, c, error);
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
    coarse->lattice = operator_sites(coarse);
    coarse->size = coarse->lattice;
    uint8_t *state = NEW(uint8_t, coarse->size);
    if (!state)
        return FAIL_MEMORY(error);
    coarse->state = state;
    if (!a->nodal)
        parents_fix(t, coarse, state);
    TRY(runs_build(t, coarse, error));
    TRY(coarse_stencils(t, coarse, error));
    node_marks marks = {.state = state};
    const ife_status status = rows_build(t, coarse, &marks, error);
    subset_free(&marks.taken);
    subset_free(&marks.stored);
    return status;
}
