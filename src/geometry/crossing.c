#include "geometry/crossing.h"

#include "base/root.h"

#include <math.h>

typedef struct {
    const arc *p, *q;
} arc_pair;

static double gap(const void *user, double s) {
    const arc_pair *pair = user;
    return arc_height(pair->p, s) - arc_height(pair->q, s);
}

/* Has the sign of the gap's slope, and stays finite where a tangent is vertical. */
static double opening(const void *user, double s) {
    const arc_pair *pair = user;
    double point[2], dp[2], dq[2];
    arc_evaluate(pair->p, arc_locate(pair->p, 0, s, 0, 1), point, dp);
    arc_evaluate(pair->q, arc_locate(pair->q, 0, s, 0, 1), point, dq);
    return dp[1] * dq[0] - dq[1] * dp[0];
}

static int32_t crossing_between(const arc_pair *pair, double s0, double gap0, double s1,
                                double gap1, double *s) {
    if ((gap0 < 0) == (gap1 < 0))
        return 0;
    *s = root_find(gap, pair, s0, gap0, s1, gap1, 1e-16);
    return 1;
}

int32_t crossings_find(const arc *p, const arc *q, double tolerance, double s[MOST_CROSSINGS]) {
    const double from = fmax(p->a[0], q->a[0]), to = fmin(p->b[0], q->b[0]);
    const double low = fmax(fmin(p->a[1], p->b[1]), fmin(q->a[1], q->b[1]));
    const double high = fmin(fmax(p->a[1], p->b[1]), fmax(q->a[1], q->b[1]));
    if (from >= to || low > high + tolerance)
        return 0;
    const arc_pair pair = {p, q};
    const int32_t n = p->terms + q->terms > 0 ? CROSSING_SAMPLES : 1;
    double at[CROSSING_SAMPLES + 1], gaps[CROSSING_SAMPLES + 1], widest = 0;
    for (int32_t k = 0; k <= n; k++) {
        at[k] = k < n ? from + (to - from) * k / n : to;
        gaps[k] = gap(&pair, at[k]);
        widest = fmax(widest, fabs(gaps[k]));
    }
    if (widest <= tolerance)
        return 0;
    int32_t count = 0;
    double before = opening(&pair, from);
    for (int32_t k = 0; k < n; k++) {
        const double after = opening(&pair, at[k + 1]);
        double start = at[k], start_gap = gaps[k];
        /* Between samples, the gap can close and reopen only around an extreme. */
        if ((before < 0) != (after < 0)) {
            start = root_find(opening, &pair, at[k], before, at[k + 1], after, 1e-15);
            start_gap = gap(&pair, start);
            if (fabs(start_gap) <= tolerance)
                s[count++] = start;
            count += crossing_between(&pair, at[k], gaps[k], start, start_gap, s + count);
        }
        if (count < MOST_CROSSINGS)
            count += crossing_between(&pair, start, start_gap, at[k + 1], gaps[k + 1], s + count);
        before = after;
    }
    return count;
}
