/* Stroke k has the ends 2 k and 2 k + 1. Ends that meet share a node, which is one of them. They
 * are joined twice: all that agree to round-off, and then those that are still loose. So loops
 * that close by themselves stay apart, however near each other they run. */
#include "drawing/chain.h"

#include "base/memory.h"
#include "base/status.h"
#include "drawing/junctions.h"

#include <float.h>
#include <string.h>

/* Of the drawing's size: the distance at which ends are the same, and how far a loose end moves
 * unasked. Two lines that share a point round it alike, while an arc's end is worked out from
 * four numbers, which may have five or six digits each. */
static const double SAME_END = 1e-10, LINE_GAP = 1e-6, CURVE_GAP = 1e-5;

/* Of a stroke's size: how far its end may be moved unasked, and when a tolerance is given. */
static const double USUAL_SHIFT = 0.01, LARGEST_SHIFT = 0.4;

/* Different strokes between two nodes that a further one is compared with. Three are a fault. */
enum { MOST_RIVALS = 3 };

typedef struct {
    const stroke_list *strokes;
    int32_t end_count;
    bool *dropped;    /* by stroke */
    bool *loose;      /* by stroke: it had a loose end at the latest joining */
    int32_t *node;    /* by end */
    int32_t *degree;  /* by node: how many ends it has */
    int32_t *partner; /* by end: another at its node */
} graph;

static point end_point(const graph *g, int32_t end) {
    const bezier curve = stroke_curve(g->strokes, end / 2);
    return curve.points[end % 2 ? curve.degree : 0];
}

static double stroke_size(const graph *g, int32_t k) {
    const bezier curve = stroke_curve(g->strokes, k);
    double size = 0;
    for (int32_t i = 1; i <= curve.degree; i++)
        size = greater(size, distance(curve.points[0], curve.points[i]));
    return size;
}

static void degrees_count(graph *g) {
    for (int32_t end = 0; end < g->end_count; end++)
        g->degree[end] = 0;
    for (int32_t end = 0; end < g->end_count; end++)
        g->degree[g->node[end]] += !g->dropped[end / 2];
}

/* ---- Joining ends */

/* Lists the loose ends, those of lines first. A line's ends are written in the file, while an
 * arc's are worked out, so the arc is the one to move; a line along an axis then stays so. */
static int32_t loose_ends_list(const graph *g, int32_t *ends) {
    int32_t count = 0;
    for (int curved = 0; curved < 2; curved++)
        for (int32_t end = 0; end < g->end_count; end++)
            if (!g->dropped[end / 2] && g->degree[g->node[end]] == 1 &&
                (g->strokes->items[end / 2].degree > 1) == curved)
                ends[count++] = end;
    return count;
}

/* No end moves further than its gap, nor joins another beyond `shift` times either stroke's size.
 */
typedef struct {
    double line_gap, curve_gap, shift;
} leeway;

static junction_point junction_point_of(const graph *g, int32_t end, leeway allowed) {
    const bool straight = g->strokes->items[end / 2].degree == 1;
    const double near = isinf(allowed.shift) ? INFINITY : allowed.shift * stroke_size(g, end / 2);
    return (junction_point){.at = end_point(g, g->node[end]),
                            .reach = lesser(straight ? allowed.line_gap : allowed.curve_gap, near),
                            .pull = near};
}

static ife_status loose_ends_join(graph *g, leeway allowed) {
    int32_t *ends = NEW(int32_t, g->end_count);
    junction_point *points = NEW(junction_point, g->end_count);
    ife_status status = IFE_NO_MEMORY;
    if (ends && points) {
        const int32_t count = loose_ends_list(g, ends);
        memset(g->loose, 0, (size_t)g->end_count / 2 * sizeof *g->loose);
        for (int32_t i = 0; i < count; i++) {
            g->loose[ends[i] / 2] = true;
            points[i] = junction_point_of(g, ends[i], allowed);
        }
        status = junctions_gather(points, count, allowed.curve_gap);
        for (int32_t i = 0; i < count && status == IFE_OK; i++)
            g->node[ends[i]] = g->node[ends[points[i].leader]];
    }
    free(ends);
    free(points);
    return status;
}

/* ---- Dropping what adds nothing */

typedef struct {
    int32_t low, high; /* its nodes */
    int32_t stroke;
} link;

static int by_nodes(const void *left, const void *right) {
    const link *a = left, *b = right;
    if (a->low != b->low)
        return a->low - b->low;
    return a->high != b->high ? a->high - b->high : a->stroke - b->stroke;
}

