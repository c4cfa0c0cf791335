#include "geometry/paint.h"

#include "base/parallel.h"
#include "base/status.h"

#include <math.h>

typedef struct {
    const model *model;
    const outline *curves;
    geometry *geo;
} painting;

static void fill(uint16_t *row, int64_t from, int64_t to, int32_t label) {
    for (int64_t i = from; i < to; i++)
        row[i] = (uint16_t)label;
}

static ife_status paint_stretch(const shape *sh, uint16_t *row, int64_t j, int64_t from, int64_t to,
                                ife_error *error) {
    bool inside = false;
    /* Off centre, since a level set may touch zero on a line of symmetry without crossing it. */
    if (from < to)
        TRY(shape_contains(sh, (double)from + 0.4629 * (double)(to - from), (double)j + 0.5371,
                           &inside, error));
    if (inside)
        fill(row, from, to, sh->material);
    return IFE_OK;
}

static ife_status paint_row(void *user, void *scratch, int64_t j, ife_error *error) {
    (void)scratch;
    const painting *job = user;
    const geometry *geo = job->geo;
    uint16_t *row = geo->material + j * geo->grid.n[0];
    const cell_arc *arcs = job->curves->arcs + job->curves->row_start[j];
    const cell_arc *end = job->curves->arcs + job->curves->row_start[j + 1];
    fill(row, 0, geo->grid.n[0], 0);
    for (int64_t index = 0; index < geo->shape_count; index++) {
        const shape *sh = &geo->shapes[index];
        if ((double)j + 1 <= sh->reach.y.low || (double)j >= sh->reach.y.high)
            continue;
        int64_t from = (int64_t)floor(sh->reach.x.low);
        const int64_t to = (int64_t)ceil(sh->reach.x.high);
        for (const cell_arc *a = arcs; a < end && a->i < to; a++) {
            if (a->shape != index || a->i < from)
                continue;
            TRY(paint_stretch(sh, row, j, from, a->i, error));
            from = a->i + 1;
        }
        TRY(paint_stretch(sh, row, j, from, to, error));
    }
    for (int64_t k = 0; k < job->model->removed_count; k++) {
        const cell_range *hole = &job->model->removed[k];
        if (j >= hole->j0 && j < hole->j1)
            fill(row, hole->i0, hole->i1, MATERIAL_REMOVED);
    }
    return IFE_OK;
}

ife_status paint_materials(const model *m, const outline *curves, geometry *geo, ife_error *error) {
    geo->material = NEW(uint16_t, m->nx * m->ny);
    if (!geo->material)
        return FAIL_MEMORY(error);
    painting job = {m, curves, geo};
    return parallel_run((parallel_loop){m->ny, &job, .body = paint_row}, error);
}
