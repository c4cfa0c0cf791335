#include "features/walls.h"

#include "base/status.h"
#include "problem/physics.h"

static bool is_wall(const geometry *geo, const band_cell *cell, const cell_face *face) {
    return face->other_cell < 0 || face_is_interface(geo, cell, face);
}

ife_status walls_list(const geometry *geo, wall_list *walls, ife_error *error) {
    *walls = (wall_list){geo, .start = NEW(int64_t, geo->cell_count + 1)};
    if (!walls->start)
        return FAIL_MEMORY(error);
    int64_t capacity = 0;
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++) {
        for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
            if (!is_wall(geo, cell, f))
                continue;
            if (!ARRAY_RESERVE(walls->items, capacity, walls->count + 1))
                return FAIL_MEMORY(error);
            walls->items[walls->count++] =
                (wall){cell, f, cell->pieces[f->piece].material,
                       f->other_cell < 0 ? NO_MATERIAL : face_far_material(geo, f)};
        }
        walls->start[cell - geo->cells + 1] = walls->count;
    }
    return IFE_OK;
}

void walls_free(wall_list *walls) {
    free(walls->items);
    free(walls->start);
}

void wall_point(const geometry *geo, const wall *w, double t, double point[2], double tangent[2]) {
    double at[2], rate[2];
    arc_evaluate(&w->face->path, t, at, rate);
    for (int32_t axis = 0; axis < 2; axis++) {
        point[axis] = cell_position(&geo->grid, w->cell, axis, at[axis]);
        if (tangent)
            tangent[axis] = rate[axis] * w->cell->h[axis];
    }
}

double wall_curvature(const geometry *geo, const wall *w, double t) {
    const double step = 0.05;
    if (w->face->path.terms == 0)
        return 0;
    double point[2], before[2], after[2];
    const double from = fmin(fmax(t - step, 0), 1 - 2 * step);
    wall_point(geo, w, from, point, before);
    wall_point(geo, w, from + 2 * step, point, after);
    const double turn = atan2(before[0] * after[1] - before[1] * after[0],
                              before[0] * after[0] + before[1] * after[1]);
    return turn / (step * (hypot(before[0], before[1]) + hypot(after[0], after[1])));
}

bool beta_at(const model *m, int32_t index, const double point[2], double beta[3]) {
    return physics_beta(m, index, &(point_batch){1, &point[0], &point[1], NULL, NULL}, &beta[0],
                        &beta[1], &beta[2], NULL) == IFE_OK;
}

void step_between(const grid *g, const double from[2], const double to[2], double step[2]) {
    for (int32_t axis = 0; axis < 2; axis++) {
        const double period = g->end[axis] - g->origin[axis];
        step[axis] = to[axis] - from[axis];
        if (g->periodic[axis])
            step[axis] -= period * rint(step[axis] / period);
    }
}
