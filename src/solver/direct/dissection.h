/* Nested dissection: an order of elimination, and its tree. */
#ifndef SOLVER_DIRECT_DISSECTION_H
#define SOLVER_DIRECT_DISSECTION_H

#include "solver/direct/quotient.h"
#include "solver/subset.h"

/* A separator, a region that was not cut, or a part of one that minimum fill ordered. Its
 * unknowns are eliminated as one dense block. */
typedef struct {
    int32_t subtree, first, end; /* in the order: where its descendants start, and its own range */
    int32_t load;                /* unknowns, with its descendants' */
    int32_t parent;              /* or NO_PARENT */
    bool sparse;                 /* its subtree: see bisection.h */
} supernode;

typedef struct {
    quotient_graph graph;
    int32_t *order;    /* of the vertices */
    int32_t *position; /* of each vertex in that order */
    int32_t count;
    supernode *supernodes; /* in postorder */
} dissection;

/* Call dissection_free even after a failure. */
ife_status dissection_new(const grid_operator *a, dissection *d, ife_error *error);
void dissection_free(dissection *d);

/* The ranks of the free unknowns, in their order of elimination. `matrix` need only list them. The
 * caller frees the order. */
ife_status dissection_order(const grid_operator *a, const unknown_subset *set,
                            const sparse_matrix *matrix, int64_t **order, ife_error *error);

#endif
