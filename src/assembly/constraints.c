#include "assembly/constraints.h"

#include "assembly/anchors.h"
#include "base/parallel.h"
#include "base/status.h"
#include "space/functional.h"

/* Whether cell (i, j) has that unknown among its functions. */
static bool cell_uses(const space *sp, int64_t i, int64_t j, const cell_unknown *u) {
    if (geometry_material(sp->geo, i, j) == MATERIAL_REMOVED)
        return false;
    const int64_t index = geometry_find(sp->geo, i, j);
    for (int32_t k = 0; index >= 0 && k < sp->cells[index].body_count; k++) {
        const body *b = &sp->cells[index].bodies[k];
        if (!b->owned && u->parts >> b->part & 1)
            return true;
    }
    return index < 0;
}

/* Returns how many it drops. */
static int64_t drop_unused(const linear_system *sys, int64_t i, int64_t j) {
    const space *sp = sys->space;
    const reference_cell *ref = sp->ref;
    const grid *g = &sp->geo->grid;
    const bool twin = (g->periodic[0] && i == g->n[0]) || (g->periodic[1] && j == g->n[1]);
    bool used[IFE_MAX_FUNCTIONS] = {false};
    for (const cell_unknown *u = ref->unknowns; !twin && u < ref->unknowns + ref->count; u++)
        used[u->slot] = used[u->slot] || cell_uses(sp, i - u->di, j - u->dj, u);
    uint8_t *state = sys->state + (j * (g->n[0] + 1) + i) * ref->slots;
    int64_t dropped = 0;
    for (int32_t slot = 0; slot < ref->slots; slot++) {
        state[slot] = used[slot] ? UNKNOWN_FREE : UNKNOWN_UNUSED;
        dropped += !used[slot];
    }
    return dropped;
}

/* A site's unknowns all belong to the cell above and to the right of it. So they can be unused
 * only where that cell is missing, or has a body that owns its unknowns. */
static int64_t drop_along_line(const linear_system *sys, int64_t j) {
    const space *sp = sys->space;
    const geometry *geo = sp->geo;
    const model *m = sp->model;
    int64_t dropped = drop_unused(sys, m->nx, j);
    for (int64_t i = 0; (j == m->ny || m->removed_count > 0) && i < m->nx; i++)
        if (j == m->ny || geo->material[j * m->nx + i] == MATERIAL_REMOVED)
            dropped += drop_unused(sys, i, j);
    for (int64_t k = geo->row_start[j]; j < m->ny && k < geo->row_start[j + 1]; k++)
        if (!sp->cells[k].plain)
            dropped += drop_unused(sys, geo->cells[k].i, j);
    return dropped;
}

typedef struct {
    const model *model;
    side_id side;
} dirichlet_data;

static ife_status dirichlet_value(const void *user, int32_t index, const point_batch *at,
                                  double *value, ife_error *error) {
    const dirichlet_data *data = user;
    return physics_side(data->model, data->side, index, at, value, NULL, error);
}

static ife_status evaluate_fixed(void *user, void *scratch, int64_t index, ife_error *error) {
    (void)scratch;
    const linear_system *sys = user;
    const space *sp = sys->space;
    fixed_unknown *fixed = &sys->fixed[index];
    const dirichlet_data data = {sp->model, (side_id)__builtin_ctz(fixed->sides)};
    return functional_apply(sp, &sp->geo->cells[fixed->cell],
                            space_body(sp, fixed->cell, fixed->piece), fixed->place,
                            dirichlet_value, &data, &fixed->value, error);
}

static bool list_fixed(linear_system *sys, int32_t index, const cell_face *face) {
    const space *sp = sys->space;
    const body *b = space_body(sp, index, face->piece);
    if (b->owned || sp->model->sides[face->side].kind != CONDITION_DIRICHLET)
        return true;
    sys->cells[index].anchored = true;
    if (!ARRAY_RESERVE(sys->fixed, sys->fixed_capacity, sys->fixed_count + b->count))
        return false;
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(sp, &sp->geo->cells[index], b, unknowns);
    for (int32_t k = 0; k < b->count; k++)
        if (sp->ref->unknowns[sp->ref->part_unknown[b->part][k]].edges >> face->edge & 1)
            sys->fixed[sys->fixed_count++] = (fixed_unknown){
                unknowns[k].index, 0, index, face->piece, k, (uint8_t)(1 << face->side)};
    return true;
}

static int compare_fixed(const void *left, const void *right) {
    const fixed_unknown *p = left, *q = right;
    return (p->index > q->index) - (p->index < q->index);
}

