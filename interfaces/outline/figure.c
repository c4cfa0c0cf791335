/* The sign is the parity of the crossings of a ray towards +x. A run of edges that lies wholly to
 * the right adds the same parity as its chord, and a whole loop there adds none, so only boxes
 * around the point are opened. */
#include "outline/figure.h"

#include <float.h>
#include <stdlib.h>

enum { LEAF_EDGES = 4, MOST_STEPS = 64 /* enough for bisection alone */ };

/* Of a bend's parameters: a Newton step this short leaves an error below round-off. */
static const double LAST_STEP = 1e-9;

/* ---- The index */

static ife_box *tree_allocate(ife_host *host, int64_t items, int64_t leaf_items) {
    size_t leaves = 1;
    while ((int64_t)leaves * leaf_items < items)
        leaves *= 2;
    return host->allocate(host, 2 * leaves, sizeof(ife_box));
}

static ife_box box_union(ife_box a, ife_box b) {
    box_include(&a, (point){b.x.low, b.y.low});
    box_include(&a, (point){b.x.high, b.y.high});
    return a;
}

ife_box figure_edge_box(const figure *f, int64_t edge) {
    const point a = f->loops.vertices[edge], b = f->loops.vertices[edge + 1];
    const double sway = f->bends ? f->bends[edge].sway : 0;
    const point aside = scaled(turned_left(minus(b, a)), sway > 0 ? sway / distance(a, b) : 0);
    ife_box box = EMPTY_BOX;
    box_include(&box, plus(a, aside));
    box_include(&box, minus(a, aside));
    box_include(&box, plus(b, aside));
    box_include(&box, minus(b, aside));
    return box;
}

static ife_box run_index(const figure *f, ife_box *boxes, int64_t node, int64_t first,
                         int64_t end) {
    if (end - first <= LEAF_EDGES) {
        boxes[node] = figure_edge_box(f, first);
        for (int64_t edge = first + 1; edge < end; edge++)
            boxes[node] = box_union(boxes[node], figure_edge_box(f, edge));
    } else {
        const int64_t middle = (first + end) / 2;
        const ife_box before = run_index(f, boxes, 2 * node, first, middle);
        boxes[node] = box_union(before, run_index(f, boxes, 2 * node + 1, middle, end));
    }
    return boxes[node];
}

static int middles_compare(ife_interval a, ife_interval b) {
    return (a.low + a.high > b.low + b.high) - (a.low + a.high < b.low + b.high);
}

static int by_x(const void *a, const void *b) {
    return middles_compare(((const loop_tree *)a)->boxes[1].x, ((const loop_tree *)b)->boxes[1].x);
}

static int by_y(const void *a, const void *b) {
    return middles_compare(((const loop_tree *)a)->boxes[1].y, ((const loop_tree *)b)->boxes[1].y);
}

/* Halves the loops across the direction in which their middles spread furthest. */
static void loops_index(figure *f, int64_t node, int64_t first, int64_t end) {
    if (end - first == 1) {
        f->boxes[node] = f->trees[first].boxes[1];
        return;
    }
    ife_box spread = EMPTY_BOX;
    for (int64_t k = first; k < end; k++) {
        const ife_box *box = &f->trees[k].boxes[1];
        box_include(&spread, (point){box->x.low + box->x.high, box->y.low + box->y.high});
    }
    const bool wide = spread.x.high - spread.x.low > spread.y.high - spread.y.low;
    qsort(f->trees + first, (size_t)(end - first), sizeof *f->trees, wide ? by_x : by_y);
    loops_index(f, 2 * node, first, (first + end) / 2);
    loops_index(f, 2 * node + 1, (first + end) / 2, end);
    f->boxes[node] = box_union(f->boxes[2 * node], f->boxes[2 * node + 1]);
}

/* Every edge within reach of a point is looked at. The geometric mean of their lengths keeps those
 * few even where most edges crowd into a small part of the figure. */
static double reach_choose(const figure *f) {
    const loop_list *loops = &f->loops;
    const double count = (double)loops_edge_count(loops);
    double logarithms = 0;
    for (int64_t k = 0; k < loops->count; k++)
        for (int64_t edge = loops->starts[k]; edge < loop_end(loops, k); edge++)
            logarithms +=
                log(greater(distance(loops->vertices[edge], loops->vertices[edge + 1]), DBL_MIN));
    return lesser(box_size(&f->boxes[1]) / count, exp(logarithms / count));
}

ife_status figure_index(ife_host *host, figure *f) {
    f->trees = host->allocate(host, (size_t)f->loops.count, sizeof *f->trees);
    f->boxes = tree_allocate(host, f->loops.count, 1);
    if (!f->trees || !f->boxes)
        return IFE_NO_MEMORY;
    for (int64_t k = 0; k < f->loops.count; k++) {
        const int64_t first = f->loops.starts[k], end = loop_end(&f->loops, k);
        ife_box *boxes = tree_allocate(host, end - first, LEAF_EDGES);
        if (!boxes)
            return IFE_NO_MEMORY;
        run_index(f, boxes, 1, first, end);
        f->trees[k] = (loop_tree){first, end, boxes};
    }
    loops_index(f, 1, 0, f->loops.count);
    f->reach = reach_choose(f);
    return IFE_OK;
}

bool figure_bounds(const void *self, ife_box *box) {
    const figure *f = self;
    *box = f->boxes[1];
    return true;
}

/* ---- Edges near a box */

typedef struct {
    const ife_box *box;
    edge_visitor *visit;
    void *user;
} search;

