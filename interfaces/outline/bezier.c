/* De Casteljau's algorithm throughout. */
#include "outline/bezier.h"

#include <assert.h>

static double weight_of(const bezier *curve, int32_t k) {
    return curve->weights ? curve->weights[k] : 1;
}

/* The scheme for 0 <= s <= 1/2. With Q0, Q1 and v0, v1 its last two points and weights, and w the
 * final weight, dP/ds = degree v0 v1 (Q1 - Q0) / w^2. Both overwrite their arrays. */
static point rational_at(point *points, double *weights, int32_t degree, double s, point *slope) {
    for (int32_t last = degree; last > 1; last--)
        for (int32_t k = 0; k < last; k++)
            weighted_blend(&points[k], &weights[k], points[k + 1], weights[k + 1], s);
    const point leg = minus(points[1], points[0]);
    const double product = weights[0] * weights[1];
    weighted_blend(&points[0], &weights[0], points[1], weights[1], s);
    *slope = scaled(leg, degree * product / (weights[0] * weights[0]));
    return points[0];
}

static point polynomial_at(point *points, int32_t degree, double s, point *slope) {
    for (int32_t last = degree; last > 1; last--)
        for (int32_t k = 0; k < last; k++)
            points[k] = plus(points[k], scaled(minus(points[k + 1], points[k]), s));
    const point leg = minus(points[1], points[0]);
    *slope = scaled(leg, degree);
    return plus(points[0], scaled(leg, s));
}

/* The scheme runs from the nearer end, and on offsets from it. */
point bezier_at(const bezier *curve, double t, point *velocity) {
    const int32_t degree = curve->degree;
    assert(degree >= 1 && degree <= HIGHEST_DEGREE);
    const bool backwards = t > 0.5;
    const double s = backwards ? 1 - t : t;
    const point origin = curve->points[backwards ? degree : 0];
    point offsets[HIGHEST_DEGREE + 1], slope;
    double weights[HIGHEST_DEGREE + 1];
    for (int32_t k = 0; k <= degree; k++) {
        const int32_t source = backwards ? degree - k : k;
        offsets[k] = minus(curve->points[source], origin);
        weights[k] = weight_of(curve, source);
    }
    const point offset = curve->weights ? rational_at(offsets, weights, degree, s, &slope)
                                        : polynomial_at(offsets, degree, s, &slope);
    if (velocity)
        *velocity = scaled(slope, backwards ? -1 : 1);
    return plus(origin, offset);
}

/* Keeps what comes after the fraction t of the part. */
static void head_cut(bezier_part *part, double t) {
    for (int32_t last = part->degree; last > 0; last--)
        for (int32_t k = 0; k < last; k++)
            weighted_blend(&part->points[k], &part->weights[k], part->points[k + 1],
                           part->weights[k + 1], t);
}

/* Keeps what comes before it. */
static void tail_cut(bezier_part *part, double t) {
    for (int32_t first = 0; first < part->degree; first++)
        for (int32_t k = part->degree; k > first; k--)
            weighted_blend(&part->points[k], &part->weights[k], part->points[k - 1],
                           part->weights[k - 1], 1 - t);
}

void bezier_part_take(const bezier *curve, double t0, double t1, bezier_part *part) {
    part->degree = curve->degree;
    part->t0 = t0;
    part->t1 = t1;
    for (int32_t k = 0; k <= curve->degree; k++) {
        part->points[k] = curve->points[k];
        part->weights[k] = weight_of(curve, k);
    }
    if (t1 < 1)
        tail_cut(part, t1);
    if (t0 > 0)
        head_cut(part, t0 / t1);
}

void bezier_part_halve(const bezier_part *part, bezier_part halves[2]) {
    const bezier whole = {part->points, part->weights, part->degree};
    bezier_part_take(&whole, 0, 0.5, &halves[0]);
    bezier_part_take(&whole, 0.5, 1, &halves[1]);
    halves[1].points[0] = halves[0].points[part->degree];
    halves[0].t0 = part->t0;
    halves[0].t1 = halves[1].t0 = (part->t0 + part->t1) / 2;
    halves[1].t1 = part->t1;
}

/* The curve lies in the convex hull of its control points. */
double bezier_part_sway(const bezier_part *part) {
    const point *p = part->points;
    double sway = 0;
    for (int32_t k = 1; k < part->degree; k++)
        sway = greater(sway, segment_distance(p[0], p[part->degree], p[k]));
    return sway;
}
