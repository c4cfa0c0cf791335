/* Nested dissection along grid lines. */
#ifndef SOLVER_DIRECT_DISSECTION_H
#define SOLVER_DIRECT_DISSECTION_H

#include "solver/subset.h"

/* The ranks of the free unknowns, in their order of elimination. `matrix` need only list them. The
 * caller frees the order. */
ife_status dissection_order(const grid_operator *a, const unknown_subset *set,
                            const sparse_matrix *matrix, int64_t **order, ife_error *error);

#endif
