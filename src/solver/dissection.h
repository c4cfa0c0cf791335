/* Nested dissection along grid lines. */
#ifndef SOLVER_DISSECTION_H
#define SOLVER_DISSECTION_H

#include "solver/operator.h"

/* The rows of `matrix`, which comes from `a`, in their order of elimination. The caller frees it.
 */
ife_status dissection_order(const grid_operator *a, const sparse_matrix *matrix, int64_t **order,
                            ife_error *error);

#endif
