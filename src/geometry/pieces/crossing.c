#include "geometry/pieces/crossing.h"

#include "base/root.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Arcs are monotone and turn little, so the gap between two has at most one extreme between two
 * samples. That leaves a crossing on each side of it, and a touch at it. */
enum { CROSSING_SAMPLES = 8, MOST_CROSSINGS = 3 * CROSSING_SAMPLES };

/* In s. A crossing is found to the last digit; an extreme is flat, and needs less. */
static const double crossing_precision = 1e-16, extreme_precision = 1e-15;

/* In place of another arc's index. */
enum { THE_DIAGONAL = -1 };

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

/* Gives 1 and its place if the gap changes sign, and otherwise 0. */
static int32_t crossing_between(const arc_pair *pair, double s0, double gap0, double s1,
                                double gap1, double *s) {
    if ((gap0 < 0) == (gap1 < 0))
        return 0;
    *s = root_find(gap, pair, s0, gap0, s1, gap1, crossing_precision);
    return 1;
}

/* The s at which two monotone arcs cross, or touch within the tolerance; none if they coincide. */
static int32_t crossings_find(const arc *p, const arc *q, double tolerance,
                              double s[MOST_CROSSINGS]) {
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
            start = root_find(opening, &pair, at[k], before, at[k + 1], after, extreme_precision);
            start_gap = gap(&pair, start);
            if (fabs(start_gap) <= tolerance)
                s[count++] = start;
            count += crossing_between(&pair, at[k], gaps[k], start, start_gap, s + count);
        }
        assert(count < MOST_CROSSINGS);
        count += crossing_between(&pair, start, start_gap, at[k + 1], gaps[k + 1], s + count);
        before = after;
    }
    return count;
}

typedef struct arc_cut {
    int32_t arc;
    double t, at[2];
} arc_cut;

/* |dt/ds| where the arc passes s. */
static double steepness(const arc *path, double s) {
    double point[2], tangent[2];
    arc_evaluate(path, arc_locate(path, 0, s, 0, 1), point, tangent);
    return fabs(tangent[1]) / fmax(fabs(tangent[0]), ARC_LEAST_SPEED);
}

/* Its parameter is found from the coordinate that changes faster. */
static bool add_cut(split_arcs *split, const cell_arc *arcs, int32_t k, const double at[2]) {
    if (!ARRAY_RESERVE(split->cuts, split->cut_capacity, split->cut_count + 1))
        return false;
    const int32_t axis = steepness(&arcs[k].path, at[0]) > 1;
    split->cuts[split->cut_count++] =
        (arc_cut){k, arc_locate(&arcs[k].path, axis, at[axis], 0, 1), {at[0], at[1]}};
    return true;
}

/* Both arcs get the same point. Its height is the flatter one's, as a steep arc magnifies the
 * round-off in s. `other` may be THE_DIAGONAL. */
static bool cut_pair(split_arcs *split, const precision *fine, const cell_arc *arcs, int32_t k,
                     int32_t other) {
    static const arc diagonal = {.a = {0, 0}, .b = {1, 1}};
    const arc *p = &arcs[k].path, *q = other == THE_DIAGONAL ? &diagonal : &arcs[other].path;
    double s[MOST_CROSSINGS];
    const int32_t count = crossings_find(p, q, fine->tolerance, s);
    for (int32_t c = 0; c < count; c++) {
        const arc *flatter = steepness(p, s[c]) < steepness(q, s[c]) ? p : q;
        const double at[2] = {s[c], other == THE_DIAGONAL ? s[c] : arc_height(flatter, s[c])};
        if (!add_cut(split, arcs, k, at) ||
            (other != THE_DIAGONAL && !add_cut(split, arcs, other, at)))
            return false;
    }
    return true;
}

static bool find_cuts(split_arcs *split, const precision *fine, const cell_arc *arcs, int32_t count,
                      bool diagonal) {
    split->cut_count = 0;
    /* An outline does not cross itself, so only the arcs before its own are tried. A sheet may. */
    for (int32_t k = 0, own = 0; k < count; k++) {
        if (arcs[k].shape != arcs[own].shape || arcs[k].divider != DIVIDER_NONE)
            own = k;
        if (diagonal && !cut_pair(split, fine, arcs, k, THE_DIAGONAL))
            return false;
        for (int32_t other = 0; other < own; other++)
            if (arcs[other].path.a[0] < arcs[k].path.b[0] &&
                arcs[other].path.b[0] > arcs[k].path.a[0] && !cut_pair(split, fine, arcs, k, other))
                return false;
    }
    return true;
}

static int compare_cuts(const void *left, const void *right) {
    const arc_cut *p = left, *q = right;
    if (p->arc != q->arc)
        return p->arc < q->arc ? -1 : 1;
    return (p->t > q->t) - (p->t < q->t);
}

static bool add_stretch(split_arcs *split, const precision *fine, const cell_arc *whole,
                        const arc_cut *from, const arc_cut *to, arena *pool) {
    const arc *path = &whole->path;
    arc_buffer part;
    if (from->t == 0 && to->t == 1) {
        part.path = *path;
    } else {
        arc_part(path, from->t, to->t, ARC_NEGLIGIBLE * fine->noise, &part);
        if (!arc_keep(&part.path, pool))
            return false;
    }
    memcpy(part.path.a, from->at, sizeof from->at);
    memcpy(part.path.b, to->at, sizeof to->at);
    /* Round-off must not turn it back. */
    part.path.b[0] = fmax(part.path.a[0], part.path.b[0]);
    split->arcs[split->count] = *whole;
    split->arcs[split->count].path = part.path;
    split->count++;
    return true;
}

bool crossings_split(split_arcs *split, const precision *fine, const cell_arc *arcs, int32_t count,
                     bool diagonal, arena *pool) {
    if (!find_cuts(split, fine, arcs, count, diagonal) ||
        !ARRAY_RESERVE(split->arcs, split->capacity, count + split->cut_count))
        return false;
    if (split->cut_count > 1)
        qsort(split->cuts, (size_t)split->cut_count, sizeof *split->cuts, compare_cuts);
    split->count = 0;
    for (int64_t k = 0, next = 0; k < count; k++) {
        const arc *path = &arcs[k].path;
        arc_cut from = {.t = 0, .at = {path->a[0], path->a[1]}};
        for (; next < split->cut_count && split->cuts[next].arc == k; next++) {
            if (!add_stretch(split, fine, &arcs[k], &from, &split->cuts[next], pool))
                return false;
            from = split->cuts[next];
        }
        if (!add_stretch(split, fine, &arcs[k], &from,
                         &(arc_cut){.t = 1, .at = {path->b[0], path->b[1]}}, pool))
            return false;
    }
    return true;
}

void split_arcs_free(split_arcs *split) {
    free(split->arcs);
    free(split->cuts);
}
