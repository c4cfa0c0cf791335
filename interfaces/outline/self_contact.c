/* Shamos and Hoey's sweep, in the order of (x, y). Edge e runs from vertex e to the next. */
#include "outline/self_contact.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const point *vertices;
    int32_t *next, *previous; /* round each loop, passing over the vertex that repeats its first */
    int32_t *heap, waiting;   /* vertices that the sweep has yet to reach, the earliest on top */
    /* The edges across the sweep line, from below. Those from the rank `split` up are kept at the
     * array's far end, so that a change near the last one moves few. */
    int32_t *edges, active, split, capacity;
    contact latest;
} sweep;

int side_of(point a, point b, point c) {
    const double left = (b.x - a.x) * (c.y - a.y), right = (b.y - a.y) * (c.x - a.x);
    const double doubt = 2 * DBL_EPSILON * (fabs(left) + fabs(right));
    return (left - right > doubt) - (right - left > doubt);
}

bool edges_cross(point a, point b, point c, point d, point *place) {
    if (side_of(a, b, c) * side_of(a, b, d) >= 0 || side_of(c, d, a) * side_of(c, d, b) >= 0)
        return false;
    const double t = cross(minus(c, a), minus(d, c)) / cross(minus(b, a), minus(d, c));
    *place = between(a, b, t);
    return true;
}

static int32_t after(const sweep *s, int32_t v) {
    return s->next[v];
}

static int32_t before(const sweep *s, int32_t v) {
    return s->previous[v];
}

static bool earlier(const sweep *s, int32_t v, int32_t w) {
    const point a = s->vertices[v], b = s->vertices[w];
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

static void heap_push(sweep *s, int32_t v) {
    int32_t i = s->waiting++;
    for (; i > 0 && earlier(s, v, s->heap[(i - 1) / 2]); i = (i - 1) / 2)
        s->heap[i] = s->heap[(i - 1) / 2];
    s->heap[i] = v;
}

static int32_t heap_pop(sweep *s) {
    const int32_t top = s->heap[0], last = s->heap[--s->waiting];
    int32_t i = 0;
    for (int32_t child = 1; child < s->waiting; i = child, child = 2 * i + 1) {
        child += child + 1 < s->waiting && earlier(s, s->heap[child + 1], s->heap[child]);
        if (!earlier(s, s->heap[child], last))
            break;
        s->heap[i] = s->heap[child];
    }
    s->heap[i] = last;
    return top;
}

/* 1 when the point is above the edge, -1 below, 0 on it. */
static int height(const sweep *s, int32_t edge, point p) {
    const int32_t end = after(s, edge);
    const int side = side_of(s->vertices[edge], s->vertices[end], p);
    return earlier(s, edge, end) ? side : -side;
}

static int32_t *edge_slot(const sweep *s, int32_t rank) {
    return &s->edges[rank < s->split ? rank : rank + s->capacity - s->active];
}

static int32_t edge_at(const sweep *s, int32_t rank) {
    return *edge_slot(s, rank);
}

static void split_move(sweep *s, int32_t rank) {
    int32_t *lower = s->edges, *upper = s->edges + s->capacity - s->active;
    if (rank < s->split)
        memmove(upper + rank, lower + rank, (size_t)(s->split - rank) * sizeof *lower);
    else
        memmove(lower + s->split, upper + s->split, (size_t)(rank - s->split) * sizeof *lower);
    s->split = rank;
}

/* The rank of the lowest active edge that is not below the point. */
static int32_t rank_of(const sweep *s, point p) {
    int32_t low = 0, high = s->active;
    while (low < high) {
        const int32_t middle = low + (high - low) / 2;
        if (height(s, edge_at(s, middle), p) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Whether the active edge of this rank crosses the one below it. */
static bool neighbours_cross(sweep *s, int32_t rank) {
    if (rank < 1 || rank >= s->active)
        return false;
    const int32_t e = edge_at(s, rank - 1), f = edge_at(s, rank);
    const point *v = s->vertices;
    s->latest.edges[0] = e;
    s->latest.edges[1] = f;
    return edges_cross(v[e], v[after(s, e)], v[f], v[after(s, f)], &s->latest.place);
}

/* Swaps the edges that end at v for those that start there. True at a contact. */
static bool sweep_pass(sweep *s, int32_t v) {
    const int32_t previous = before(s, v), next = after(s, v);
    const point p = s->vertices[v];
    int32_t starting[2], starts = 0, ends = 0;
    if (earlier(s, v, previous))
        starting[starts++] = previous;
    if (earlier(s, v, next))
        starting[starts++] = v;
    const int32_t rank = rank_of(s, p);
    for (; rank + ends < s->active && height(s, edge_at(s, rank + ends), p) == 0; ends++)
        if (edge_at(s, rank + ends) != v && edge_at(s, rank + ends) != previous) {
            s->latest.edges[1] = edge_at(s, rank + ends);
            return true;
        }
    const int order = starts == 2 ? height(s, previous, s->vertices[next]) : 1;
    if (starts + ends != 2 || order == 0)
        return true;
    if (starts == 1) {
        *edge_slot(s, rank) = starting[0];
    } else {
        split_move(s, rank);
        s->active += starts - ends;
        for (int32_t k = 0; k < starts; k++)
            s->edges[s->split++] = starting[order > 0 ? k : 1 - k];
    }
    /* A vertex that both its neighbours precede is queued by only one of them. */
    if (earlier(s, v, next))
        heap_push(s, next);
    if (earlier(s, v, previous) && earlier(s, previous, before(s, previous)))
        heap_push(s, previous);
    return neighbours_cross(s, rank) || neighbours_cross(s, rank + starts);
}

static bool sweep_run(sweep *s) {
    while (s->waiting > 0) {
        const int32_t v = heap_pop(s);
        const bool repeated = s->waiting > 0 && !earlier(s, v, s->heap[0]);
        s->latest =
            (contact){.place = s->vertices[v], .edges = {v, repeated ? s->heap[0] : before(s, v)}};
        if (repeated || sweep_pass(s, v))
            return true;
    }
    return false;
}

/* Links a loop's vertices, and queues those that come before both their neighbours. */
static void loop_enter(sweep *s, int32_t first, int32_t end) {
    for (int32_t v = first; v < end; v++) {
        s->next[v] = v + 1 < end ? v + 1 : first;
        s->previous[v] = v > first ? v - 1 : end - 1;
        if (earlier(s, v, before(s, v)) && earlier(s, v, after(s, v)))
            heap_push(s, v);
    }
}

ife_status self_contact_find(const loop_list *loops, contact *result) {
    const size_t count = (size_t)loops->starts[loops->count];
    int32_t *room = calloc(count, 4 * sizeof *room);
    if (!room)
        return IFE_NO_MEMORY;
    sweep s = {.vertices = loops->vertices,
               .next = room,
               .previous = room + count,
               .heap = room + 2 * count,
               .edges = room + 3 * count,
               .capacity = (int32_t)count};
    for (int64_t k = 0; k < loops->count; k++)
        loop_enter(&s, (int32_t)loops->starts[k], (int32_t)loop_end(loops, k));
    const bool found = sweep_run(&s);
    *result = s.latest;
    result->found = found;
    free(room);
    return IFE_OK;
}
