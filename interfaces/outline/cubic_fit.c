/* With h_i the length of chord i and d_i its direction, the curvature is continuous at point i
 * when the derivatives m satisfy
 *     h_i m_{i-1} + 2 (h_{i-1} + h_i) m_i + h_{i-1} m_{i+1} = 3 (h_i d_{i-1} + h_{i-1} d_i).
 * The diagonal dominates, so elimination needs no pivots. It is done here because GSL's splines
 * allocate where a failure either aborts the process or goes unreported. */
#include "outline/cubic_fit.h"

#include <assert.h>
#include <stdlib.h>

/* below m_{i-1} + 2 m_i + above m_{i+1} = value + share m_0 */
typedef struct {
    double below, above;
    point value;
    double share; /* stands for the corners of a periodic spline's matrix */
} equation;

static double chord_length(const point *points, int64_t i) {
    const point chord = minus(points[i + 1], points[i]);
    return hypot(chord.x, chord.y);
}

static point chord_direction(const point *points, int64_t i) {
    const point chord = minus(points[i + 1], points[i]);
    const double length = chord_length(points, i);
    assert(length > 0);
    return (point){chord.x / length, chord.y / length};
}

/* Where the chord `before` meets the chord `after`. */
static equation joint_equation(const point *points, int64_t before, int64_t after) {
    const double h0 = chord_length(points, before), h1 = chord_length(points, after);
    const double below = h1 / (h0 + h1), above = h0 / (h0 + h1);
    const point mean = plus(scaled(chord_direction(points, before), below),
                            scaled(chord_direction(points, after), above));
    return (equation){below, above, .value = scaled(mean, 3)};
}

/* m = tangent; or with no curvature, 2 m + (its neighbour) = 3 d. */
static equation end_equation(point tangent, point direction, bool last) {
    if (magnitude(tangent) > 0)
        return (equation){.value = scaled(tangent, 2)};
    return (equation){.below = last, .above = !last, .value = scaled(direction, 3)};
}

/* Leaves m_i = value + share m_0 in each equation. */
static void equations_solve(equation *e, int64_t last) {
    for (int64_t i = 0; i <= last; i++) {
        const equation before = i > 0 ? e[i - 1] : (equation){0};
        const double pivot = 2 - e[i].below * before.above;
        e[i].above /= pivot;
        e[i].value = scaled(minus(e[i].value, scaled(before.value, e[i].below)), 1 / pivot);
        e[i].share = (e[i].share - e[i].below * before.share) / pivot;
    }
    for (int64_t i = last - 1; i >= 0; i--) {
        e[i].value = minus(e[i].value, scaled(e[i + 1].value, e[i].above));
        e[i].share -= e[i].above * e[i + 1].share;
    }
}

/* The m_0 that meets the one equation which is left, at the join. */
static point join_derivative(const point *points, int64_t spans, const equation *e) {
    const equation join = joint_equation(points, spans - 1, 0);
    const equation *before = &e[spans - 1], *after = &e[1];
    const point known = plus(scaled(before->value, join.below), scaled(after->value, join.above));
    const double diagonal = 2 + join.below * before->share + join.above * after->share;
    return scaled(minus(join.value, known), 1 / diagonal);
}

ife_status cubic_fit(const point *points, int64_t spans, cubic_ends ends, point *controls) {
    equation *e = calloc((size_t)spans + 1, sizeof *e);
    if (!e)
        return IFE_NO_MEMORY;
    for (int64_t i = 1; i < spans; i++)
        e[i] = joint_equation(points, i - 1, i);
    if (ends.periodic) {
        e[0] = e[spans] = (equation){.share = 2};
    } else {
        e[0] = end_equation(ends.tangents[0], chord_direction(points, 0), false);
        e[spans] = end_equation(ends.tangents[1], chord_direction(points, spans - 1), true);
    }
    equations_solve(e, spans);
    const point first = ends.periodic ? join_derivative(points, spans, e) : (point){0, 0};
    for (int64_t i = 0; i <= spans; i++) {
        const point m = plus(e[i].value, scaled(first, e[i].share));
        controls[3 * i] = points[i];
        if (i > 0)
            controls[3 * i - 1] = minus(points[i], scaled(m, chord_length(points, i - 1) / 3));
        if (i < spans)
            controls[3 * i + 1] = plus(points[i], scaled(m, chord_length(points, i) / 3));
    }
    free(e);
    return IFE_OK;
}
