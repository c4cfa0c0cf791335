/* Conjugate gradients, or plain refinement, against the residual in its difference form. */
#ifndef SOLVER_ITERATION_H
#define SOLVER_ITERATION_H

#include "solver/preconditioner.h"
#include "solver/solver.h"

enum { ITERATION_VECTORS = 4 }; /* allocated by a solve, the tail included */

/* As solver_solve, but for outcome->kind. After a failure u holds a partial answer. The
 * preconditioner may give way to its successor. */
ife_status iteration_solve(const grid_operator *a, preconditioner *inverse,
                           const solver_options *options, int64_t most_steps, const double *load,
                           double *u, double **tail, solver_outcome *outcome, ife_error *error);

#endif
