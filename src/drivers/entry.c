/* The three calls that make a solution. */
#include "base/status.h"
#include "drivers/solving.h"

static ife_status compute(ife_solution *s, void *user, ife_error *error) {
    (void)user;
    TRY(solution_compute(s, error));
    return solution_advise(s, error);
}

static ife_status run(const ife_problem *problem, model_purpose purpose, ife_solution **solution,
                      ife_error *error) {
    return solution_run(problem, purpose, compute, NULL, solution, error);
}

ife_status ife_solve(const ife_problem *problem, ife_solution **solution, ife_error *error) {
    return run(problem, MODEL_AS_STATED, solution, error);
}

ife_status ife_homogenize(const ife_problem *problem, ife_solution **solution, ife_error *error) {
    return run(problem, MODEL_PERIODIC_CELL, solution, error);
}

ife_status ife_conductance(const ife_problem *problem, ife_solution **solution, ife_error *error) {
    return run(problem, MODEL_ELECTRODES, solution, error);
}
