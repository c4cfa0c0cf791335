/* The steps that every driver shares: one matrix and one prepared solver, any number of loads. */
#ifndef DRIVERS_SOLVING_H
#define DRIVERS_SOLVING_H

#include "drivers/solution.h"
#include "measure/flux.h"

typedef struct {
    ife_solution *solution;
    linear_solver *solver;
    double clock; /* when the last phase ended */
} solving;

/* Sets the load, and calls solving_solve, once for each column of what it computes. The last
 * solution is the one that is reported. */
typedef ife_status (*driver)(solving *job, ife_error *error);

ife_status drive_solve(solving *job, ife_error *error);
ife_status drive_homogenize(solving *job, ife_error *error);
ife_status drive_conductance(solving *job, ife_error *error);

/* Solves for the solution's load, into its function, and measures the fluxes. `rise` may be NULL.
 */
ife_status solving_solve(solving *job, const double rise[2], corner_rule corners, ife_error *error);

/* On a solution that has its space: assembles, runs the driver for the model's purpose, and takes
 * the measures. */
ife_status solution_compute(ife_solution *s, ife_error *error);

/* Adds the warnings that are worth giving only of a final result. */
ife_status solution_advise(ife_solution *s, ife_error *error);

#endif
