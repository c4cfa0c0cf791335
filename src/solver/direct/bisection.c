/* A region is cut in two along a grid line, or along a front of a breadth-first search where lines
 * do not serve. The edges that still join the halves are then covered by separator vertices. Both
 * cuts are George's: "Nested dissection of a regular finite element mesh" (1973), and with Liu "An
 * automatic nested dissection algorithm for irregular finite element problems" (1978). */
#include "solver/direct/bisection.h"

#include <math.h>
#include <string.h>

enum { BELOW, ABOVE, SEPARATOR, UNSEEN };

enum {
    /* Regions of so many unknowns are not cut. A dense one is worth a call to LAPACK. */
    SPARSE_LEAF = 8,
    DENSE_LEAF = 24,
    /* Up to this weight, looking for a better cut takes longer than it could save. */
    LIGHT_REGION = 256,
    /* Where under this share of the weight straddles, the middle line is as good as any. */
    PLAIN_SHARE = 16,
    /* A line must leave this share of the weight on each side, which bounds the depth. */
    LEAST_SHARE = 16,
    /* A search does not pass through a vertex with more neighbours, such as a floating conductor's
     * potential: its whole surface would be one front. */
    HUB_DEGREE = 64,
    IMPROVING_SWEEPS = 2
};

typedef struct {
    const bisection_room *room;
    int32_t *list, count;
    int32_t *spare;
    uint8_t *chosen; /* the sides in the best cut so far */
    double cost;     /* of that cut */
    int64_t weight, straddling;
    int32_t low[2], high[2];
    double centre[2]; /* of weight */
} region;

static void region_measure(region *r) {
    int64_t moment[2] = {0, 0};
    for (int32_t k = 0; k < r->count; k++) {
        const quotient_vertex *v = &r->room->vertices[r->list[k]];
        r->weight += v->weight;
        r->straddling += v->straddles ? v->weight : 0;
        for (int axis = 0; axis < 2; axis++) {
            r->low[axis] = v->place[axis] < r->low[axis] ? v->place[axis] : r->low[axis];
            r->high[axis] = v->place[axis] > r->high[axis] ? v->place[axis] : r->high[axis];
            moment[axis] += (int64_t)v->weight * v->place[axis];
        }
    }
    for (int axis = 0; axis < 2; axis++)
        r->centre[axis] = (double)moment[axis] / (double)r->weight;
}

static int32_t neighbours_weight(const region *r, const quotient_vertex *v, uint8_t side) {
    int32_t weight = 0;
    for (int32_t k = 0; k < v->degree; k++)
        if (r->room->side[v->neighbours[k]] == side)
            weight += r->room->vertices[v->neighbours[k]].weight;
    return weight;
}

/* Of each edge between the halves, the separator takes the end with the greater pull: the weight
 * that the vertex would spare it, over its own. Only `straddlers` have such edges across a line. */
static void edges_cover(const region *r, bool straddlers) {
    const quotient_vertex *vertices = r->room->vertices;
    uint8_t *side = r->room->side;
    float *pull = r->room->pull;
    for (int32_t k = 0; k < r->count; k++) {
        const int32_t index = r->list[k];
        const quotient_vertex *v = &vertices[index];
        if (side[index] != SEPARATOR && (v->straddles || !straddlers))
            pull[index] = (float)neighbours_weight(r, v, !side[index]) / (float)v->weight;
    }
    for (int32_t k = 0; k < r->count; k++) {
        const int32_t index = r->list[k];
        const quotient_vertex *v = &vertices[index];
        if (side[index] != BELOW || (straddlers && !v->straddles) || pull[index] == 0)
            continue;
        for (int32_t e = 0; e < v->degree && side[index] == BELOW; e++)
            if (side[v->neighbours[e]] == ABOVE && pull[v->neighbours[e]] <= pull[index])
                side[index] = SEPARATOR;
        for (int32_t e = 0; e < v->degree && side[index] == BELOW; e++)
            if (side[v->neighbours[e]] == ABOVE)
                side[v->neighbours[e]] = SEPARATOR;
    }
}

/* A separator vertex joins one half if its neighbours in the other, which replace it, are lighter.
 */
static void separator_improve(const region *r, bool straddlers) {
    uint8_t *side = r->room->side;
    for (int32_t k = 0; k < r->count; k++) {
        const quotient_vertex *v = &r->room->vertices[r->list[k]];
        if (side[r->list[k]] != SEPARATOR || (straddlers && !v->straddles))
            continue;
        const int32_t below = neighbours_weight(r, v, BELOW),
                      above = neighbours_weight(r, v, ABOVE);
        if (below >= v->weight && above >= v->weight)
            continue;
        const uint8_t lighter = below < above ? BELOW : ABOVE;
        side[r->list[k]] = !lighter;
        for (int32_t e = 0; e < v->degree; e++)
            if (side[v->neighbours[e]] == lighter)
                side[v->neighbours[e]] = SEPARATOR;
    }
}

/* Completes the cut that the sides describe, and keeps it if it is the best so far. Its cost is the
 * separator's weight over the harmonic mean of the halves'. */
