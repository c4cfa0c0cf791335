/* The order is that of minimum fill. The supernodes are then read off its elimination tree, as Liu
 * describes in "The role of elimination trees in sparse factorization" (1990). */
#include "solver/direct/greedy.h"

#include "base/status.h"
#include "base/task_tree.h"
#include "solver/direct/bisection.h"
#include "solver/direct/minimum_fill.h"

#include <string.h>

/* A parent joins its child's supernode while at most this share of its entries are needless zeros.
 */
static const double NEEDLESS_SHARE = 0.1;

/* A vertex, by its step in that order. */
typedef struct {
    int32_t vertex, weight;
    int32_t parent;
    int32_t seen;          /* 1 more than the last row that reached it */
    int32_t below;         /* unknowns in its column of L, after its own */
    int32_t count, load;   /* vertices and unknowns of its subtree */
    int32_t heir;          /* 1 more than the child with the longest column */
    int32_t end, unfilled; /* in the postorder: of its subtree, and where the next child goes */
} step;

/* Its vertices are numbered in their first order, and then its neighbours. */
typedef struct {
    const dissection *d;
    int32_t first, count, total;
    int32_t *listed; /* those vertices, and those neighbours; each part ascends */
    int32_t *order;
    step *steps;
    int32_t *step_of; /* by number; afterwards by place in the postorder */
    arena pool;
} region_graph;

/* NULL unless the vertex is among listed[first, end). */
static const int32_t *listed_find(const region_graph *g, int64_t first, int64_t end,
                                  int32_t vertex) {
    return indices_find(g->listed + first, (int32_t)(end - first), vertex);
}

static bool vertices_list(region_graph *g) {
    const quotient_vertex *vertices = g->d->graph.vertices;
    const int32_t *own = g->d->order + g->first;
    int64_t edges = 0;
    for (int32_t k = 0; k < g->count; k++)
        edges += vertices[own[k]].degree;
    g->listed = ARENA_NEW(&g->pool, int32_t, g->count + edges);
    if (!g->listed)
        return false;
    memcpy(g->listed, own, (size_t)g->count * sizeof *own);
    int32_t *outer = g->listed + g->count, found = 0, distinct = 0;
    for (int32_t k = 0; k < g->count; k++)
        for (int32_t e = 0; e < vertices[own[k]].degree; e++)
            if (!listed_find(g, 0, g->count, vertices[own[k]].neighbours[e]))
                outer[found++] = vertices[own[k]].neighbours[e];
    indices_sort(outer, found);
    for (int32_t k = 0; k < found; k++)
        if (k == 0 || outer[k] != outer[distinct - 1])
            outer[distinct++] = outer[k];
    g->total = g->count + distinct;
    return true;
}

/* The neighbours keep their numbers as their steps. */
static bool order_find(region_graph *g) {
    const quotient_vertex *vertices = g->d->graph.vertices;
    int32_t *weight = ARENA_NEW(&g->pool, int32_t, g->total);
    int64_t *start = ARENA_NEW(&g->pool, int64_t, g->count + 1);
    g->order = ARENA_NEW(&g->pool, int32_t, g->total);
    if (!weight || !start || !g->order)
        return false;
    for (int32_t k = 0; k < g->total; k++) {
        weight[k] = vertices[g->listed[k]].weight;
        g->order[k] = k;
    }
    for (int32_t k = 0; k < g->count; k++)
        start[k + 1] = start[k] + vertices[g->listed[k]].degree;
    int32_t *neighbours = ARENA_NEW(&g->pool, int32_t, start[g->count]);
    if (!neighbours)
        return false;
    for (int32_t k = 0; k < g->count; k++)
        for (int32_t e = 0; e < vertices[g->listed[k]].degree; e++) {
            const int32_t other = vertices[g->listed[k]].neighbours[e];
            const int32_t *own = listed_find(g, 0, g->count, other);
            const int32_t *found = own ? own : listed_find(g, g->count, g->total, other);
            neighbours[start[k] + e] = (int32_t)(found - g->listed);
        }
    return minimum_fill_order(&(weighted_graph){g->count, g->total, weight, start, neighbours},
                              g->order);
}

/* Row k of L has entries on the paths from its earlier neighbours up to k. A row beyond the region
 * joins no trees. */
