/* An order of elimination for a graph with weights: always the vertex that seems to fill least. */
#ifndef SOLVER_DIRECT_MINIMUM_FILL_H
#define SOLVER_DIRECT_MINIMUM_FILL_H

#include <stdbool.h>
#include <stdint.h>

/* Vertices [0, count) are to be ordered. Those up to `total` come later, and only count in the
 * fill. */
typedef struct {
    int32_t count, total;
    const int32_t *weight;
    const int64_t *start; /* of the neighbours of each of the first */
    const int32_t *neighbours;
} weighted_graph;

/* False for want of memory. */
bool minimum_fill_order(const weighted_graph *graph, int32_t *order);

#endif
