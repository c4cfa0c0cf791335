/* An arc of the unit circle with the angle 2 h is a rational quadratic. Its middle control point
 * is where the tangents meet, 1 / cos h from the centre, and has the weight cos h. */
#include "drawing/pen.h"

#include "base/status.h"

#include <float.h>

/* Arcs are halved down to this many quarter turns. It is clear of any round angle, so that an arc
 * that is drawn twice, in whatever way, is halved alike. */
static const double WIDEST_ARC = 1.0137;

point direction_at(double quarters) {
    const double turned = fmod(quarters, 4), whole = floor(turned);
    return quarter_turn((int64_t)whole + 4, turned - whole);
}

/* Many programs write lines as splines. */
static bool is_straight(const bezier *curve) {
    const point a = curve->points[0], b = curve->points[curve->degree];
    const double noise = 4 * DBL_EPSILON * greater(magnitude(a), magnitude(b));
    for (int32_t k = 1; k < curve->degree; k++)
        if (!(segment_distance(a, b, curve->points[k]) <= noise))
            return false;
    return true;
}

ife_status pen_curve(const pen *p, const bezier *curve) {
    const point ends[2] = {curve->points[0], curve->points[curve->degree]};
    const bezier line = {.points = ends, .degree = 1};
    return stroke_add(p->strokes, is_straight(curve) ? &line : curve, &p->map, p->record);
}

static ife_status conic_draw(const pen *p, point a, point control, point b, double weight) {
    return pen_curve(p,
                     &(bezier){(const point[]){a, control, b}, (const double[]){1, weight, 1}, 2});
}

/* From the angle a to b. The tangents meet at the sum of the ends over 2 cos^2 h. */
static ife_status sector_draw(const pen *p, const placement *axes, double a, double b) {
    if (b - a > WIDEST_ARC) {
        TRY(sector_draw(p, axes, a, (a + b) / 2));
        return sector_draw(p, axes, (a + b) / 2, b);
    }
    const point from = direction_at(a), to = direction_at(b);
    const double twice_square = 1 + dot(from, to);
    const point control = scaled(plus(from, to), 1 / twice_square);
    return conic_draw(p, placed(axes, from), placed(axes, control), placed(axes, to),
                      sqrt(twice_square / 2));
}

ife_status pen_ellipse(const pen *p, const placement *axes, double start, double sweep) {
    const double first = fmod(start, 4);
    return sector_draw(p, axes, first, first + sweep);
}

/* With the bulge s = tan(h / 2), the arc's middle lies s half chords to the right of its chord's,
 * and its tangents meet tan h = 2 s / (1 - s^2) half chords out. No centre is needed, which for a
 * shallow arc would be far away and bring its round-off along. */
ife_status pen_bulge(const pen *p, point a, point b, double bulge) {
    const point middle = between(a, b, 0.5), right = scaled(turned_left(minus(a, b)), 0.5);
    if (fabs(bulge) > tan(WIDEST_ARC * M_PI / 8)) {
        const point top = plus(middle, scaled(right, bulge));
        const double half_bulge = bulge / (1 + hypot(1, bulge));
        TRY(pen_bulge(p, a, top, half_bulge));
        return pen_bulge(p, top, b, half_bulge);
    }
    if (bulge == 0)
        return pen_curve(p, &(bezier){.points = (const point[]){a, b}, .degree = 1});
    const double square = bulge * bulge;
    return conic_draw(p, a, plus(middle, scaled(right, 2 * bulge / (1 - square))), b,
                      (1 - square) / (1 + square));
}

/* Bezier point k of the span from knot i to the next is the spline's blossom at the span's end, k
 * times, and otherwise at its start. De Boor's algorithm gives it, with one argument a level. */
static void blossom(const nurbs *spline, int64_t i, int32_t k, point *result, double *weight) {
    const int32_t degree = spline->degree;
    point points[HIGHEST_DEGREE + 1] = {{0}};
    double weights[HIGHEST_DEGREE + 1] = {0};
    for (int32_t j = 0; j <= degree; j++) {
        points[j] = spline->points[i - degree + j];
        weights[j] = spline->weights[i - degree + j];
    }
    for (int32_t level = 1; level <= degree; level++) {
        const double u = spline->knots[level <= k ? i + 1 : i];
        for (int32_t j = 0; j <= degree - level; j++) {
            const double low = spline->knots[i - degree + j + level];
            const double high = spline->knots[i + j + 1];
            weighted_blend(&points[j], &weights[j], points[j + 1], weights[j + 1],
                           (u - low) / (high - low));
        }
    }
    *result = points[0];
    *weight = weights[0];
}

ife_status pen_nurbs(const pen *p, const nurbs *spline) {
    for (int64_t i = spline->degree; i < spline->count; i++) {
        if (spline->knots[i] == spline->knots[i + 1])
            continue;
        point points[HIGHEST_DEGREE + 1] = {{0}};
        double weights[HIGHEST_DEGREE + 1] = {0};
        for (int32_t k = 0; k <= spline->degree; k++)
            blossom(spline, i, k, &points[k], &weights[k]);
        TRY(pen_curve(p, &(bezier){points, weights, spline->degree}));
    }
    return IFE_OK;
}
