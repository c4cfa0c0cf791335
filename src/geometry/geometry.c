/* The steps from a model to its band, in order. */
#include "geometry/geometry.h"

#include "base/status.h"
#include "geometry/band.h"
#include "geometry/carve.h"
#include "geometry/components.h"
#include "geometry/faces.h"
#include "geometry/leaves.h"
#include "geometry/paint.h"
#include "geometry/switches.h"
#include "problem/physics.h"

static ife_status cut_cells(geometry *geo, const refinement *tree, const curve_arcs *curves,
                            ife_error *error) {
    TRY(paint_labels(curves, geo, error));
    TRY(band_select(curves, tree, geo, error));
    TRY(leaves_partition(curves, geo, error));
    TRY(faces_connect(geo, error));
    if (model_has_surfaces(geo->model))
        TRY(carve_surfaces(geo, error));
    TRY(switches_apply(geo, error));
    for (band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++) {
        cell->first_piece = geo->piece_count;
        geo->piece_count += cell->piece_count;
        geo->cut_count += cell->cut;
    }
    return components_number(geo, error);
}

ife_status geometry_build(const model *m, const refinement *tree, bool triangles,
                          warning_list *warnings, geometry *geo, ife_error *error) {
    geo->model = m;
    grid_init(&geo->grid, m);
    if (grid_deepest_level(&geo->grid) < 0)
        return FAIL(error, IFE_BAD_INPUT,
                    "%s: cells of %g by %g are too small for their distance from the origin, and "
                    "round-off would hide them; move the origin into the domain",
                    m->origin, geo->grid.h[0], geo->grid.h[1]);
    geo->triangles = triangles;
    geo->has_voids = m->removed_count > 0 || m->outline_count >= m->material_count;
    for (int32_t k = 1; k < m->material_count; k++)
        geo->imperfect |= material_has_jumps(&m->materials[k]);
    TRY(shapes_place(m, &geo->grid, &geo->shapes, &geo->shape_count, error));
    curve_arcs curves = {0};
    ife_status status = curve_arcs_build(m, &geo->grid, geo->shapes, geo->shape_count, &geo->pool,
                                         warnings, &curves, error);
    if (status == IFE_OK)
        status = cut_cells(geo, tree, &curves, error);
    curve_arcs_free(&curves);
    return status;
}

void geometry_free(geometry *geo) {
    free(geo->labels);
    free(geo->shapes);
    free(geo->cells);
    free(geo->row_start);
    arena_free(&geo->pool);
}
