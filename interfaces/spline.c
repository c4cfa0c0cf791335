/* The periodic cubic spline through points, with the length along their polygon as parameter. */
#include "base/status.h"
#include "outline/bezier.h"
#include "outline/outline.h"
#include "outline/ring.h"
#include "outline/self_contact.h"

#include <gsl/gsl_interp.h>
#include <stdlib.h>

enum { DEEPEST_SPLIT = 16, MOST_PIECES = 1 << 26 };

/* Of the outline's size: how far a piece may stray from its chord, and so the width of the
 * narrowest loop or overlap that is sure to be refused. */
static const double FLATNESS = 1e-5;

typedef struct {
    ring pieces; /* the arcs, split until they are nearly straight */
    point *arcs; /* one between each two given points, with shared ends */
    int64_t count;
} spline;

/* GSL aborts the process unless its knots increase strictly, so they are made to. */
static void knots_place(const outline *o, double *knots) {
    double perimeter = 0;
    for (int64_t i = 0; i < o->count; i++)
        perimeter += distance(o->points[i], o->points[i + 1]);
    knots[0] = 0;
    for (int64_t i = 0; i < o->count; i++)
        knots[i + 1] = knots[i] + fmax(distance(o->points[i], o->points[i + 1]) / perimeter, 1e-15);
}

/* Sets one coordinate of the handles. `values` is scratch. */
static void handles_fit(const outline *o, int axis, gsl_interp *fit, const double *knots,
                        double *values, point *arcs) {
    for (int64_t i = 0; i <= o->count; i++) {
        const point offset = minus(o->points[i], o->points[0]);
        values[i] = axis ? offset.y : offset.x;
    }
    gsl_interp_init(fit, knots, values, (size_t)o->count + 1);
    for (int64_t i = 0; i < o->count; i++) {
        gsl_interp_accel interval = {.cache = (size_t)i};
        const double slope = gsl_interp_eval_deriv(fit, knots, values, knots[i], &interval);
        const int64_t previous = i > 0 ? i - 1 : o->count - 1;
        point *ahead = &arcs[3 * i + 1], *behind = &arcs[3 * previous + 2];
        const double knot = axis ? o->points[i].y : o->points[i].x;
        *(axis ? &ahead->y : &ahead->x) = knot + slope * (knots[i + 1] - knots[i]) / 3;
        *(axis ? &behind->y : &behind->x) =
            knot - slope * (knots[previous + 1] - knots[previous]) / 3;
    }
}

static ife_status arcs_fit(const outline *o, point *arcs) {
    const size_t size = (size_t)o->count + 1;
    double *knots = calloc(size, 2 * sizeof *knots);
    gsl_interp *fit = knots ? gsl_interp_alloc(gsl_interp_cspline_periodic, size) : NULL;
    if (fit) {
        knots_place(o, knots);
        for (int64_t i = 0; i <= o->count; i++)
            arcs[3 * i] = o->points[i];
        for (int axis = 0; axis < 2; axis++)
            handles_fit(o, axis, fit, knots, knots + size, arcs);
    }
    const ife_status status = fit ? IFE_OK : IFE_NO_MEMORY;
    gsl_interp_free(fit);
    free(knots);
    return status;
}

/* Whether the arc advances steadily along its chord, and stays within `slack` of it. */
static bool is_flat(const point arc[4], double slack) {
    const point chord = minus(arc[3], arc[0]);
    const double square = dot(chord, chord), sway = lesser(slack * sqrt(square), square / 16);
    for (int k = 0; k < 3; k++) {
        const point leg = minus(arc[k + 1], arc[k]);
        if (dot(leg, chord) < square / 5 || fabs(cross(chord, leg)) > sway)
            return false;
    }
    return true;
}

/* Appends the arc's flat pieces after the `count` so far, or only counts them when `pieces` is
 * NULL. Returns the new count. */
static int64_t arc_flatten(const point arc[4], double slack, int depth, point *pieces,
                           int64_t count) {
    if (depth < DEEPEST_SPLIT && !is_flat(arc, slack)) {
        point parts[7];
        bezier_split(arc, 0.5, parts);
        count = arc_flatten(parts, slack, depth + 1, pieces, count);
        return arc_flatten(parts + 3, slack, depth + 1, pieces, count);
    }
    if (distance(arc[0], arc[3]) == 0)
        return count;
    for (int k = 0; pieces && k < 4; k++)
        pieces[3 * count + k] = arc[k];
    return count + 1;
}

static int64_t spline_flatten(const spline *s, double slack, point *pieces) {
    int64_t count = 0;
    for (int64_t i = 0; i < s->count && count <= MOST_PIECES; i++)
        count = arc_flatten(s->arcs + 3 * i, slack, 0, pieces, count);
    return count;
}

static ife_status pieces_build(ife_host *host, const outline *o, spline *s) {
    ife_box box = EMPTY_BOX;
    for (int64_t i = 0; i < o->count; i++)
        box_include(&box, o->points[i]);
    const double slack = FLATNESS * box_size(&box);
    const int64_t count = spline_flatten(s, slack, NULL);
    if (count > MOST_PIECES)
        return host->refuse(host, o->key, "%s is too rough for a spline; use `polygon`",
                            o->subject);
    point *pieces = host->allocate(host, (size_t)(3 * count + 1), sizeof *pieces);
    if (!pieces)
        return IFE_NO_MEMORY;
    s->pieces = (ring){.points = pieces, .count = spline_flatten(s, slack, pieces), .degree = 3};
    return ring_index(host, &s->pieces);
}

static ife_status pieces_check(ife_host *host, const outline *o, const ring *pieces) {
    point *chords = calloc((size_t)pieces->count, sizeof *chords);
    if (!chords)
        return IFE_NO_MEMORY;
    for (int64_t i = 0; i < pieces->count; i++)
        chords[i] = pieces->points[3 * i];
    const ife_status status =
        crossing_refuse(host, o->key, chords, pieces->count, o->subject,
                        "if the points are in order, the spline overshoots: add points there, or "
                        "use `polygon`, which keeps corners");
    free(chords);
    return status;
}

static ife_status spline_create(ife_host *host, const ife_argument *arguments, void **self) {
    outline o;
    TRY(outline_read(host, arguments, true, &o));
    spline *s = host->allocate(host, 1, sizeof *s);
    point *arcs = host->allocate(host, (size_t)(3 * o.count + 1), sizeof *arcs);
    if (!s || !arcs)
        return IFE_NO_MEMORY;
    *s = (spline){.arcs = arcs, .count = o.count};
    *self = s;
    TRY(arcs_fit(&o, arcs));
    TRY(pieces_build(host, &o, s));
    return pieces_check(host, &o, &s->pieces);
}

static int64_t spline_segment_count(const void *self) {
    const spline *s = self;
    return s->count;
}

static bool spline_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                           double *y) {
    const spline *s = self;
    for (int64_t i = 0; i < n; i++) {
        point parts[7];
        bezier_split(s->arcs + 3 * index, t[i], parts);
        x[i] = parts[3].x;
        y[i] = parts[3].y;
    }
    return false;
}

static const ife_curve vtable = {
    .head = {IFE_CURVE_HEAD, .name = "spline", .summary = "a smooth closed curve through points",
             .parameters = outline_parameters, .create = spline_create},
    .level = ring_level,
    .bounds = ring_bounds,
    .segment_count = spline_segment_count,
    .segment = spline_segment,
};
IFE_PLUGIN(vtable);