static bool runs_along(const bezier *a, const bezier *b, bool backwards, double slack) {
    const int samples = 2 * (a->degree > b->degree ? a->degree : b->degree);
    for (int k = 1; k < samples; k++) {
        const double t = (double)k / samples;
        if (distance(bezier_at(a, t, NULL), bezier_at(b, backwards ? 1 - t : t, NULL)) > slack)
            return false;
    }
    return true;
}

static bool is_duplicate(const graph *g, int32_t k, int32_t original, double gap) {
    if (!g->loose[k] && !g->loose[original])
        return false;
    const bezier a = stroke_curve(g->strokes, k), b = stroke_curve(g->strokes, original);
    const double slack = lesser(2 * gap, USUAL_SHIFT * stroke_size(g, k));
    return (a.degree == 1 && b.degree == 1) || runs_along(&a, &b, false, slack) ||
           runs_along(&a, &b, true, slack);
}

/* Drops strokes that joining over `gap` has shrunk to a point, or laid on others. */
static ife_status strokes_thin(graph *g, double gap) {
    link *links = NEW(link, g->end_count / 2);
    if (!links)
        return IFE_NO_MEMORY;
    int32_t count = 0;
    for (int32_t k = 0; k < g->end_count / 2; k++) {
        const int32_t a = g->node[2 * k], b = g->node[2 * k + 1];
        g->dropped[k] |= a == b && g->loose[k] && stroke_size(g, k) <= 2 * gap;
        if (!g->dropped[k])
            links[count++] = (link){a < b ? a : b, a < b ? b : a, k};
    }
    qsort(links, (size_t)count, sizeof *links, by_nodes);
    int32_t rivals[MOST_RIVALS], rival_count = 0;
    for (int32_t i = 0; i < count; i++) {
        const int32_t k = links[i].stroke;
        if (i > 0 && (links[i].low != links[i - 1].low || links[i].high != links[i - 1].high))
            rival_count = 0;
        for (int32_t j = 0; j < rival_count && !g->dropped[k]; j++)
            g->dropped[k] = is_duplicate(g, k, rivals[j], gap);
        if (!g->dropped[k] && rival_count < MOST_RIVALS)
            rivals[rival_count++] = k;
    }
    free(links);
    degrees_count(g);
    return IFE_OK;
}

static ife_status graph_join(graph *g, double tolerance) {
    const ife_box box = strokes_box(g->strokes);
    const double size = box_size(&box);
    const double farthest = greater(magnitude((point){box.x.low, box.y.low}),
                                    magnitude((point){box.x.high, box.y.high}));
    const double round_off = greater(SAME_END * size, 16 * DBL_EPSILON * farthest);
    for (int32_t end = 0; end < g->end_count; end++)
        g->node[end] = end;
    degrees_count(g);
    TRY(loose_ends_join(g, (leeway){round_off, round_off, INFINITY}));
    TRY(strokes_thin(g, round_off));
    const double given = greater(tolerance, round_off);
    const leeway usual = {greater(LINE_GAP * size, round_off), greater(CURVE_GAP * size, round_off),
                          USUAL_SHIFT};
    const leeway allowed = tolerance > 0 ? (leeway){given, given, LARGEST_SHIFT} : usual;
    TRY(loose_ends_join(g, allowed));
    return strokes_thin(g, allowed.curve_gap);
}

/* ---- Faults */

static int32_t record_of(const graph *g, int32_t end) {
    return g->strokes->items[end / 2].record;
}

/* Names the nearest other loose end, or at a branch another entity that ends there. */
static void fault_describe(const graph *g, int32_t end, chain_fault *fault) {
    const int32_t degree = g->degree[g->node[end]];
    *fault = (chain_fault){degree == 1 ? CHAIN_GAP : CHAIN_BRANCH, end_point(g, end),
                           record_of(g, end), degree, .other_record = -1};
    double nearest = INFINITY;
    for (int32_t other = 0; other < g->end_count; other++) {
        if (other == end || g->dropped[other / 2] || g->degree[g->node[other]] != degree)
            continue;
        const double apart = distance(fault->place, end_point(g, other));
        const bool is_elsewhere = degree == 1 || record_of(g, other) != fault->record;
        if (apart < nearest && is_elsewhere && (degree == 1 || g->node[other] == g->node[end])) {
            nearest = apart;
            fault->other_record = record_of(g, other);
            fault->other_place = end_point(g, other);
        }
    }
}

