#include "assembly/anchors.h"

#include "base/status.h"
#include "problem/physics.h"

/* A later cell takes the pin only if it is this much stiffer. */
static const double worth_moving = 100;

/* Where a component is to be pinned: at the first unknown of a piece's body. */
typedef struct {
    bool found;
    int64_t cell;
    int32_t piece;
    double stiffness;
} pin;

/* The band's cells around the site of a body's first unknown; false if one is outside the band. */
static bool cells_around(const space *sp, const band_cell *cell, const body *b, int64_t around[4]) {
    const cell_unknown *u = &sp->ref->unknowns[sp->ref->part_unknown[b->part][0]];
    for (int32_t corner = 0; corner < 4; corner++) {
        const int64_t i = cell->place.i + u->di - corner % 2,
                      j = cell->place.j + u->dj - corner / 2;
        around[corner] = b->owned ? -1 : geometry_find(sp->geo, i, j);
        if (!b->owned && around[corner] < 0 && geometry_material(sp->geo, i, j) != MATERIAL_VOID)
            return false;
    }
    return true;
}

/* In the stiffest material that fills a cell: held only through a soft one, it would drift with
 * the round-off in its own large terms. A cut cell is taken only where there is no other. */
static void consider(const space *sp, int64_t index, int32_t piece, pin *best) {
    const band_cell *cell = &sp->geo->cells[index];
    const double x = cell_position(&sp->geo->grid, cell, 0, 0.5);
    const double y = cell_position(&sp->geo->grid, cell, 1, 0.5);
    double beta[3] = {0};
    const bool known = !cell->cut && physics_beta(sp->model, cell->pieces[piece].material,
                                                  &(point_batch){1, &x, &y, NULL, NULL}, beta,
                                                  beta + 1, beta + 2, NULL) == IFE_OK;
    const double stiffness = known ? beta[0] + beta[2] : 0;
    int64_t around[4];
    if ((!best->found || stiffness > worth_moving * best->stiffness) &&
        cells_around(sp, cell, space_body(sp, index, piece), around))
        *best = (pin){true, index, piece, stiffness};
}

static void apply(linear_system *sys, const pin *p) {
    const space *sp = sys->space;
    const band_cell *cell = &sp->geo->cells[p->cell];
    const body *b = space_body(sp, p->cell, p->piece);
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(sp, cell, b, unknowns);
    sys->state[unknowns[0].index] = UNKNOWN_FIXED;
    sys->matrix.free_count--;
    /* No stencil may reach a fixed unknown inside the grid. */
    int64_t around[4] = {-1, -1, -1, -1};
    cells_around(sp, cell, b, around);
    for (int32_t corner = 0; corner < 4; corner++)
        if (around[corner] >= 0)
            sys->cells[around[corner]].coupled = true;
}

static void find_floating(linear_system *sys) {
    const geometry *geo = sys->space->geo;
    for (int32_t k = 0; k < geo->component_count; k++)
        sys->floating[k] = true;
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (int32_t k = 0; cell->on_boundary && k < cell->piece_count; k++)
            if (sys->anchored[cell->first_piece + k])
                sys->floating[cell->pieces[k].component] = false;
    for (int32_t k = 0; k < geo->component_count; k++)
        sys->any_floating |= sys->floating[k];
}

/* Rectangles that divide the domain are more often a slip than a wish. */
static ife_status refuse_loose(const geometry *geo, const band_cell *cell, ife_error *error) {
    return FAIL(error, IFE_BAD_INPUT,
                "%s: `remove` divides the domain into %d parts, and the one that holds (%g, %g) "
                "has no dirichlet or robin condition to fix its level",
                geo->model->origin, geo->component_count, cell_position(&geo->grid, cell, 0, 0.5),
                cell_position(&geo->grid, cell, 1, 0.5));
}

ife_status anchors_pin(linear_system *sys, ife_error *error) {
    const geometry *geo = sys->space->geo;
    find_floating(sys);
    if (!sys->any_floating)
        return IFE_OK;
    pin *pins = NEW(pin, geo->component_count);
    if (!pins)
        return FAIL_MEMORY(error);
    for (int64_t index = 0; index < geo->cell_count; index++)
        for (int32_t piece = 0; piece < geo->cells[index].piece_count; piece++) {
            const int32_t component = geo->cells[index].pieces[piece].component;
            if (sys->floating[component])
                consider(sys->space, index, piece, &pins[component]);
        }
    ife_status status = IFE_OK;
    for (int32_t k = 0; k < geo->component_count; k++) {
        if (!sys->floating[k])
            continue;
        apply(sys, &pins[k]);
        if (geo->component_count > 1 && !model_has_surfaces(geo->model))
            status = refuse_loose(geo, &geo->cells[pins[k].cell], error);
    }
    free(pins);
    return status;
}
