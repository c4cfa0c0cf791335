/* A region is cut in two along a grid line, as in George, "Nested dissection of a regular finite
 * element mesh" (1973). The edges that still join the halves are then covered by further vertices.
 */
#include "solver/direct/bisection.h"

#include <math.h>
#include <string.h>

enum { BELOW, ABOVE, SEPARATOR };

enum {
    /* Up to this weight, looking for a better cut takes longer than it could save. */
    LIGHT_REGION = 256,
    /* The middle line is as good as any if under this share of the weight straddles, and covering
     * adds under a quarter to the line's own weight. */
    PLAIN_SHARE = 16,
    COVER_SHARE = 4,
    /* A line must leave this share of the weight on each side, which bounds the depth. */
    LEAST_SHARE = 16,
    /* Where most of the weight straddles, minimum fill does better than lines if a cell has so
     * many vertices; or if a vertex has so many unknowns, in a region of up to so many vertices. */
    CROWDED_CELL = 5,
    HEAVY_VERTEX = 4,
    SMALL_REGION = 2000,
    IMPROVING_SWEEPS = 2
};

typedef struct {
    const bisection_room *room;
    int32_t *list, count;
    int32_t *spare;
    int32_t straddlers; /* listed in `spare` */
    int64_t weight, straddling;
    int32_t low[2], high[2];
    double centre[2];   /* of weight */
    int64_t weights[3]; /* of the sides in the present cut */
    uint8_t *chosen;    /* the sides in the best cut so far */
    double cost;        /* of that cut */
} region;

static void region_measure(region *r) {
    int32_t low[2] = {INT32_MAX, INT32_MAX}, high[2] = {0, 0}, straddlers = 0;
    int64_t weight = 0, moment[2] = {0, 0};
    for (int32_t k = 0; k < r->count; k++) {
        const quotient_vertex v = r->room->vertices[r->list[k]];
        weight += v.weight;
        if (v.straddles) {
            r->spare[straddlers++] = r->list[k];
            r->straddling += v.weight;
        }
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = v.place[axis] < low[axis] ? v.place[axis] : low[axis];
            high[axis] = v.place[axis] > high[axis] ? v.place[axis] : high[axis];
            moment[axis] += (int64_t)v.weight * v.place[axis];
        }
    }
    r->straddlers = straddlers;
    r->weight = weight;
    for (int axis = 0; axis < 2; axis++) {
        r->low[axis] = low[axis];
        r->high[axis] = high[axis];
        r->centre[axis] = (double)moment[axis] / (double)weight;
    }
}

static int32_t neighbours_weight(const region *r, const quotient_vertex *v, uint8_t side) {
    int32_t weight = 0;
    for (int32_t k = 0; k < v->degree; k++) {
        const int32_t other = v->neighbours[k];
        weight += (r->room->side[other] == side) * r->room->vertices[other].weight;
    }
    return weight;
}

static void vertex_move(region *r, int32_t index, uint8_t side) {
    r->weights[r->room->side[index]] -= r->room->vertices[index].weight;
    r->weights[side] += r->room->vertices[index].weight;
    r->room->side[index] = side;
}

static void neighbours_separate(region *r, const quotient_vertex *v, uint8_t side) {
    for (int32_t k = 0; k < v->degree; k++)
        if (r->room->side[v->neighbours[k]] == side)
            vertex_move(r, v->neighbours[k], SEPARATOR);
}

/* Of each edge between the halves, the separator takes the end with the greater pull: the weight
 * that the vertex would spare it, over its own. Both ends of any such edge straddle. */
static void edges_cover(region *r) {
    const quotient_vertex *vertices = r->room->vertices;
    const uint8_t *side = r->room->side;
    float *pull = r->room->pull;
    for (int32_t k = 0; k < r->straddlers; k++) {
        const int32_t index = r->spare[k];
        const quotient_vertex *v = &vertices[index];
        if (side[index] != SEPARATOR)
            pull[index] = (float)neighbours_weight(r, v, !side[index]) / (float)v->weight;
    }
    for (int32_t k = 0; k < r->straddlers; k++) {
        const int32_t index = r->spare[k];
        const quotient_vertex *v = &vertices[index];
        if (side[index] != BELOW || pull[index] == 0)
            continue;
        for (int32_t e = 0; e < v->degree && side[index] == BELOW; e++)
            if (side[v->neighbours[e]] == ABOVE && pull[v->neighbours[e]] <= pull[index])
                vertex_move(r, index, SEPARATOR);
        if (side[index] == BELOW)
            neighbours_separate(r, v, ABOVE);
    }
}

/* A separator vertex joins one half if its neighbours in the other, which replace it, are lighter.
 * Returns whether any did. */
static bool separator_improve(region *r) {
    const int64_t before = r->weights[SEPARATOR];
    for (int32_t k = 0; k < r->straddlers; k++) {
        const int32_t index = r->spare[k];
        if (r->room->side[index] != SEPARATOR)
            continue;
        const quotient_vertex *v = &r->room->vertices[index];
        const int32_t below = neighbours_weight(r, v, BELOW),
                      above = neighbours_weight(r, v, ABOVE);
        if (below >= v->weight && above >= v->weight)
            continue;
        const uint8_t lighter = below < above ? BELOW : ABOVE;
        vertex_move(r, index, !lighter);
        neighbours_separate(r, v, lighter);
    }
    return r->weights[SEPARATOR] < before;
}

