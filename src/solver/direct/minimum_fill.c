/* Eliminating a vertex joins its neighbours, of weight d, into a clique. If a part c of them is
 * known to be one already, it adds at most (d^2 - c^2) / 2 entries. This is the approximate fill of
 * Rothberg and Eisenstat, "Node selection strategies for bottom-up sparse matrix ordering" (1998).
 * It is taken over the root of the vertex's own weight, which did best in trials.
 *
 * SuiteSparse's AMD takes no weights, and so costs up to four times the operations where bodies
 * meet nodes and edges. The cliques are written out: vertices are few beside the unknowns. */
#include "solver/direct/minimum_fill.h"

#include "base/memory.h"

#include <math.h>

enum { ELIMINATED = -1 };

typedef struct {
    int32_t *neighbours; /* may include some that have been eliminated */
    int64_t listed, capacity;
    int64_t degree, clique; /* d and c */
    double score;
    int32_t rank; /* in the heap, or ELIMINATED */
    int64_t mark;
} candidate;

typedef struct {
    const weighted_graph *graph;
    candidate *vertices;
    int32_t *heap, waiting; /* the least score first */
    int64_t marks;          /* used so far */
} elimination_game;

static bool precedes(const elimination_game *g, int32_t a, int32_t b) {
    const double first = g->vertices[a].score, second = g->vertices[b].score;
    return first < second || (first == second && a < b);
}

static void heap_put(const elimination_game *g, int32_t rank, int32_t vertex) {
    g->heap[rank] = vertex;
    g->vertices[vertex].rank = rank;
}

/* Moves a vertex up or down from this rank, to where it belongs. */
static void heap_settle(const elimination_game *g, int32_t rank, int32_t vertex) {
    for (; rank > 0 && precedes(g, vertex, g->heap[(rank - 1) / 2]); rank = (rank - 1) / 2)
        heap_put(g, rank, g->heap[(rank - 1) / 2]);
    for (int32_t child = 2 * rank + 1; child < g->waiting; child = 2 * rank + 1) {
        if (child + 1 < g->waiting && precedes(g, g->heap[child + 1], g->heap[child]))
            child++;
        if (!precedes(g, g->heap[child], vertex))
            break;
        heap_put(g, rank, g->heap[child]);
        rank = child;
    }
    heap_put(g, rank, vertex);
}

static void score_update(const elimination_game *g, int32_t vertex) {
    candidate *v = &g->vertices[vertex];
    const int64_t fill = v->degree * v->degree - v->clique * v->clique;
    v->score = (double)fill / sqrt(g->graph->weight[vertex]);
    heap_settle(g, v->rank, vertex);
}

/* Drops those that have been eliminated, and gives the others a new mark. */
static void neighbours_mark(elimination_game *g, candidate *v) {
    g->marks++;
    int64_t kept = 0;
    for (int64_t k = 0; k < v->listed; k++) {
        candidate *other = &g->vertices[v->neighbours[k]];
        if (other->rank == ELIMINATED)
            continue;
        other->mark = g->marks;
        v->neighbours[kept++] = v->neighbours[k];
    }
    v->listed = kept;
}

static bool clique_join(elimination_game *g, const candidate *pivot, int32_t vertex) {
    candidate *v = &g->vertices[vertex];
    neighbours_mark(g, v);
    if (!ARRAY_RESERVE(v->neighbours, v->capacity, v->listed + pivot->listed))
        return false;
    for (int64_t k = 0; k < pivot->listed; k++) {
        const int32_t other = pivot->neighbours[k];
        if (other == vertex || g->vertices[other].mark == g->marks)
            continue;
        v->neighbours[v->listed++] = other;
        v->degree += g->graph->weight[other];
    }
    return true;
}

static bool vertex_eliminate(elimination_game *g, int32_t vertex) {
    candidate *pivot = &g->vertices[vertex];
    pivot->rank = ELIMINATED;
    neighbours_mark(g, pivot);
    for (int64_t k = 0; k < pivot->listed; k++) {
        const int32_t other = pivot->neighbours[k];
        if (other >= g->graph->count)
            continue;
        if (pivot->clique < pivot->degree && !clique_join(g, pivot, other))
            return false;
        g->vertices[other].degree -= g->graph->weight[vertex];
        g->vertices[other].clique = pivot->degree - g->graph->weight[other];
        score_update(g, other);
    }
    free(pivot->neighbours);
    pivot->neighbours = NULL;
    return true;
}

static bool vertex_enter(elimination_game *g, int32_t vertex) {
    const weighted_graph *graph = g->graph;
    candidate *v = &g->vertices[vertex];
    if (!ARRAY_RESERVE(v->neighbours, v->capacity, graph->start[vertex + 1] - graph->start[vertex]))
        return false;
    for (int64_t k = graph->start[vertex]; k < graph->start[vertex + 1]; k++) {
        const int32_t weight = graph->weight[graph->neighbours[k]];
        v->neighbours[v->listed++] = graph->neighbours[k];
        v->degree += weight;
        v->clique = weight > v->clique ? weight : v->clique;
    }
    v->rank = g->waiting++;
    score_update(g, vertex);
    return true;
}

bool minimum_fill_order(const weighted_graph *graph, int32_t *order) {
    elimination_game g = {.graph = graph,
                          .vertices = NEW(candidate, graph->total),
                          .heap = NEW(int32_t, graph->count)};
    bool going = g.vertices && g.heap;
    for (int32_t vertex = 0; going && vertex < graph->count; vertex++)
        going = vertex_enter(&g, vertex);
    for (int32_t k = 0; going && k < graph->count; k++) {
        order[k] = g.heap[0];
        g.waiting--;
        if (g.waiting > 0)
            heap_settle(&g, 0, g.heap[g.waiting]);
        going = vertex_eliminate(&g, order[k]);
    }
    for (int32_t vertex = 0; g.vertices && vertex < graph->count; vertex++)
        free(g.vertices[vertex].neighbours);
    free(g.vertices);
    free(g.heap);
    return going;
}
