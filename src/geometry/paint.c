#include "geometry/paint.h"

#include "base/parallel.h"
#include "base/status.h"

#include <math.h>

typedef struct {
    const curve_arcs *curves;
    geometry *geo;
} painting;

static void fill(uint16_t *row, int64_t from, int64_t to, int32_t label) {
    for (int64_t i = from; i < to; i++)
        row[i] = (uint16_t)label;
}

static ife_status paint_stretch(const shape *sh, uint16_t *row, int64_t j, int64_t from, int64_t to,
                                ife_error *error) {
    bool covers = false;
    if (from < to)
        TRY(shape_covers(sh, (double)from + off_centre[0] * (double)(to - from),
                         (double)j + off_centre[1], &covers, error));
    if (covers)
        fill(row, from, to, sh->outline->label);
    return IFE_OK;
}

static ife_status paint_shape(const painting *job, const shape *sh, int64_t j, ife_error *error) {
    const geometry *geo = job->geo;
    const bool everywhere = sh->outline->outside;
    if (everywhere ? sh->copy > 0
                   : (double)j + 1 <= sh->reach.y.low || (double)j >= sh->reach.y.high)
        return IFE_OK;
    uint16_t *row = geo->labels + j * geo->grid.n[0];
    int64_t from = everywhere ? 0 : (int64_t)floor(sh->reach.x.low);
    const int64_t to = everywhere ? geo->grid.n[0] : (int64_t)ceil(sh->reach.x.high);
    const cell_arc *end = job->curves->arcs + job->curves->row_start[j + 1];
    for (const cell_arc *a = curve_arcs_from(job->curves, from, j); a < end && a->i < to; a++) {
        if (a->i < from || !arc_bounds(geo->shapes, a, sh))
            continue;
        TRY(paint_stretch(sh, row, j, from, a->i, error));
        from = a->i + 1;
    }
    return paint_stretch(sh, row, j, from, to, error);
}

static ife_status paint_row(void *user, void *scratch, int64_t j, ife_error *error) {
    (void)scratch;
    const painting *job = user;
    const geometry *geo = job->geo;
    const model *m = geo->model;
    uint16_t *row = geo->labels + j * m->nx;
    fill(row, 0, m->nx, 0);
    for (const shape *sh = geo->shapes; sh < geo->shapes + geo->shape_count && sh->outline; sh++)
        TRY(paint_shape(job, sh, j, error));
    for (const cell_range *range = m->removed; range < m->removed + m->removed_count; range++)
        if (j >= range->j0 && j < range->j1)
            fill(row, range->i0, range->i1, boundary_label(m, SIDE_REMOVED));
    return IFE_OK;
}

ife_status paint_labels(const curve_arcs *curves, geometry *geo, ife_error *error) {
    geo->labels = NEW(uint16_t, geo->grid.n[0] * geo->grid.n[1]);
    if (!geo->labels)
        return FAIL_MEMORY(error);
    painting job = {curves, geo};
    return parallel_run((parallel_loop){geo->grid.n[1], &job, .body = paint_row}, error);
}