static bool run_search(const search *s, const ife_box *boxes, int64_t node, int64_t first,
                       int64_t end) {
    if (!boxes_meet(s->box, &boxes[node]))
        return false;
    if (end - first > LEAF_EDGES)
        return run_search(s, boxes, 2 * node, first, (first + end) / 2) ||
               run_search(s, boxes, 2 * node + 1, (first + end) / 2, end);
    for (int64_t edge = first; edge < end; edge++)
        if (s->visit(s->user, edge))
            return true;
    return false;
}

static bool loops_search(const search *s, const figure *f, int64_t node, int64_t first,
                         int64_t end) {
    if (!boxes_meet(s->box, &f->boxes[node]))
        return false;
    const loop_tree *tree = &f->trees[first];
    if (end - first == 1)
        return run_search(s, tree->boxes, 1, tree->first, tree->end);
    return loops_search(s, f, 2 * node, first, (first + end) / 2) ||
           loops_search(s, f, 2 * node + 1, (first + end) / 2, end);
}

bool figure_search(const figure *f, const ife_box *box, edge_visitor *visit, void *user) {
    return loops_search(&(search){box, visit, user}, f, 1, 0, f->loops.count);
}

/* ---- Placing a point */

typedef struct {
    point at;
    bool inside;
    double distance; /* the least so far */
} query;

/* How far p lies left of a bend, measured across its chord and times the chord's length. The
 * bend's point abreast of p is found by Newton's method, kept in a bracket, from `fraction` of
 * the way along. The last step is taken along the tangent, so the spacing of t does not show. */
static double bend_offset(const bend *b, point chord, double fraction, point p) {
    const double noise = DBL_EPSILON * (fabs(p.x * chord.x) + fabs(p.y * chord.y));
    double low = b->t0, high = b->t1, t = blend(low, high, fraction);
    point offset, velocity;
    double slope = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
        offset = minus(p, bezier_at(b->curve, t, &velocity));
        slope = dot(velocity, chord);
        const double ahead = dot(offset, chord);
        if (fabs(ahead) <= noise + LAST_STEP * (b->t1 - b->t0) * slope)
            break;
        low = ahead > 0 ? t : low;
        high = ahead > 0 ? high : t;
        const double next = slope > 0 ? t + ahead / slope : low;
        t = low < next && next < high ? next : (low + high) / 2;
    }
    return slope > 0 ? cross(velocity, offset) * (dot(chord, chord) / slope) : cross(chord, offset);
}

static void edge_visit(const figure *f, int64_t edge, query *q) {
    const point a = f->loops.vertices[edge], b = f->loops.vertices[edge + 1], chord = minus(b, a);
    const double square = dot(chord, chord), along = dot(minus(q->at, a), chord);
    /* Measured from the nearer end, the error near a corner does not grow with the edge. */
    const bool nearer_b = along > square / 2;
    const point offset = minus(q->at, nearer_b ? b : a);
    const double side = cross(chord, offset);
    /* A point level with a vertex counts as above it, here as in the parity. */
    const bool left = side > 0 || (side == 0 && chord.x > 0);
    if ((a.y > q->at.y) != (b.y > q->at.y) && left == (b.y > a.y))
        q->inside = !q->inside;
    if (nearer_b ? dot(offset, chord) >= 0 : along <= 0) {
        q->distance = lesser(q->distance, sqrt(dot(offset, offset)));
        return;
    }
    const double length = sqrt(square);
    const bend *curved = f->bends && f->bends[edge].sway > 0 ? &f->bends[edge] : NULL;
    if (!curved || fabs(side) / length > curved->sway + q->distance) {
        q->distance = lesser(q->distance, fabs(side) / length);
        return;
    }
    /* Between the chord and the bend, the chord has told the wrong side. */
    const double beside = bend_offset(curved, chord, lesser(along / square, 1), q->at);
    if (beside != 0 && left != (beside > 0))
        q->inside = !q->inside;
    q->distance = lesser(q->distance, fabs(beside) / length);
}

/* Whether a box is too far to matter, and off the ray as well. */
static bool is_passed_by(const ife_box *box, const query *q) {
    return q->at.y - box->y.high > q->distance || box->y.low - q->at.y > q->distance ||
           q->at.x - box->x.high > q->distance;
}

static bool is_far_right(const ife_box *box, const query *q) {
    return box->x.low - q->at.x > q->distance;
}

static void run_visit(const figure *f, const ife_box *boxes, int64_t node, int64_t first,
                      int64_t end, query *q) {
    if (is_passed_by(&boxes[node], q))
        return;
    if (is_far_right(&boxes[node], q)) {
        if ((f->loops.vertices[first].y > q->at.y) != (f->loops.vertices[end].y > q->at.y))
            q->inside = !q->inside;
    } else if (end - first <= LEAF_EDGES) {
        for (int64_t edge = first; edge < end; edge++)
            edge_visit(f, edge, q);
    } else {
        run_visit(f, boxes, 2 * node, first, (first + end) / 2, q);
        run_visit(f, boxes, 2 * node + 1, (first + end) / 2, end, q);
    }
}

static void loops_visit(const figure *f, int64_t node, int64_t first, int64_t end, query *q) {
    if (is_passed_by(&f->boxes[node], q) || is_far_right(&f->boxes[node], q))
        return;
    if (end - first == 1) {
        const loop_tree *tree = &f->trees[first];
        run_visit(f, tree->boxes, 1, tree->first, tree->end, q);
    } else {
        loops_visit(f, 2 * node, first, (first + end) / 2, q);
        loops_visit(f, 2 * node + 1, (first + end) / 2, end, q);
    }
}

void figure_level(const void *self, int64_t n, const double *x, const double *y, double *phi) {
    const figure *f = self;
    for (int64_t i = 0; i < n; i++) {
        query q = {.at = {x[i], y[i]}, .distance = f->reach};
        loops_visit(f, 1, 0, f->loops.count, &q);
        phi[i] = q.inside ? -q.distance : q.distance;
    }
}