/* Returns an end that has not exactly one partner, a loose one if there is any; or -1. */
static int32_t faulty_end(const graph *g) {
    int32_t branching = -1;
    for (int32_t end = 0; end < g->end_count; end++) {
        const int32_t degree = g->dropped[end / 2] ? 2 : g->degree[g->node[end]];
        if (degree == 1)
            return end;
        if (degree > 2 && branching < 0)
            branching = end;
    }
    return branching;
}

/* ---- Walking the loops */

/* Uses up `degree`, which comes to hold the first end that was met at each node. */
static void partners_pair(graph *g) {
    int32_t *first = g->degree;
    for (int32_t end = 0; end < g->end_count; end++)
        first[end] = -1;
    for (int32_t end = 0; end < g->end_count; end++) {
        if (g->dropped[end / 2])
            continue;
        const int32_t other = first[g->node[end]];
        if (other < 0) {
            first[g->node[end]] = end;
        } else {
            g->partner[end] = other;
            g->partner[other] = end;
        }
    }
}

/* Copies the stroke that starts at `end`, with its ends moved to their nodes. A control point that
 * lies on an end moves with it, or the curve would turn back there. */
static bezier segment_make(const graph *g, int32_t end, point *points, double *weights) {
    const bezier curve = stroke_curve(g->strokes, end / 2);
    const point from = end_point(g, end), to = end_point(g, end ^ 1);
    bool rational = false;
    for (int32_t k = 0; k <= curve.degree; k++) {
        const int32_t source = end % 2 ? curve.degree - k : k;
        points[k] = curve.points[source];
        weights[k] = curve.weights[source];
        rational |= weights[k] != weights[0];
        if (magnitude(minus(points[k], from)) == 0)
            points[k] = end_point(g, g->node[end]);
        else if (magnitude(minus(points[k], to)) == 0)
            points[k] = end_point(g, g->node[end ^ 1]);
    }
    return (bezier){points, rational ? weights : NULL, curve.degree};
}

static ife_status loops_walk(ife_host *host, graph *g, chained_loops *result) {
    const size_t most = (size_t)g->strokes->count, point_count = (size_t)g->strokes->point_count;
    bezier *segments = host->allocate(host, most, sizeof *segments);
    int32_t *records = host->allocate(host, most, sizeof *records);
    int64_t *starts = host->allocate(host, most + 1, sizeof *starts);
    point *points = host->allocate(host, point_count, sizeof *points);
    double *weights = host->allocate(host, point_count, sizeof *weights);
    if (!segments || !records || !starts || !points || !weights)
        return IFE_NO_MEMORY;
    partners_pair(g);
    int64_t count = 0, loop_count = 0;
    for (int32_t first = 0; first < g->end_count; first += 2) {
        if (g->dropped[first / 2])
            continue;
        for (int32_t end = first; !g->dropped[end / 2]; end = g->partner[end ^ 1]) {
            g->dropped[end / 2] = true;
            segments[count] = segment_make(g, end, points, weights);
            records[count] = record_of(g, end);
            points += segments[count].degree + 1;
            weights += segments[count].degree + 1;
            count++;
        }
        loop_count++;
        starts[loop_count] = count;
    }
    result->figure =
        (curved_figure){.segments = segments, .starts = starts, .loop_count = loop_count};
    result->records = records;
    return IFE_OK;
}

static ife_status graph_chain(ife_host *host, graph *g, double tolerance, chained_loops *result) {
    TRY(graph_join(g, tolerance));
    const int32_t faulty = faulty_end(g);
    if (faulty < 0)
        return loops_walk(host, g, result);
    fault_describe(g, faulty, &result->fault);
    return IFE_OK;
}

ife_status strokes_chain(ife_host *host, const stroke_list *strokes, double tolerance,
                         chained_loops *result) {
    *result = (chained_loops){0};
    const int32_t ends = (int32_t)(2 * strokes->count);
    graph g = {.strokes = strokes,
               .end_count = ends,
               .dropped = NEW(bool, strokes->count),
               .loose = NEW(bool, strokes->count),
               .node = NEW(int32_t, ends),
               .degree = NEW(int32_t, ends),
               .partner = NEW(int32_t, ends)};
    const bool allocated = g.dropped && g.loose && g.node && g.degree && g.partner;
    const ife_status status = allocated ? graph_chain(host, &g, tolerance, result) : IFE_NO_MEMORY;
    free(g.dropped);
    free(g.loose);
    free(g.node);
    free(g.degree);
    free(g.partner);
    return status;
}
