/* The sign is the parity of the crossings of a ray towards +x. A run of pieces that lies wholly
 * to the right adds the same parity as its chord, so only boxes around the point are opened. */
#include "outline/ring.h"

#include <float.h>

enum { LEAF_PIECES = 4, NEWTON_STEPS = 12 };

typedef struct {
    point at;
    bool inside;
    double distance;
} query;

static ife_box tree_build(ring *r, int64_t node, int64_t first, int64_t end) {
    ife_box box = EMPTY_BOX;
    if (end - first <= LEAF_PIECES) {
        for (int64_t i = first * r->degree; i <= end * r->degree; i++)
            box_include(&box, r->points[i]);
    } else {
        box = tree_build(r, 2 * node, first, (first + end) / 2);
        const ife_box other = tree_build(r, 2 * node + 1, (first + end) / 2, end);
        box_include(&box, (point){other.x.low, other.y.low});
        box_include(&box, (point){other.x.high, other.y.high});
    }
    return r->boxes[node] = box;
}

ife_status ring_index(ife_host *host, ring *r) {
    int64_t leaves = 1;
    while (leaves * LEAF_PIECES < r->count)
        leaves *= 2;
    r->boxes = host->allocate(host, (size_t)(2 * leaves), sizeof *r->boxes);
    if (!r->boxes)
        return IFE_NO_MEMORY;
    const ife_box whole = tree_build(r, 1, 0, r->count);
    r->reach = box_size(&whole) / (double)r->count;
    return IFE_OK;
}

static double cubic(double c1, double c2, double c3, double t) {
    return t * (3 * (1 - t) * ((1 - t) * c1 + t * c2) + t * t * c3);
}

/* How far the arc lies left of its chord, at `reach` along it; both times the chord's length. */
static double arc_offset(const point arc[4], double reach) {
    const point chord = minus(arc[3], arc[0]);
    const point p = minus(arc[1], arc[0]), q = minus(arc[2], arc[0]);
    const double c1 = dot(p, chord), c2 = dot(q, chord), c3 = dot(chord, chord);
    double t = reach / c3, step = 1;
    for (int i = 0; i < NEWTON_STEPS && fabs(step) > 4 * DBL_EPSILON; i++) {
        const double slope = 3 * blend(blend(c1, c2 - c1, t), blend(c2 - c1, c3 - c2, t), t);
        step = slope > 0 ? (cubic(c1, c2, c3, t) - reach) / slope : 0;
        t = lesser(greater(t - step, 0), 1);
    }
    return cubic(cross(chord, p), cross(chord, q), 0, t);
}

static void piece_visit(const ring *r, int64_t piece, query *q) {
    const point *points = r->points + piece * r->degree;
    const point a = points[0], b = points[r->degree];
    const point chord = minus(b, a), offset = minus(q->at, a);
    const double side = cross(chord, offset);
    /* A point level with a vertex counts as above it, here as in the parity. */
    const bool left = side > 0 || (side == 0 && chord.x > 0);
    if ((a.y > q->at.y) != (b.y > q->at.y) && left == (b.y > a.y))
        q->inside = !q->inside;
    const double reach = dot(offset, chord), square = dot(chord, chord);
    if (r->degree == 1 || reach <= 0 || reach >= square) {
        q->distance = lesser(q->distance, segment_distance(a, b, q->at));
        return;
    }
    /* Between the chord and the arc, the chord has told the wrong side. */
    const double beside = side - arc_offset(points, reach);
    if (left != (beside > 0 || (beside == 0 && left)))
        q->inside = !q->inside;
    q->distance = lesser(q->distance, fabs(beside) / sqrt(square));
}

static void tree_visit(const ring *r, int64_t node, int64_t first, int64_t end, query *q) {
    const ife_box *box = &r->boxes[node];
    const point p = q->at;
    if (p.y - box->y.high > r->reach || box->y.low - p.y > r->reach || p.x - box->x.high > r->reach)
        return;
    if (box->x.low - p.x > r->reach) {
        if ((r->points[first * r->degree].y > p.y) != (r->points[end * r->degree].y > p.y))
            q->inside = !q->inside;
    } else if (end - first <= LEAF_PIECES) {
        for (int64_t piece = first; piece < end; piece++)
            piece_visit(r, piece, q);
    } else {
        tree_visit(r, 2 * node, first, (first + end) / 2, q);
        tree_visit(r, 2 * node + 1, (first + end) / 2, end, q);
    }
}

void ring_level(const void *self, int64_t n, const double *x, const double *y, double *phi) {
    const ring *r = self;
    for (int64_t i = 0; i < n; i++) {
        query q = {.at = {x[i], y[i]}, .distance = r->reach};
        tree_visit(r, 1, 0, r->count, &q);
        phi[i] = q.inside ? -q.distance : q.distance;
    }
}

bool ring_bounds(const void *self, ife_box *box) {
    const ring *r = self;
    *box = r->boxes[1];
    return true;
}