/* Where two conditions meet, the unknown takes the mean of their values. */
static void merge_fixed(linear_system *sys) {
    if (sys->fixed_count > 0)
        qsort(sys->fixed, (size_t)sys->fixed_count, sizeof *sys->fixed, compare_fixed);
    int64_t kept = 0;
    for (int64_t k = 0, repeats = 1; k < sys->fixed_count; k++) {
        const fixed_unknown next = sys->fixed[k];
        if (kept == 0 || sys->fixed[kept - 1].index != next.index) {
            sys->fixed[kept++] = next;
            sys->state[next.index] = UNKNOWN_FIXED;
            repeats = 1;
            continue;
        }
        fixed_unknown *merged = &sys->fixed[kept - 1];
        merged->value += (next.value - merged->value) / (double)++repeats;
        merged->sides |= next.sides;
    }
    sys->fixed_count = kept;
    sys->matrix.free_count -= kept;
}

/* The band's cells around the site of a cell's first unknown; false if one is outside the band. */
static bool cells_around_pin(const space *sp, int64_t index, int64_t around[4]) {
    const band_cell *cell = &sp->geo->cells[index];
    const cell_unknown *u = &sp->ref->unknowns[sp->ref->part_unknown[0][0]];
    for (int32_t corner = 0; corner < 4; corner++) {
        const int64_t i = cell->i + u->di - corner % 2, j = cell->j + u->dj - corner / 2;
        around[corner] = geometry_find(sp->geo, i, j);
        if (around[corner] < 0 && geometry_material(sp->geo, i, j) != MATERIAL_REMOVED)
            return false;
    }
    return true;
}

/* In the stiffest material that fills a cell: held only through a soft one, it would drift with
 * the round-off in its own large terms. */
static int64_t choose_pin(const space *sp) {
    int64_t best = 0, around[4];
    double stiffest = 0;
    for (int64_t index = 0; index < sp->geo->cell_count; index++) {
        const band_cell *cell = &sp->geo->cells[index];
        const double x = grid_position(&sp->geo->grid, 0, cell->i, 0.5);
        const double y = grid_position(&sp->geo->grid, 1, cell->j, 0.5);
        double beta[3];
        if (!cell->cut &&
            physics_beta(sp->model, cell->pieces[0].material, &(point_batch){1, &x, &y, NULL, NULL},
                         beta, beta + 1, beta + 2, NULL) == IFE_OK &&
            beta[0] + beta[2] > 100 * stiffest && cells_around_pin(sp, index, around)) {
            stiffest = beta[0] + beta[2];
            best = index;
        }
    }
    return best;
}

static void pin_one(linear_system *sys) {
    const space *sp = sys->space;
    const int64_t index = choose_pin(sp);
    int64_t around[4] = {-1, -1, -1, -1};
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(sp, &sp->geo->cells[index], &sp->cells[index].bodies[0], unknowns);
    sys->state[unknowns[0].index] = UNKNOWN_FIXED;
    sys->matrix.free_count--;
    /* No stencil may reach a fixed unknown inside the grid. */
    cells_around_pin(sp, index, around);
    for (int32_t corner = 0; corner < 4; corner++)
        if (around[corner] >= 0)
            sys->cells[around[corner]].coupled = true;
}

ife_status constraints_apply(linear_system *sys, ife_error *error) {
    const space *sp = sys->space;
    sys->state = NEW(uint8_t, sp->size);
    if (!sys->state)
        return FAIL_MEMORY(error);
    int64_t dropped = 0;
#pragma omp parallel for schedule(dynamic, 32) reduction(+ : dropped)
    for (int64_t j = 0; j <= sp->model->ny; j++)
        dropped += drop_along_line(sys, j);
    sys->matrix.free_count = sp->size - dropped;
    for (int32_t index = 0; index < sp->geo->cell_count; index++) {
        const band_cell *cell = &sp->geo->cells[index];
        for (int32_t k = cell->inner_face_count; cell->on_boundary && k < cell->face_count; k++)
            if (cell->faces[k].other_cell < 0 && !list_fixed(sys, index, &cell->faces[k]))
                return FAIL_MEMORY(error);
    }
    TRY(parallel_run((parallel_loop){sys->fixed_count, sys, .body = evaluate_fixed}, error));
    merge_fixed(sys);
    TRY(anchors_check(sys, &sys->floating, error));
    if (sys->floating)
        pin_one(sys);
    return IFE_OK;
}

void system_fix(const linear_system *sys, double *u) {
    for (int64_t k = 0; k < sys->fixed_count; k++)
        u[sys->fixed[k].index] = sys->fixed[k].value;
}

uint8_t system_fixing_sides(const linear_system *sys, int64_t index) {
    if (sys->state[index] != UNKNOWN_FIXED || sys->fixed_count == 0)
        return 0;
    const fixed_unknown *found = bsearch(&(fixed_unknown){.index = index}, sys->fixed,
                                         (size_t)sys->fixed_count, sizeof *found, compare_fixed);
    return found ? found->sides : 0;
}