/* Completes the present cut, and keeps it if it is the best so far. Its cost is the separator's
 * weight over the harmonic mean of the halves'. */
static void cut_judge(region *r) {
    edges_cover(r);
    int sweeps = 0;
    while (sweeps < IMPROVING_SWEEPS && separator_improve(r))
        sweeps++;
    const int64_t *weights = r->weights, least = r->weight / LEAST_SHARE;
    if (weights[BELOW] <= least || weights[ABOVE] <= least)
        return;
    const double cost =
        (double)weights[SEPARATOR] * (1 / (double)weights[BELOW] + 1 / (double)weights[ABOVE]);
    if (cost >= r->cost)
        return;
    r->cost = cost;
    const uint8_t *restrict side = r->room->side;
    uint8_t *restrict chosen = r->chosen;
    for (int32_t k = 0; k < r->count; k++)
        chosen[k] = side[r->list[k]];
}

/* The grid line that is `offset` lines from the one nearest the centre. Returns whether it needed
 * little covering. */
static bool line_try(region *r, int axis, int32_t offset) {
    const int32_t line = 2 * ((int32_t)lround(r->centre[axis] / 2) + offset);
    if (line <= r->low[axis] || line >= r->high[axis])
        return false;
    const quotient_vertex *vertices = r->room->vertices;
    uint8_t *restrict side = r->room->side;
    int64_t below = 0, above = 0;
    for (int32_t k = 0; k < r->count; k++) {
        const quotient_vertex *v = &vertices[r->list[k]];
        const int32_t place = v->place[axis];
        below += place < line ? v->weight : 0;
        above += place > line ? v->weight : 0;
        side[r->list[k]] = place < line ? BELOW : place > line ? ABOVE : SEPARATOR;
    }
    r->weights[BELOW] = below;
    r->weights[ABOVE] = above;
    r->weights[SEPARATOR] = r->weight - below - above;
    const int64_t on_line = r->weights[SEPARATOR];
    cut_judge(r);
    return COVER_SHARE * (r->weights[SEPARATOR] - on_line) < on_line;
}

static bool lines_serve(const region *r) {
    const int64_t columns = (r->high[0] - r->low[0]) / 2 + 1,
                  rows = (r->high[1] - r->low[1]) / 2 + 1;
    const bool crowded = r->count >= CROWDED_CELL * columns * rows;
    const bool heavy = r->count <= SMALL_REGION && r->weight >= (int64_t)HEAVY_VERTEX * r->count;
    return 2 * r->straddling < r->weight || !(crowded || heavy);
}

static void cuts_try(region *r) {
    const int longer = r->high[1] - r->low[1] > r->high[0] - r->low[0];
    const bool clean = line_try(r, longer, 0);
    if (isfinite(r->cost) && clean && PLAIN_SHARE * r->straddling < r->weight)
        return;
    line_try(r, !longer, 0);
    if (isfinite(r->cost) && r->weight <= LIGHT_REGION)
        return;
    for (int axis = 0; axis < 2; axis++) {
        const int32_t step = 1 + (r->high[axis] - r->low[axis]) / 32; /* a 16th of the width */
        line_try(r, axis, -step);
        line_try(r, axis, step);
    }
}

/* The first half closes up in place. The other goes through `spare` from its start, and the
 * separator from its end. */
static void region_sort(const region *r, int32_t counts[3]) {
    uint8_t *restrict side = r->room->side;
    int32_t *restrict list = r->list, *restrict spare = r->spare;
    const int32_t count = r->count;
    int32_t below = 0, above = 0, separator = 0;
    for (int32_t k = 0; k < count; k++) {
        const int32_t index = list[k];
        if (r->chosen[k] == BELOW) {
            list[below++] = index;
        } else if (r->chosen[k] == ABOVE) {
            spare[above++] = index;
        } else {
            separator++;
            spare[count - separator] = index;
            side[index] = SEPARATOR;
        }
    }
    memcpy(list + below, spare, (size_t)above * sizeof *list);
    for (int32_t k = 0; k < separator; k++)
        list[below + above + k] = spare[count - 1 - k];
    counts[BELOW] = below;
    counts[ABOVE] = above;
    counts[SEPARATOR] = separator;
}

bisection bisect(const bisection_room *room, int32_t first, int32_t count) {
    region r = {.room = room,
                .list = room->order + first,
                .count = count,
                .spare = room->spare + first,
                .chosen = room->chosen + first,
                .cost = INFINITY};
    region_measure(&r);
    bisection result = {.counts = {[SEPARATOR] = count},
                        .weight = (int32_t)r.weight,
                        .sparse = r.straddling == 0 && room->linear};
    if (r.weight <= (result.sparse ? SPARSE_LEAF : DENSE_LEAF) || count == 1)
        return result;
    if (lines_serve(&r))
        cuts_try(&r);
    if (isfinite(r.cost))
        region_sort(&r, result.counts);
    else
        result.declined = r.weight > 2 * DENSE_LEAF;
    return result;
}
