/* The graph of an operator, with one vertex for the free unknowns that are coupled alike: those of
 * a node, an edge, a cell's interior or a body. Ordering it costs nothing per matrix entry. */
#ifndef SOLVER_DIRECT_QUOTIENT_H
#define SOLVER_DIRECT_QUOTIENT_H

#include "base/memory.h"
#include "solver/operator.h"

typedef struct {
    const int32_t *neighbours; /* ascending, without itself; each edge is listed at both ends */
    int32_t degree;
    int32_t first, weight; /* its unknowns are members[first] onwards */
    int32_t place[2];      /* in half cells, so that the even ones lie on grid lines */
    bool stored;           /* its rows are */
    bool straddles;        /* one of its edges crosses a grid line, or joins a body */
} quotient_vertex;

typedef struct {
    int32_t count;
    quotient_vertex *vertices;
    int32_t *members;
    arena edges;
} quotient_graph;

/* Call quotient_free even after a failure. */
ife_status quotient_new(const grid_operator *a, quotient_graph *graph, ife_error *error);
void quotient_free(quotient_graph *graph);

/* Ascending; quick on short lists. */
void indices_sort(int32_t *indices, int32_t count);
/* In an ascending list; NULL if it is not there. */
const int32_t *indices_find(const int32_t *indices, int32_t count, int32_t index);

#endif
