#include "geometry/geometry.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/band.h"
#include "geometry/faces.h"
#include "geometry/paint.h"
#include "geometry/partition.h"
#include "problem/physics.h"

#include <math.h>

typedef struct {
    geometry *geo;
    const outline *curves;
} cutting;

/* The first arc of a row that is in column i or further right. */
static const cell_arc *first_arc(const cell_arc *low, const cell_arc *high, int32_t i) {
    while (low < high) {
        const cell_arc *middle = low + (high - low) / 2;
        if (middle->i < i)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static ife_status cut_cell(void *user, void *scratch, int64_t index, ife_error *error) {
    const cutting *job = user;
    geometry *geo = job->geo;
    band_cell *cell = &geo->cells[index];
    const cell_arc *row = job->curves->arcs + job->curves->row_start[cell->j];
    const cell_arc *row_end = job->curves->arcs + job->curves->row_start[cell->j + 1];
    const cell_arc *arcs = first_arc(row, row_end, cell->i);
    uint16_t *label = &geo->material[cell->j * geo->grid.n[0] + cell->i];
    const partition_input input = {
        .grid = &geo->grid,
        .shapes = geo->shapes,
        .triangles = geo->triangles,
        .index = (int32_t)index,
        .base = *label,
        .arcs = arcs,
        .arc_count = (int32_t)(first_arc(arcs, row_end, cell->i + 1) - arcs),
    };
    TRY(partition_cell(scratch, &input, cell, error));
    *label = (uint16_t)(cell->cut ? MATERIAL_CUT : cell->pieces[0].material);
    return IFE_OK;
}

static void finish_cutting(void *user, void *scratch) {
    const cutting *job = user;
    partitioner *work = scratch;
    arena_adopt(&job->geo->pool, &work->pool);
    partitioner_free(work);
}

static ife_status cut_cells(const model *m, geometry *geo, const outline *curves,
                            ife_error *error) {
    TRY(paint_materials(m, curves, geo, error));
    TRY(band_select(m, curves, geo, error));
    cutting job = {geo, curves};
    TRY(parallel_run(
        (parallel_loop){geo->cell_count, &job, cut_cell, sizeof(partitioner), finish_cutting},
        error));
    for (int64_t k = 0; k < geo->cell_count; k++)
        geo->cut_count += geo->cells[k].cut;
    return faces_connect(geo, error);
}

ife_status geometry_build(const model *m, bool triangles, warning_list *warnings, geometry *geo,
                          ife_error *error) {
    grid_init(&geo->grid, m);
    if (!(geo->grid.tolerance < 1e-3))
        return FAIL(error, IFE_BAD_INPUT,
                    "%s: cells of %g by %g are too small for their distance from the origin, and "
                    "round-off would hide them; move the origin into the domain",
                    m->origin, geo->grid.h[0], geo->grid.h[1]);
    geo->triangles = triangles;
    for (int32_t k = 1; k < m->material_count; k++)
        geo->imperfect |= material_has_jumps(&m->materials[k]);
    TRY(shapes_place(m, &geo->grid, &geo->shapes, &geo->shape_count, error));
    outline curves = {0};
    ife_status status = outline_build(&geo->grid, geo->shapes, geo->shape_count, &geo->pool,
                                      warnings, &curves, error);
    if (status == IFE_OK)
        status = cut_cells(m, geo, &curves, error);
    outline_free(&curves);
    return status;
}

void geometry_free(geometry *geo) {
    free(geo->material);
    free(geo->shapes);
    free(geo->cells);
    free(geo->row_start);
    arena_free(&geo->pool);
}

int32_t geometry_material(const geometry *geo, int64_t i, int64_t j) {
    i = grid_wrap(&geo->grid, 0, i);
    j = grid_wrap(&geo->grid, 1, j);
    return i < 0 || j < 0 ? MATERIAL_REMOVED : geo->material[j * geo->grid.n[0] + i];
}

int64_t geometry_find(const geometry *geo, int64_t i, int64_t j) {
    i = grid_wrap(&geo->grid, 0, i);
    j = grid_wrap(&geo->grid, 1, j);
    if (i < 0 || j < 0)
        return -1;
    for (int64_t low = geo->row_start[j], high = geo->row_start[j + 1]; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (geo->cells[middle].i == i)
            return middle;
        if (geo->cells[middle].i < i)
            low = middle + 1;
        else
            high = middle;
    }
    return -1;
}

int32_t geometry_material_at(const geometry *geo, int64_t i, int64_t j, double s, double t) {
    i += (int64_t)floor(s);
    j += (int64_t)floor(t);
    const int32_t label = geometry_material(geo, i, j);
    if (label != MATERIAL_CUT)
        return label;
    const band_cell *cell = &geo->cells[geometry_find(geo, i, j)];
    return cell->pieces[cell_piece_at(cell, -1, s - floor(s), t - floor(t))].material;
}

ife_status geometry_region_holds(const geometry *geo, int32_t region, double u, double v,
                                 bool *inside, ife_error *error) {
    const double at[2] = {u, v};
    double wrapped[2];
    for (int32_t axis = 0; axis < 2; axis++) {
        const double n = (double)geo->grid.n[axis];
        wrapped[axis] = geo->grid.periodic[axis] ? at[axis] - n * floor(at[axis] / n)
                                                 : fmin(fmax(at[axis], 0), n);
    }
    *inside = false;
    for (int64_t k = 0; k < geo->shape_count && !*inside; k++)
        if (geo->shapes[k].material == region)
            TRY(shape_contains(&geo->shapes[k], wrapped[0], wrapped[1], inside, error));
    return IFE_OK;
}
