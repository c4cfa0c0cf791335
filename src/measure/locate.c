#include "measure/locate.h"

#include <math.h>

/* In cell coordinates: a point this far into a hole is still on its surface. */
static const double surface_reach = 1e-9;

/* Tries the cell that holds a point `nudge` away, in grid coordinates. */
static bool locate_nudged(const space *sp, const double point[2], const double nudge[2],
                          location *result) {
    const geometry *geo = sp->geo;
    int64_t root[2];
    double within[2];
    for (int32_t axis = 0; axis < 2; axis++) {
        const double index = floor(point[axis] + nudge[axis]);
        if (!(index >= 0 && index < (double)geo->grid.n[axis]))
            return false;
        root[axis] = (int64_t)index;
        within[axis] = point[axis] + nudge[axis] - index;
    }
    const int32_t label = geometry_material(geo, root[0], root[1]);
    const int64_t index = geometry_find_leaf(geo, root[0], root[1], within[0], within[1]);
    if (label == MATERIAL_VOID || (label == MATERIAL_MIXED && index < 0))
        return false;
    space_view(sp, index, root[0], root[1], &result->view);
    const band_cell *cell = result->view.cell;
    for (int32_t axis = 0; axis < 2; axis++)
        result->at[axis] =
            (point[axis] - (double)root[axis] - cell->place.corner[axis]) / cell->size;
    double distance = 0;
    result->piece = cell_piece_at(cell, -1, result->at[0], result->at[1], &distance);
    return !cell->apart || distance <= fmax(surface_reach, 4 * geo->grid.tolerance / cell->size);
}

bool locate(const space *sp, double x, double y, location *result) {
    const grid *g = &sp->geo->grid;
    const double point[2] = {(x - g->origin[0]) / g->h[0], (y - g->origin[1]) / g->h[1]};
    for (int32_t attempt = 0; attempt < 4; attempt++) {
        const double nudge[2] = {attempt % 2 ? -g->tolerance : g->tolerance,
                                 attempt / 2 ? -g->tolerance : g->tolerance};
        if (locate_nudged(sp, point, nudge, result))
            return true;
    }
    return false;
}

double function_at(const space_function *u, double x, double y, double gradient[2],
                   cell_piece *where) {
    location found;
    if (!locate(u->space, x, y, &found))
        return NAN;
    piece_function p;
    function_on_piece(u, &found.view, found.piece, &p);
    if (where)
        *where = p.piece;
    return piece_function_at(&p, found.at[0], found.at[1], gradient);
}
