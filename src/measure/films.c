#include "measure/films.h"

#include "base/status.h"
#include "geometry/rule.h"
#include "space/energy.h"
#include "space/jumps.h"

#include <math.h>

/* A film is read this part of a face away from the switch. */
static const double inset = 1e-3;

/* With the cell's Biot number Bi, the film takes the part Bi / (1 + Bi) of a unit drop's flux. It
 * is too firm when that changes by this much: as from no film to one with Bi = 1. */
static const double firm_change = 0.5;

/* Bi / (1 + Bi), where Bi is the film's conductance over the cell's; NaN if it has no value. */
static double firmness(const geometry *geo, const band_cell *cell, const cell_face *face,
                       double t) {
    const model *m = geo->model;
    const int32_t own = cell->pieces[face->piece].material;
    double point[2], normal[2];
    face_normal(cell, &face->path, t, point, normal);
    const double x = cell_position(&geo->grid, cell, 0, point[0]);
    const double y = cell_position(&geo->grid, cell, 1, point[1]);
    const point_batch at = {1, &x, &y, &normal[0], &normal[1]};
    double resistance = NAN;
    if (face->other_cell < 0) {
        double ambient = 0, transfer = 0;
        if (physics_boundary(m, face->boundary, own, &at, &ambient, &transfer, NULL) == IFE_OK)
            resistance = 1 / transfer;
    } else {
        const interface between = interface_of(geo, cell, face);
        jump_values jumps;
        if (interface_jumps(m, &between, &at, &jumps, NULL) == IFE_OK)
            resistance = jumps.resistance[0];
    }
    beta_values beta;
    if (beta_evaluate(m, own, &at, &beta, NULL) != IFE_OK)
        return NAN;
    return 1 / (1 + resistance * beta_largest(&beta, 0) / fmax(cell->h[0], cell->h[1]));
}

/* Whether the second face goes on from the first, with the same formula for its film. */
static bool continues_film(const model *m, const cell_face *first, const cell_face *second) {
    if (first->piece != second->piece || first->boundary != second->boundary ||
        first->contact != second->contact || first->path.b[0] != second->path.a[0] ||
        first->path.b[1] != second->path.a[1])
        return false;
    if (first->other_cell < 0)
        return m->boundaries[first->boundary].condition.transfer.kind == FIELD_FORMULA;
    return m->materials[first->contact].contact_resistance.kind == FIELD_FORMULA;
}

static ife_status warn_at(const geometry *geo, const band_cell *cell, const cell_face *face,
                          warning_list *warnings, ife_error *error) {
    const model *m = geo->model;
    const bool outer = face->other_cell < 0;
    const double x = cell_position(&geo->grid, cell, 0, face->path.a[0]);
    const double y = cell_position(&geo->grid, cell, 1, face->path.a[1]);
    return warning_add(warnings, error,
                       "%s switches inside a cell at (%g, %g), too sharply for this grid, so the "
                       "results are rough; add refine = %g, %g, 12 to [domain]%s",
                       outer ? m->boundaries[face->boundary].condition.transfer.origin
                             : m->materials[face->contact].contact_resistance.origin,
                       x, y, x, y, outer ? ", and state an electrode as a [sheet]" : "");
}

ife_status advise_on_films(const geometry *geo, warning_list *warnings, ife_error *error) {
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (int32_t k = 1; cell->place.level == 0 && k < cell->face_count; k++) {
            const cell_face *first = &cell->faces[k - 1], *second = &cell->faces[k];
            if (continues_film(geo->model, first, second) &&
                fabs(firmness(geo, cell, first, 1 - inset) - firmness(geo, cell, second, inset)) >
                    firm_change)
                return warn_at(geo, cell, second, warnings, error);
        }
    return IFE_OK;
}
