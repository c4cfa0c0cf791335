/* Linear solves, prepared once for any number of right-hand sides. */
#ifndef SOLVER_SOLVER_H
#define SOLVER_SOLVER_H

#include "base/text.h"
#include "problem/model.h"
#include "solver/operator.h"

typedef struct {
    solver_id kind;
    double tolerance;
    ife_progress_fn progress; /* may be NULL */
    void *progress_user;
} solver_options;

typedef struct {
    solver_id kind; /* the one that gave the answer; never SOLVER_AUTO */
    int64_t iterations;
    double residual; /* recomputed from the answer */
} solver_outcome;

typedef struct linear_solver linear_solver;

/* What is known of a system before anything is allocated for it. */
typedef struct {
    int64_t nx, ny;
    int32_t slots, degree;
    int32_t entries; /* of the stencils of one site */
    bool nodal, symmetric;
} system_outline;

/* Refuses a solver that cannot take such a system, as IFE_BAD_INPUT. Otherwise gives about how
 * many bytes the leanest solver that `kind` allows will need, beyond the operator, load and u. */
ife_status solver_plan(const system_outline *outline, solver_id kind, double *bytes,
                       ife_error *error);

/* Uses the caller's OpenMP thread count. `a` and `warnings` must outlive the solver. */
ife_status solver_new(const grid_operator *a, const solver_options *options, warning_list *warnings,
                      linear_solver **solver, ife_error *error);

/* Solves A u = load. `u` arrives with the values of the fixed unknowns, and zero elsewhere.
 * The caller frees *tail: a last correction that is kept apart from u, where rounding would lose
 * it. The free rows' residuals of u + tail, tested with the function 1, sum to round-off, so
 * that boundary fluxes balance. A solve that fails, or does not converge, is an error. */
ife_status solver_solve(linear_solver *solver, const double *load, double *u, double **tail,
                        solver_outcome *outcome, ife_error *error);
void solver_free(linear_solver *solver);

#endif
