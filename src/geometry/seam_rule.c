#include "geometry/seam_rule.h"

#include "problem/seams.h"

#include <math.h>

/* An interpolated map is bilinear between its seams. */
enum { MAP_DEGREE = 2 };

typedef struct {
    rule *rule;
    const geometry *geo;
    const band_cell *cell;
    int32_t order;
} division;

/* In the cell's coordinates: the first seam between `from` and a greater `to`, or else `to`. */
static double cell_seam_after(const geometry *geo, const band_cell *cell, int32_t axis, double from,
                              double to) {
    const double start = cell_position(&geo->grid, cell, axis, from);
    const double end = cell_position(&geo->grid, cell, axis, to);
    const double seam = seam_after(geo->model, axis, start, end);
    return seam < end ? from + (seam - start) / cell->h[axis] : to;
}

static int32_t order_with_maps(const model *m, int32_t order) {
    for (int32_t k = 0; k < m->map_count; k++)
        if (m->straddled_maps >> k & 1 && m->maps[k].interpolate)
            return order + MAP_DEGREE;
    return order;
}

static void stretch_take(const division *d, const arc *path, double t0, double t1,
                         arc_buffer *stretch) {
    const double negligible = 0.25 * cell_precision(&d->geo->grid, d->cell).noise;
    arc_part(path, fmin(t0, t1), fmax(t0, t1), negligible, stretch);
}

/* ---- Faces */

/* Along the seams of this axis, and then of the next. A face is monotone. */
static bool face_divide(const division *d, const arc *path, int32_t axis) {
    if (axis == 2)
        return rule_add_face(d->rule, &d->geo->grid, d->cell, path, d->order);
    const bool rises = path->a[axis] <= path->b[axis];
    const double high = rises ? path->b[axis] : path->a[axis];
    double seam = cell_seam_after(d->geo, d->cell, axis, fmin(path->a[axis], path->b[axis]), high);
    if (seam == high)
        return face_divide(d, path, axis + 1);
    for (double before = rises ? 0 : 1;;) {
        const double t = seam < high ? arc_locate(path, axis, seam, 0, 1) : rises ? 1 : 0;
        arc_buffer stretch;
        stretch_take(d, path, before, t, &stretch);
        if (!face_divide(d, &stretch.path, axis + 1))
            return false;
        if (seam == high)
            return true;
        before = t;
        seam = cell_seam_after(d->geo, d->cell, axis, seam, high);
    }
}

bool seam_rule_add_face(rule *r, const geometry *geo, const band_cell *cell, const arc *path,
                        int32_t order) {
    const division d = {r, geo, cell, order_with_maps(geo->model, order)};
    return face_divide(&d, path, geo->model->straddled_maps ? 0 : 2);
}

/* ---- Pieces */

/* The stretch of a patch's arc over a range of s. */
static void stretch_over(const division *d, const arc *path, ife_interval s, arc_buffer *stretch) {
    stretch_take(d, path, arc_locate(path, 0, s.low, 0, 1), arc_locate(path, 0, s.high, 0, 1),
                 stretch);
    stretch->path.a[0] = s.low;
    stretch->path.b[0] = s.high;
}

/* The patch's share of a box whose top and bottom neither of its arcs crosses. */
static bool slab_add(const division *d, const cell_patch *patch, const ife_box *box) {
    const double middle = 0.5 * (box->x.low + box->x.high);
    const double lower = arc_height(&patch->lower, middle),
                 upper = arc_height(&patch->upper, middle);
    if (!(box->x.low < box->x.high) || lower >= box->y.high || upper <= box->y.low)
        return true;
    cell_patch part = {.lower = {.a = {box->x.low, box->y.low}, .b = {box->x.high, box->y.low}},
                       .upper = {.a = {box->x.low, box->y.high}, .b = {box->x.high, box->y.high}}};
    arc_buffer stretches[2];
    if (lower > box->y.low) {
        stretch_over(d, &patch->lower, box->x, &stretches[0]);
        part.lower = stretches[0].path;
    }
    if (upper < box->y.high) {
        stretch_over(d, &patch->upper, box->x, &stretches[1]);
        part.upper = stretches[1].path;
    }
    band_cell holder = *d->cell;
    holder.patches = &part;
    holder.patch_count = 1;
    return rule_add_piece(d->rule, &d->geo->grid, &holder, 0, d->order);
}

/* Where an arc crosses a height; its right end if it does not. */
static double crossing_of(const arc *path, double height) {
    if ((path->a[1] - height) * (path->b[1] - height) >= 0)
        return path->b[0];
    double point[2];
    arc_evaluate(path, arc_locate(path, 1, height, 0, 1), point, NULL);
    return fmin(fmax(point[0], path->a[0]), path->b[0]);
}

/* The share, between two heights, of a patch that crosses no upright seam. */
static bool row_add(const division *d, const cell_patch *patch, ife_interval t) {
    const double crossings[4] = {
        crossing_of(&patch->lower, t.low), crossing_of(&patch->lower, t.high),
        crossing_of(&patch->upper, t.low), crossing_of(&patch->upper, t.high)};
    const double end = patch->lower.b[0];
    for (ife_interval s = {patch->lower.a[0], end}; s.low < end; s = (ife_interval){s.high, end}) {
        for (int32_t k = 0; k < 4; k++)
            s.high = crossings[k] > s.low ? fmin(s.high, crossings[k]) : s.high;
        if (!slab_add(d, patch, &(ife_box){s, t}))
            return false;
    }
    return true;
}

static bool column_add(const division *d, const cell_patch *patch, ife_interval s) {
    arc_buffer lower, upper;
    stretch_over(d, &patch->lower, s, &lower);
    stretch_over(d, &patch->upper, s, &upper);
    const cell_patch column = {.lower = lower.path, .upper = upper.path};
    const double top = fmax(upper.path.a[1], upper.path.b[1]);
    double from = fmin(lower.path.a[1], lower.path.b[1]);
    while (from < top) {
        const double to = cell_seam_after(d->geo, d->cell, 1, from, top);
        if (!row_add(d, &column, (ife_interval){from, to}))
            return false;
        from = to;
    }
    return true;
}

bool seam_rule_add_piece(rule *r, const geometry *geo, const band_cell *cell, int32_t piece,
                         int32_t order) {
    if (!geo->model->straddled_maps)
        return rule_add_piece(r, &geo->grid, cell, piece, order);
    const division d = {r, geo, cell, order_with_maps(geo->model, order)};
    for (const cell_patch *p = cell->patches; p < cell->patches + cell->patch_count; p++) {
        const double end = p->lower.b[0];
        double from = p->lower.a[0];
        while (p->piece == piece && from < end) {
            const double to = cell_seam_after(geo, cell, 0, from, end);
            if (!column_add(&d, p, (ife_interval){from, to}))
                return false;
            from = to;
        }
    }
    return true;
}
