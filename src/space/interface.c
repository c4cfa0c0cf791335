#include "space/interface.h"

#include "base/status.h"

#include <math.h>

ife_status interface_of(const model *m, const geometry *geo, const band_cell *cell,
                        const cell_face *face, interface *result, ife_error *error) {
    const int32_t own = cell->pieces[face->piece].material;
    const int32_t other = face_far_material(geo, face);
    *result = (interface){{own, other}, -1};
    if (own == other || !geo->imperfect)
        return IFE_OK;
    const int32_t later = other > own, earlier = result->material[1 - later];
    if (material_has_jumps(&m->materials[result->material[later]]))
        result->inside = later;
    if (result->inside >= 0 || !material_has_jumps(&m->materials[earlier]))
        return IFE_OK;
    /* The earlier region's own curve runs here if that region does not go on under the later. */
    double at[2], tangent[2];
    arc_evaluate(&face->path, 0.5, at, tangent);
    const double step = (later ? 1 : -1) * fmax(1e-7, 8 * geo->grid.tolerance) /
                        fmax(hypot(tangent[0], tangent[1]), 1e-300);
    bool covered = false;
    TRY(geometry_region_holds(geo, earlier, cell->i + at[0] - step * tangent[1],
                              cell->j + at[1] + step * tangent[0], &covered, error));
    result->inside = covered ? -1 : 1 - later;
    return IFE_OK;
}

ife_status interface_jumps(const model *m, const interface *between, const point_batch *at,
                           jump_values *jumps, ife_error *error) {
    const int32_t inside = between->inside;
    double nx[CHUNK], ny[CHUNK];
    for (int64_t k = 0; k < at->n; k++) {
        jumps->value[k] = jumps->flux[k] = jumps->resistance[k] = 0;
        nx[k] = inside ? -at->nx[k] : at->nx[k];
        ny[k] = inside ? -at->ny[k] : at->ny[k];
    }
    if (inside < 0)
        return IFE_OK;
    TRY(physics_interface(m, between->material[inside], between->material[1 - inside],
                          &(point_batch){at->n, at->x, at->y, nx, ny}, jumps->value, jumps->flux,
                          jumps->resistance, error));
    /* Seen from outside, the flux jump is the same, and the resistance acts on q_0 + flux. */
    for (int64_t k = 0; inside == 1 && k < at->n; k++)
        jumps->value[k] = jumps->resistance[k] * jumps->flux[k] - jumps->value[k];
    return IFE_OK;
}
