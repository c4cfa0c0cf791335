#include "assembly/constraints.h"

#include "base/status.h"

/* Whether cell (i, j) has that unknown among its functions. */
static bool cell_uses(const space *sp, int64_t i, int64_t j, const cell_unknown *u) {
    if (geometry_material(sp->geo, i, j) == MATERIAL_VOID)
        return false;
    const int64_t index = geometry_find(sp->geo, i, j);
    for (int32_t k = 0; index >= 0 && k < sp->cells[index].body_count; k++) {
        const body *b = &sp->cells[index].bodies[k];
        if (!b->owned && u->parts >> b->part & 1)
            return true;
    }
    return index < 0;
}

/* Of one site. Returns how many it drops. */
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
    const int64_t nx = geo->grid.n[0], ny = geo->grid.n[1];
    int64_t dropped = drop_unused(sys, nx, j);
    for (int64_t i = 0; (j == ny || geo->has_voids) && i < nx; i++)
        if (j == ny || geometry_material(geo, i, j) == MATERIAL_VOID)
            dropped += drop_unused(sys, i, j);
    for (int64_t k = geo->row_start[j]; j < ny && k < geo->row_start[j + 1]; k++) {
        const int32_t i = geo->cells[k].place.i;
        const bool first_leaf = k == geo->row_start[j] || geo->cells[k - 1].place.i != i;
        if (first_leaf && !sp->cells[k].plain)
            dropped += drop_unused(sys, i, j);
    }
    return dropped;
}

/* A body that owns its unknowns takes its Dirichlet data weakly instead. */
static bool list_fixed(linear_system *sys, int32_t index, const cell_face *face) {
    const space *sp = sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    const body *b = space_body(sp, index, face->piece);
    if (b->owned || condition_on(sp->model, face->boundary) != CONDITION_DIRICHLET)
        return true;
    sys->anchored[cell->first_piece + face->piece] = true;
    if (!ARRAY_RESERVE(sys->fixed, sys->fixed_capacity, sys->fixed_count + b->count))
        return false;
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(sp, cell, b, unknowns);
    for (int32_t k = 0; k < b->count; k++)
        if (sp->ref->unknowns[sp->ref->part_unknown[b->part][k]].edges >> face->edge & 1)
            sys->fixed[sys->fixed_count++] =
                (fixed_unknown){unknowns[k].index, face->boundary, index, face->piece, k};
    return true;
}

static int compare_indices(const void *left, const void *right) {
    const fixed_unknown *p = left, *q = right;
    return (p->index > q->index) - (p->index < q->index);
}

static int compare_claims(const void *left, const void *right) {
    const fixed_unknown *p = left, *q = right;
    if (p->index != q->index)
        return compare_indices(left, right);
    return p->boundary != q->boundary ? p->boundary - q->boundary : p->cell - q->cell;
}

ife_status constraints_apply(linear_system *sys, ife_error *error) {
    const space *sp = sys->space;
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
    if (sys->fixed_count > 0)
        qsort(sys->fixed, (size_t)sys->fixed_count, sizeof *sys->fixed, compare_claims);
    for (int64_t k = 0; k < sys->fixed_count; k++) {
        uint8_t *state = &sys->state[sys->fixed[k].index];
        if (*state == UNKNOWN_FREE)
            sys->matrix.free_count--;
        *state = UNKNOWN_FIXED;
    }
    return IFE_OK;
}

int32_t constraints_on(const linear_system *sys, int64_t index, int32_t boundaries[2]) {
    if (sys->state[index] != UNKNOWN_FIXED || sys->fixed_count == 0)
        return 0;
    const fixed_unknown *first = bsearch(&(fixed_unknown){.index = index}, sys->fixed,
                                         (size_t)sys->fixed_count, sizeof *first, compare_indices);
    if (!first)
        return 0;
    const fixed_unknown *last = first;
    while (first > sys->fixed && first[-1].index == index)
        first--;
    while (last + 1 < sys->fixed + sys->fixed_count && last[1].index == index)
        last++;
    boundaries[0] = first->boundary;
    boundaries[1] = last->boundary;
    return first->boundary == last->boundary ? 1 : 2;
}
