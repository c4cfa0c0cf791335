/* Operators whose free unknowns are all owned by bodies in one cell, so that no grid line helps. */
#ifndef TESTS_SOLVER_DIRECT_NETWORKS_H
#define TESTS_SOLVER_DIRECT_NETWORKS_H

#include "solver/operator.h"

typedef struct {
    int32_t nx, ny;  /* bodies, each coupled to its four neighbours */
    int32_t weight;  /* unknowns in each */
    int32_t gap;     /* no body of this column is coupled to the one before it; 0 for none */
    bool hub;        /* one more unknown is coupled to every body of the middle line */
    bool fixed;      /* every seventh unknown is */
    bool one_way;    /* rows list the bodies before them, but only some of those after them */
    double skew;     /* the size of an antisymmetric part */
    double diagonal; /* over the sum of the rest of its row; above 1 the matrix is definite */
} network_shape;

grid_operator network_new(network_shape shape);
void network_free(grid_operator *a);

#endif
