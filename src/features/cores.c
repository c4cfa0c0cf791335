#include "features/cores.h"

#include "geometry/rule.h"

#include <assert.h>

/* In leaves: how far a wall may stray from its arm. */
static const double greatest_stray = 0.03;
/* Around a tip, phi = pi is on both sides of the sheet. Each piece lies on one, and measures its
 * angles from this much towards it. */
static const double tip_bias = 0.05;

/* One of the four leaves, as the point sees it. */
typedef struct {
    const band_cell *cell; /* NULL where there is none */
    int8_t periods[2];
    double point[2]; /* in its coordinates */
} core_leaf;

static void find_leaves(const geometry *geo, const singular_point *p, int32_t level,
                        core_leaf leaves[4]) {
    double at[2];
    cell_place places[4];
    int8_t periods[4][2];
    point_on_grid(&geo->grid, p->at, at);
    places_around(&geo->grid, at, level, places, periods);
    for (int32_t k = 0; k < 4; k++) {
        const cell_place *place = &places[k];
        const int64_t index = place->i < 0 ? -1
                                           : geometry_find_leaf(geo, place->i, place->j,
                                                                place->corner[0], place->corner[1]);
        leaves[k].cell = index < 0 ? NULL : &geo->cells[index];
        assert(index < 0 || geo->cells[index].place.level == level);
        for (int32_t axis = 0; axis < 2; axis++) {
            const double root =
                (axis ? place->j : place->i) - periods[k][axis] * (double)geo->grid.n[axis];
            leaves[k].periods[axis] = periods[k][axis];
            leaves[k].point[axis] = ldexp(at[axis] - root - place->corner[axis], level);
        }
    }
}

static void offset_from_point(const core_leaf *leaf, const double at[2], double offset[2]) {
    const double size = fmax(leaf->cell->h[0], leaf->cell->h[1]);
    for (int32_t axis = 0; axis < 2; axis++)
        offset[axis] = (at[axis] - leaf->point[axis]) * leaf->cell->h[axis] / size;
}

static bool follows_an_arm(const singular_point *p, const core_leaf *leaf, const cell_face *face) {
    for (int32_t k = 0; k < p->arm_count; k++) {
        const double e[2] = {cos(p->arms[k]), sin(p->arms[k])};
        double ends[2][2];
        offset_from_point(leaf, face->path.a, ends[0]);
        offset_from_point(leaf, face->path.b, ends[1]);
        bool follows = true;
        for (int32_t end = 0; end < 2; end++) {
            const double along = e[0] * ends[end][0] + e[1] * ends[end][1];
            const double stray = fabs(e[0] * ends[end][1] - e[1] * ends[end][0]);
            /* The allowance shrinks towards the point, so that a wall that just misses it shows. */
            const double noise = 1e-3;
            follows = follows && along > -noise && stray < greatest_stray * along + noise;
        }
        if (follows)
            return true;
    }
    return false;
}

/* The sector of a piece's material that is nearest in angle. NULL if there is none. */
static const sector *sector_of(const singular_point *p, const core_leaf *leaf, int32_t piece,
                               int32_t *wedge_index, double offset[2]) {
    const band_cell *cell = leaf->cell;
    double largest = -1, nearest = INFINITY;
    for (const cell_patch *patch = cell->patches; patch < cell->patches + cell->patch_count;
         patch++) {
        double at[2];
        const double area = fabs(patch_map(patch, 0.5, 0.5, at));
        if (patch->piece == piece && area > largest) {
            largest = area;
            offset_from_point(leaf, at, offset);
        }
    }
    const sector *found = NULL;
    for (int32_t k = 0; k < p->wedge_count; k++)
        for (const sector *s = p->wedges[k].fan.sectors;
             s < p->wedges[k].fan.sectors + p->wedges[k].fan.count; s++) {
            const double beyond =
                fabs(remainder(atan2(offset[1], offset[0]) - s->from - s->width / 2, 2 * M_PI)) -
                s->width / 2;
            if (s->material == cell->pieces[piece].material && beyond < nearest) {
                nearest = beyond;
                found = s;
                *wedge_index = k;
            }
        }
    return found;
}

bool core_fits(const geometry *geo, const singular_point *p, int32_t level) {
    core_leaf leaves[4];
    find_leaves(geo, p, level, leaves);
    for (const core_leaf *leaf = leaves; leaf < leaves + 4; leaf++) {
        const band_cell *cell = leaf->cell;
        for (int32_t k = 0; cell && k < cell->face_count; k++) {
            const cell_face *f = &cell->faces[k];
            const bool is_wall =
                f->other_cell < 0 || face_far_material(geo, f) != cell->pieces[f->piece].material;
            if (is_wall && !follows_an_arm(p, leaf, f))
                return false;
        }
        for (int32_t piece = 0; cell && piece < cell->piece_count; piece++) {
            int32_t wedge_index = 0;
            double offset[2] = {0};
            if (!sector_of(p, leaf, piece, &wedge_index, offset))
                return false;
        }
    }
    return true;
}

static core_piece piece_in(const sector *s, const core_leaf *leaf, const double offset[2]) {
    const double side = s->map[1][0] * offset[0] + s->map[1][1] * offset[1];
    const double size = fmax(leaf->cell->h[0], leaf->cell->h[1]);
    core_piece result = {.sector = s,
                         .periods = {leaf->periods[0], leaf->periods[1]},
                         .frame.origin = {leaf->point[0], leaf->point[1]},
                         .turn =
                             s->opening > 2 * M_PI - tip_bias / 2 ? copysign(tip_bias, side) : 0};
    const double c = cos(result.turn), sine = sin(result.turn);
    for (int32_t axis = 0; axis < 2; axis++) {
        const double scale = leaf->cell->h[axis] / size;
        result.frame.axes[0][axis] = scale * (c * s->map[0][axis] + sine * s->map[1][axis]);
        result.frame.axes[1][axis] = scale * (c * s->map[1][axis] - sine * s->map[0][axis]);
    }
    return result;
}

int32_t cores_place(const geometry *geo, const core_plan *plan, core_piece *pieces) {
    int32_t count = 0;
    for (int64_t k = 0; k < plan->features->point_count; k++) {
        const singular_point *p = &plan->features->points[k];
        if (plan->levels[k] == 0)
            continue;
        core_leaf leaves[4];
        find_leaves(geo, p, plan->levels[k], leaves);
        for (const core_leaf *leaf = leaves; leaf < leaves + 4; leaf++)
            for (int32_t piece = 0; leaf->cell && piece < leaf->cell->piece_count; piece++) {
                int32_t wedge_index = 0;
                double offset[2] = {0};
                const sector *s = sector_of(p, leaf, piece, &wedge_index, offset);
                if (!s || s->mode_count == 0)
                    continue;
                core_piece *out = &pieces[leaf->cell->first_piece + piece];
                *out = piece_in(s, leaf, offset);
                out->core = count + wedge_index;
            }
        count += p->wedge_count;
    }
    return count;
}
