/* That a curve's segments are its zero set: all of it, once, and nothing else. */
#include "verify/curve_trial.h"

#include "base/memory.h"
#include "base/status.h"

#include <math.h>

enum { SPANS = 32, ZOOMS = 10, MOST_SEGMENTS = 1 << 20 };

/* Distances on (-1, 1)^2: round-off, and a step that is safely beyond it. */
static const double TOUCHING = 1e-11, ASIDE = 1e-9;

typedef struct {
    double t[SPANS + 1], x[SPANS + 1], y[SPANS + 1];
    bool straight;
} polyline;

typedef struct {
    double x, y;
} segment_end;

static void polyline_take(const curve_trial *trial, int64_t index, double from, double to,
                          polyline *p) {
    for (int k = 0; k <= SPANS; k++) {
        p->t[k] = k < SPANS ? from + (to - from) * k / SPANS : to;
        p->x[k] = p->y[k] = NAN;
    }
    p->straight = trial->curve->segment(trial->self, index, SPANS + 1, p->t, p->x, p->y);
}

static bool is_outside_square(double x, double y) {
    return fabs(x) > 1 - ASIDE || fabs(y) > 1 - ASIDE;
}

static void sides_check(const curve_trial *trial, const polyline *p, worst_case *astray) {
    for (int k = 1; k < SPANS; k++) {
        const double tx = p->x[k + 1] - p->x[k - 1], ty = p->y[k + 1] - p->y[k - 1];
        const double step = ASIDE / hypot(tx, ty), x = p->x[k], y = p->y[k];
        if (is_outside_square(x, y) || isinf(step))
            continue;
        worst_count(astray,
                    isnan(step) || (trial_level(trial, x - step * ty, y + step * tx) < 0) ==
                                       (trial_level(trial, x + step * ty, y - step * tx) < 0),
                    x, y);
    }
}

static void straightness_check(const polyline *p, worst_case *bend) {
    const double tx = p->x[SPANS] - p->x[0], ty = p->y[SPANS] - p->y[0], length = hypot(tx, ty);
    for (int k = 1; k < SPANS && p->straight; k++) {
        const double dx = p->x[k] - p->x[0], dy = p->y[k] - p->y[0];
        worst_note(bend, length > 0 ? fabs(dx * ty - dy * tx) / length : hypot(dx, dy), p->x[k],
                   p->y[k]);
    }
}

/* Whether vertex k is nearer to the root than its neighbours are, and within their reach. */
static bool is_nearest(const polyline *p, int k, const double root[2]) {
    double squares[3], reach = TOUCHING * TOUCHING;
    for (int side = 0; side < 3; side++) {
        const int j = k + side - 1 < 0 || k + side - 1 > SPANS ? k : k + side - 1;
        const double dx = p->x[j] - root[0], dy = p->y[j] - root[1];
        const double sx = p->x[j] - p->x[k], sy = p->y[j] - p->y[k];
        squares[side] = dx * dx + dy * dy;
        reach += sx * sx + sy * sy;
    }
    return squares[1] <= reach && squares[1] <= squares[0] && squares[1] <= squares[2];
}

/* Closes in on each stretch of the polyline that comes near the root. */
static bool passes_through(const curve_trial *trial, int64_t index, const polyline *p,
                           const double root[2], int zooms) {
    for (int k = 0; k <= SPANS; k++) {
        if (!is_nearest(p, k, root))
            continue;
        if (hypot(p->x[k] - root[0], p->y[k] - root[1]) <= ASIDE)
            return true;
        if (zooms == 0)
            continue;
        polyline closer;
        polyline_take(trial, index, p->t[k > 0 ? k - 1 : k], p->t[k < SPANS ? k + 1 : k], &closer);
        if (passes_through(trial, index, &closer, root, zooms - 1))
            return true;
    }
    return false;
}

static int by_x(const void *a, const void *b) {
    const segment_end *p = a, *q = b;
    return (p->x > q->x) - (p->x < q->x);
}

/* Ends inside the square must pair off. */
static worst_case ends_check(segment_end *ends, int64_t count) {
    qsort(ends, (size_t)count, sizeof *ends, by_x);
    worst_case loose = {0};
    for (int64_t i = 0, first = 0; i < count; i++) {
        while (ends[i].x - ends[first].x > TOUCHING)
            first++;
        int64_t meeting = 0;
        for (int64_t j = first; j < count && ends[j].x - ends[i].x <= TOUCHING; j++)
            meeting += fabs(ends[j].y - ends[i].y) <= TOUCHING;
        worst_count(&loose, meeting % 2 && !is_outside_square(ends[i].x, ends[i].y), ends[i].x,
                    ends[i].y);
    }
    return loose;
}

ife_status trial_segments(const curve_trial *trial) {
    int64_t count = trial->curve->segment_count(trial->self);
    count = count < 0 || count > MOST_SEGMENTS ? 0 : count;
    segment_end *ends = NEW(segment_end, 2 * count);
    if (!ends)
        return FAIL_MEMORY(trial->error);
    worst_case astray = {0}, bend = {0}, uncovered = {0};
    int32_t covers[TRIAL_ROOTS] = {0};
    for (int64_t index = 0; index < count; index++) {
        polyline p;
        polyline_take(trial, index, 0, 1, &p);
        sides_check(trial, &p, &astray);
        straightness_check(&p, &bend);
        for (int32_t k = 0; k < trial->root_count; k++)
            covers[k] += passes_through(trial, index, &p, trial->roots[k], ZOOMS);
        ends[2 * index] = (segment_end){p.x[0], p.y[0]};
        ends[2 * index + 1] = (segment_end){p.x[SPANS], p.y[SPANS]};
    }
    const worst_case loose = ends_check(ends, 2 * count);
    free(ends);
    for (int32_t k = 0; k < trial->root_count; k++)
        worst_count(&uncovered, covers[k] != 1, trial->roots[k][0], trial->roots[k][1]);
    TRY(trial_report(trial, "segment points where level keeps its sign", astray, 0));
    TRY(trial_report(trial, "crossings not on exactly one segment", uncovered, 0));
    TRY(trial_report(trial, "segment ends that meet no other", loose, 0));
    return trial_report(trial, "bend of straight segments", bend, TOUCHING);
}