static void row_trace(const region_graph *g, int32_t row, const quotient_vertex *v) {
    step *steps = g->steps;
    for (int32_t e = 0; e < v->degree; e++) {
        const int32_t *neighbour = listed_find(g, 0, g->count, v->neighbours[e]);
        int32_t k = neighbour ? g->step_of[neighbour - g->listed] : NO_PARENT;
        for (; k != NO_PARENT && k < row && steps[k].seen != row + 1; k = steps[k].parent) {
            steps[k].seen = row + 1;
            steps[k].below += v->weight;
            if (steps[k].parent == NO_PARENT && row < g->count)
                steps[k].parent = row;
        }
    }
}

static void tree_find(const region_graph *g) {
    const quotient_vertex *vertices = g->d->graph.vertices;
    step *steps = g->steps;
    for (int32_t k = 0; k < g->count; k++) {
        const int32_t vertex = g->listed[g->order[k]];
        steps[k] = (step){.vertex = vertex, .weight = vertices[vertex].weight, .parent = NO_PARENT};
        g->step_of[g->order[k]] = k;
    }
    for (int32_t row = 0; row < g->total; row++)
        row_trace(g, row, &vertices[g->listed[g->order[row]]]);
    for (int32_t k = 0; k < g->count; k++) {
        steps[k].count++;
        steps[k].load += steps[k].weight;
        if (steps[k].parent == NO_PARENT)
            continue;
        step *parent = &steps[steps[k].parent];
        parent->count += steps[k].count;
        parent->load += steps[k].load;
        if (parent->heir == 0 || steps[k].below >= steps[parent->heir - 1].below)
            parent->heir = k + 1;
    }
}

/* Each heir comes just before its parent, and the other children fill the subtree from its start.
 */
static void postorder_find(const region_graph *g) {
    for (int32_t k = g->count - 1, unfilled = 0; k >= 0; k--) {
        step *own = &g->steps[k],
             *parent = own->parent == NO_PARENT ? NULL : &g->steps[own->parent];
        if (parent && parent->heir == k + 1) {
            own->end = parent->end - 1;
        } else {
            int32_t *next = parent ? &parent->unfilled : &unfilled;
            *next += own->count;
            own->end = *next;
        }
        own->unfilled = own->end - own->count;
        g->step_of[own->end - 1] = k;
        g->d->order[g->first + own->end - 1] = own->vertex;
        g->d->position[own->vertex] = g->first + own->end - 1;
    }
}

/* Where the supernode starts that ends with `top`: a light subtree whole, or else a line of heirs.
 */
static int32_t supernode_start(const region_graph *g, const step *top) {
    if (top->load <= DENSE_LEAF)
        return top->end - top->count;
    double size = top->weight, entries = size * (size + top->below), needless = 0;
    const step *lowest = top;
    while (lowest->heir > 0) {
        const step *heir = &g->steps[lowest->heir - 1];
        needless += heir->weight * (size + top->below - heir->below);
        size += heir->weight;
        entries += heir->weight * (size + top->below);
        if (size > DENSE_LEAF && needless > NEEDLESS_SHARE * entries)
            break;
        lowest = heir;
    }
    return lowest->end - 1;
}

static ife_status region_order(region_graph *g, supernode *ending, int32_t *made,
                               ife_error *error) {
    g->steps = ARENA_NEW(&g->pool, step, g->count);
    g->step_of = ARENA_NEW(&g->pool, int32_t, g->count);
    if (!g->steps || !g->step_of || !vertices_list(g) || !order_find(g))
        return FAIL_MEMORY(error);
    tree_find(g);
    postorder_find(g);
    for (int32_t end = g->count; end > 0; ++*made) {
        const step *top = &g->steps[g->step_of[end - 1]];
        const int32_t start = supernode_start(g, top);
        ending[g->first + end - 1] = (supernode){.subtree = g->first + end - top->count,
                                                 .first = g->first + start,
                                                 .end = g->first + end,
                                                 .load = top->load};
        end = start;
    }
    return IFE_OK;
}

ife_status greedy_order(const dissection *d, int32_t first, int32_t count, supernode *ending,
                        int32_t *made, ife_error *error) {
    region_graph g = {.d = d, .first = first, .count = count};
    const ife_status status = region_order(&g, ending, made, error);
    arena_free(&g.pool);
    return status;
}
