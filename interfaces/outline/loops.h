/* Closed polygons, one after another in one array. */
#ifndef OUTLINE_LOOPS_H
#define OUTLINE_LOOPS_H

#include "common/plane.h"

/* Loop k has the vertices from starts[k] to before starts[k + 1], of which the last repeats the
 * first. Edge e runs from vertex e to vertex e + 1, and has some length. */
typedef struct {
    point *vertices;
    int64_t *starts; /* count + 1 of them */
    int64_t count;
} loop_list;

/* The index of the vertex that repeats the loop's first, and so the end of its edges. */
static inline int64_t loop_end(const loop_list *loops, int64_t k) {
    return loops->starts[k + 1] - 1;
}

static inline int64_t loops_edge_count(const loop_list *loops) {
    return loops->starts[loops->count] - loops->count;
}

#endif