static void cut_judge(region *r, bool along_line) {
    if (!along_line || r->straddling > 0) {
        edges_cover(r, along_line);
        for (int sweep = 0; sweep < IMPROVING_SWEEPS; sweep++)
            separator_improve(r, along_line);
    }
    int64_t weights[3] = {0};
    for (int32_t k = 0; k < r->count; k++)
        weights[r->room->side[r->list[k]]] += r->room->vertices[r->list[k]].weight;
    const int64_t lighter = weights[BELOW] < weights[ABOVE] ? weights[BELOW] : weights[ABOVE];
    if (lighter == 0 || (along_line && LEAST_SHARE * lighter < r->weight))
        return;
    const double cost =
        (double)weights[SEPARATOR] * (1 / (double)weights[BELOW] + 1 / (double)weights[ABOVE]);
    if (cost >= r->cost)
        return;
    r->cost = cost;
    for (int32_t k = 0; k < r->count; k++)
        r->chosen[k] = r->room->side[r->list[k]];
}

/* The grid line that is `offset` lines from the one nearest the centre. */
static void line_try(region *r, int axis, int32_t offset) {
    const int32_t line = 2 * ((int32_t)lround(r->centre[axis] / 2) + offset);
    if (line <= r->low[axis] || line >= r->high[axis])
        return;
    for (int32_t k = 0; k < r->count; k++) {
        const int32_t place = r->room->vertices[r->list[k]].place[axis];
        r->room->side[r->list[k]] = place < line ? BELOW : place > line ? ABOVE : SEPARATOR;
    }
    cut_judge(r, true);
}

/* Lists the region in `spare`, breadth first from `start`, and then its other components likewise.
 * Returns the last vertex of the first component. */
static int32_t search_run(const region *r, int32_t start) {
    uint8_t *side = r->room->side;
    for (int32_t k = 0; k < r->count; k++)
        side[r->list[k]] = UNSEEN;
    int32_t farthest = -1;
    for (int32_t head = 0, tail = 0, seed = 0; head < r->count; head++) {
        if (head == tail) {
            if (head > 0 && farthest < 0)
                farthest = r->spare[head - 1];
            while (side[start] != UNSEEN)
                start = r->list[seed++];
            side[start] = BELOW;
            r->spare[tail++] = start;
        }
        const quotient_vertex *v = &r->room->vertices[r->spare[head]];
        for (int32_t e = 0; e < v->degree && v->degree <= HUB_DEGREE; e++)
            if (side[v->neighbours[e]] == UNSEEN) {
                side[v->neighbours[e]] = BELOW;
                r->spare[tail++] = v->neighbours[e];
            }
    }
    return farthest < 0 ? r->spare[r->count - 1] : farthest;
}

/* The cut after this share of the weight, in the order of the last search. */
static void front_try(region *r, double share) {
    int64_t passed = 0;
    for (int32_t k = 0; k < r->count; k++) {
        r->room->side[r->spare[k]] = (double)passed < share * (double)r->weight ? BELOW : ABOVE;
        passed += r->room->vertices[r->spare[k]].weight;
    }
    cut_judge(r, false);
}

static void cuts_try(region *r) {
    const int longer = r->high[1] - r->low[1] > r->high[0] - r->low[0];
    line_try(r, longer, 0);
    if (isfinite(r->cost) && PLAIN_SHARE * r->straddling < r->weight)
        return;
    line_try(r, !longer, 0);
    if (isfinite(r->cost) && r->weight <= LIGHT_REGION)
        return;
    for (int axis = 0; axis < 2; axis++) {
        const int32_t step = 1 + (r->high[axis] - r->low[axis]) / 32; /* a 16th of the width */
        line_try(r, axis, -step);
        line_try(r, axis, step);
    }
    if (isfinite(r->cost) && 2 * r->straddling < r->weight)
        return;
    static const double shares[] = {0.5, 0.4, 0.6};
    int32_t start = search_run(r, r->list[0]);
    for (int end = 0; end < 2; end++) {
        start = search_run(r, start);
        for (size_t k = 0; k < sizeof shares / sizeof *shares; k++)
            front_try(r, shares[k]);
    }
}

static void region_sort(const region *r, int32_t counts[3]) {
    counts[BELOW] = counts[ABOVE] = counts[SEPARATOR] = 0;
    for (int32_t k = 0; k < r->count; k++)
        counts[r->chosen[k]]++;
    int32_t next[3] = {0, counts[BELOW], counts[BELOW] + counts[ABOVE]};
    for (int32_t k = 0; k < r->count; k++) {
        r->room->side[r->list[k]] = r->chosen[k];
        r->spare[next[r->chosen[k]]++] = r->list[k];
    }
    memcpy(r->list, r->spare, (size_t)r->count * sizeof *r->list);
}

bisection bisect(const bisection_room *room, int32_t first, int32_t count) {
    region r = {.room = room,
                .list = room->order + first,
                .count = count,
                .spare = room->spare + first,
                .chosen = room->chosen + first,
                .cost = INFINITY,
                .low = {INT32_MAX, INT32_MAX}};
    region_measure(&r);
    bisection result = {.counts = {[SEPARATOR] = count},
                        .weight = (int32_t)r.weight,
                        .sparse = r.straddling == 0 && room->linear};
    if (r.weight > (result.sparse ? SPARSE_LEAF : DENSE_LEAF) && count > 1)
        cuts_try(&r);
    if (isfinite(r.cost))
        region_sort(&r, result.counts);
    return result;
}
