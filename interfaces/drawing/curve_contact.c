/* Each pair of bends whose boxes meet is halved until their chords are further apart than the
 * bends can sway, or until both are straight to round-off. Chords alone would not do: those of a
 * thin ring cross where its circles do not. */
#include "drawing/curve_contact.h"

#include <float.h>

/* Of a bend's length: curves nearer than this touch. */
static const double TOUCHING = 1e-12;

/* Of a bend's length. Two that leave a corner in one direction are not told apart once they sway
 * less, since rounded numbers can make them cross that near the tip. */
static const double CUSP_SWAY = 1e-5;

/* Pairs that may be tried, in all and for each edge: a few seconds' work, and many times what a
 * drawing needs unless its curves crowd together. */
enum { SPARE_TRIALS = 1 << 27, TRIALS_AN_EDGE = 32, TRIALS_A_HALVING = 8 };

/* Bounds the recursion where round-off keeps a sway from shrinking. */
enum { DEEPEST_HALVING = 100 };

typedef struct {
    const figure *f;
    int64_t edge, after, before; /* the one in hand, and its neighbours in its loop */
    ife_box box;
    double touching, cusp_sway;
    int64_t trials_left;
    contact *result;
} search;

static point start_of(const bezier_part *part) {
    return part->points[0];
}

static point end_of(const bezier_part *part) {
    return part->points[part->degree];
}

/* `place` gets a point of one that is nearest to the other. */
static double chords_distance(const bezier_part *p, const bezier_part *q, point *place) {
    const point ends[4] = {start_of(p), end_of(p), start_of(q), end_of(q)};
    if (edges_cross(ends[0], ends[1], ends[2], ends[3], place))
        return 0;
    double nearest = INFINITY;
    for (int k = 0; k < 4; k++) {
        const point *other = k < 2 ? ends + 2 : ends;
        const double apart = segment_distance(other[0], other[1], ends[k]);
        if (apart < nearest) {
            nearest = apart;
            *place = ends[k];
        }
    }
    return nearest;
}

/* Running out of trials ends the search as a contact does. */
static bool parts_meet(search *s, const bezier_part *p, const bezier_part *q, int depth) {
    const double p_sway = bezier_part_sway(p), q_sway = bezier_part_sway(q);
    if (chords_distance(p, q, &s->result->place) > p_sway + q_sway + s->touching)
        return false;
    s->trials_left -= TRIALS_A_HALVING * (p->degree + q->degree);
    if (p_sway + q_sway <= s->touching || depth == DEEPEST_HALVING || s->trials_left < 0)
        return true;
    bezier_part halves[2];
    bezier_part_halve(p_sway > q_sway ? p : q, halves);
    const bezier_part *other = p_sway > q_sway ? q : p;
    return parts_meet(s, &halves[0], other, depth + 1) ||
           parts_meet(s, &halves[1], other, depth + 1);
}

/* Whether they meet anywhere but where p ends and q starts. */
static bool neighbours_meet(search *s, const bezier_part *p, const bezier_part *q, int depth) {
    const point back = minus(start_of(p), end_of(p)), ahead = minus(end_of(q), start_of(q));
    /* No tangent of a bend is 45 degrees off its chord, so these head away from each other. */
    if (dot(back, ahead) <= 0)
        return false;
    const double p_sway = bezier_part_sway(p), q_sway = bezier_part_sway(q);
    if (p->degree == 1 && q->degree == 1) {
        const bool p_is_shorter = dot(back, back) < dot(ahead, ahead);
        s->result->place = p_is_shorter ? start_of(p) : end_of(q);
        return fabs(cross(back, ahead)) <= s->touching * greater(magnitude(back), magnitude(ahead));
    }
    if (greater(p_sway, q_sway) <= s->cusp_sway || depth == DEEPEST_HALVING)
        return false;
    bezier_part halves[2];
    bezier_part_halve(p_sway > q_sway ? p : q, halves);
    if (p_sway > q_sway)
        return parts_meet(s, &halves[0], q, 0) || neighbours_meet(s, &halves[1], q, depth + 1);
    return parts_meet(s, p, &halves[1], 0) || neighbours_meet(s, p, &halves[0], depth + 1);
}

static void part_of(const figure *f, int64_t edge, bezier_part *part) {
    const bend *b = &f->bends[edge];
    if (b->sway > 0)
        bezier_part_take(b->curve, b->t0, b->t1, part);
    else
        bezier_part_take(&(bezier){.points = f->loops.vertices + edge, .degree = 1}, 0, 1, part);
}

static double edge_length(const figure *f, int64_t edge) {
    return distance(f->loops.vertices[edge], f->loops.vertices[edge + 1]);
}

static double touching_distance(point at, double length) {
    return TOUCHING * length + 8 * DBL_EPSILON * (magnitude(at) + length);
}

static bool edge_try(void *user, int64_t other) {
    search *s = user;
    s->trials_left--;
    if (other <= s->edge)
        return false;
    s->result->edges[1] = other;
    const ife_box box = figure_edge_box(s->f, other);
    if (!boxes_meet(&s->box, &box))
        return s->trials_left < 0;
    const double length = lesser(edge_length(s->f, s->edge), edge_length(s->f, other));
    s->touching = touching_distance(s->f->loops.vertices[s->edge], length);
    s->cusp_sway = greater(CUSP_SWAY * length, 1e3 * s->touching);
    bezier_part p, q;
    part_of(s->f, s->edge, &p);
    part_of(s->f, other, &q);
    if (other == s->after)
        return neighbours_meet(s, &p, &q, 0);
    if (other == s->before)
        return neighbours_meet(s, &q, &p, 0);
    return parts_meet(s, &p, &q, 0) || s->trials_left < 0;
}

static bool loop_search(search *s, int64_t first, int64_t end) {
    for (int64_t edge = first; edge < end; edge++) {
        const point start = s->f->loops.vertices[edge];
        const double margin = touching_distance(start, edge_length(s->f, edge));
        const ife_box box = figure_edge_box(s->f, edge);
        s->box = (ife_box){{box.x.low - margin, box.x.high + margin},
                           {box.y.low - margin, box.y.high + margin}};
        s->edge = edge;
        s->after = edge + 1 < end ? edge + 1 : first;
        s->before = edge > first ? edge - 1 : end - 1;
        *s->result = (contact){.place = start, .edges = {edge, edge}};
        if (end - first < 3 || figure_search(s->f, &s->box, edge_try, s))
            return true;
    }
    return false;
}

static bool is_straight(const figure *f) {
    for (int64_t edge = 0; edge < f->loops.starts[f->loops.count]; edge++)
        if (f->bends[edge].sway > 0)
            return false;
    return true;
}

ife_status curve_contact_find(const figure *f, contact *result) {
    /* The sweep is not slowed by long edges whose boxes all overlap. */
    if (is_straight(f))
        return self_contact_find(&f->loops, result);
    search s = {.f = f, .result = result};
    s.trials_left = SPARE_TRIALS + TRIALS_AN_EDGE * loops_edge_count(&f->loops);
    bool found = false;
    for (int64_t k = 0; k < f->loops.count && !found; k++)
        found = loop_search(&s, f->loops.starts[k], loop_end(&f->loops, k));
    result->found = found;
    return s.trials_left < 0 ? IFE_BAD_INPUT : IFE_OK;
}
