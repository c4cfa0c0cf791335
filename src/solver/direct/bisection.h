/* One step of nested dissection: a light separator along a grid line. */
#ifndef SOLVER_DIRECT_BISECTION_H
#define SOLVER_DIRECT_BISECTION_H

#include "solver/direct/quotient.h"

/* Regions of so many unknowns are not cut. A dense one is worth a call to LAPACK. */
enum { SPARSE_LEAF = 8, DENSE_LEAF = 24 };

/* Room for the work, with an entry for each vertex. Regions that share no edge may use it at once.
 */
typedef struct {
    const quotient_vertex *vertices;
    bool linear;     /* the element is */
    uint8_t *side;   /* by vertex; those of earlier separators stay marked as such */
    float *pull;     /* by vertex */
    int32_t *order;  /* the vertices; a region is a range of it */
    int32_t *spare;  /* by place in that order */
    uint8_t *chosen; /* likewise */
} bisection_room;

typedef struct {
    int32_t counts[3]; /* of vertices: in one half, in the other, and in their separator */
    int32_t weight;
    bool sparse;   /* plain cells of a linear element, which have no dense blocks */
    bool declined; /* it is left as it was, for minimum fill */
} bisection;

/* Sorts the region that starts at order[first] into those three, each in its former order. One that
 * is light, or nearly so and has no cut, is all separator. */
bisection bisect(const bisection_room *room, int32_t first, int32_t count);

#endif
