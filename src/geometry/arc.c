#include "geometry/arc.h"

#include "base/root.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { INTERVALS = ARC_NODES - 1 };

/* Of a parameter in [0, 1]: about two units in the last place. */
static const double parameter_precision = 4e-16;

/* sin(k pi / 12) over a period. */
#define S1 0.25881904510252076235
#define S3 0.70710678118654752440
#define S4 0.86602540378443864676
#define S5 0.96592582628906828675
static const double sine[2 * INTERVALS] = {0,   S1,  0.5, S3,  S4,  S5,  1,    S5,
                                           S4,  S3,  0.5, S1,  0,   -S1, -0.5, -S3,
                                           -S4, -S5, -1,  -S5, -S4, -S3, -0.5, -S1};

/* t_k = (1 - cos(k pi / 12)) / 2. */
double arc_node(int32_t index) {
    assert(index >= 0 && index < ARC_NODES);
    return 0.5 - 0.5 * sine[index + INTERVALS / 2];
}

static double term_size(const double term[2]) {
    return fabs(term[0]) + fabs(term[1]);
}

/* With 2 t - 1 = cos w, the bend's part of P is sin w sum_k bend[k] sin((k + 1) w): the terms are
 * a sine transform of the samples' distance d from the chord. At w_j = j pi / 12,
 *     bend[k] = (2 / 12) sum_j sin((k + 1) w_j) d_j / sin w_j. */
double arc_fit(const double x[ARC_NODES], const double y[ARC_NODES], double negligible,
               arc_buffer *result) {
    arc *path = &result->path;
    *path = (arc){{x[0], y[0]}, {x[INTERVALS], y[INTERVALS]}, NULL, ARC_TERMS};
    path->bend = (const double(*)[2])result->bend;
    memset(result->bend, 0, sizeof result->bend);
    for (int32_t node = 1; node < INTERVALS; node++) {
        const int32_t angle = INTERVALS - node;
        const double t = arc_node(node), scale = 2 / (INTERVALS * sine[angle]);
        const double dx = scale * (x[node] - x[0] - t * (x[INTERVALS] - x[0]));
        const double dy = scale * (y[node] - y[0] - t * (y[INTERVALS] - y[0]));
        for (int32_t k = 0; k < ARC_TERMS; k++) {
            const double wave = sine[(k + 1) * angle % (2 * INTERVALS)];
            result->bend[k][0] += wave * dx;
            result->bend[k][1] += wave * dy;
        }
    }
    while (path->terms > 0 && term_size(result->bend[path->terms - 1]) <= negligible)
        path->terms--;
    return term_size(result->bend[ARC_TERMS - 1]) + term_size(result->bend[ARC_TERMS - 2]);
}

/* With z = 2 t - 1, by the recurrence U_(k+1) = 2 z U_k - U_(k-1) and its derivative
 *     U'_(k+1) = 2 U_k + 2 z U'_k - U'_(k-1).
 * The chord is measured from its nearer end, so that both ends come out exactly. */
void arc_evaluate(const arc *path, double t, double point[2], double tangent[2]) {
    const double z = 2 * t - 1, bubble = 4 * t * (1 - t);
    double sum[2] = {0, 0}, slope[2] = {0, 0}, u = 1, before = 0, du = 0, d_before = 0;
    for (int32_t k = 0; k < path->terms; k++) {
        for (int32_t axis = 0; axis < 2; axis++) {
            sum[axis] += path->bend[k][axis] * u;
            slope[axis] += path->bend[k][axis] * du;
        }
        const double next = 2 * z * u - before, d_next = 2 * u + 2 * z * du - d_before;
        before = u;
        u = next;
        d_before = du;
        du = d_next;
    }
    for (int32_t axis = 0; axis < 2; axis++) {
        const double chord = path->b[axis] - path->a[axis];
        const double along = t < 0.5 ? path->a[axis] + t * chord : path->b[axis] - (1 - t) * chord;
        point[axis] = along + bubble * sum[axis];
        if (tangent)
            tangent[axis] = chord - 4 * z * sum[axis] + 2 * bubble * slope[axis];
    }
}

/* A stretch of a polynomial has no higher degree, so fitting it again loses nothing. */
void arc_part(const arc *path, double t0, double t1, double negligible, arc_buffer *result) {
    result->path = (arc){0};
    if (path->terms > 0) {
        double x[ARC_NODES], y[ARC_NODES];
        /* Relative to its start, the samples carry no round-off from a far origin. */
        const arc moved = {
            {0, 0}, {path->b[0] - path->a[0], path->b[1] - path->a[1]}, path->bend, path->terms};
        for (int32_t node = 0; node < ARC_NODES; node++) {
            double point[2];
            arc_evaluate(&moved, t0 + arc_node(node) * (t1 - t0), point, NULL);
            x[node] = point[0];
            y[node] = point[1];
        }
        arc_fit(x, y, negligible, result);
    }
    arc_evaluate(path, t0, result->path.a, NULL);
    arc_evaluate(path, t1, result->path.b, NULL);
}

typedef struct {
    const arc *path;
    int32_t axis;
    double value;
} level_line;

static double distance_to_line(const void *user, double t) {
    const level_line *line = user;
    double point[2];
    arc_evaluate(line->path, t, point, NULL);
    return point[line->axis] - line->value;
}

double arc_locate(const arc *path, int32_t axis, double value, double t0, double t1) {
    if (path->terms == 0) {
        const double t = (value - path->a[axis]) / (path->b[axis] - path->a[axis]);
        return t > t0 ? (t < t1 ? t : t1) : t0;
    }
    const level_line line = {path, axis, value};
    const double f0 = distance_to_line(&line, t0), f1 = distance_to_line(&line, t1);
    if ((f0 < 0) == (f1 < 0))
        return fabs(f0) <= fabs(f1) ? t0 : t1;
    return root_find(distance_to_line, &line, t0, f0, t1, f1, parameter_precision);
}

double arc_height(const arc *path, double x) {
    double point[2];
    arc_evaluate(path, arc_locate(path, 0, x, 0, 1), point, NULL);
    return point[1];
}

bool arc_keep(arc *path, arena *pool) {
    if (path->terms == 0)
        return true;
    void *kept = arena_new(pool, path->terms, sizeof *path->bend);
    if (!kept)
        return false;
    memcpy(kept, path->bend, (size_t)path->terms * sizeof *path->bend);
    path->bend = kept;
    return true;
}
