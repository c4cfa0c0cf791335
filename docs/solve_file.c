/* Solves a problem file on 160 cells a side, and prints its error and one value. */
#include <ife/ife.h>
#include <stdio.h>

int main(int argc, char **argv) {
    ife_context *context = NULL;
    ife_problem *problem = NULL;
    ife_solution *solution = NULL;
    ife_error error;
    double x = 0.25, y = 0.1, u = 0;
    const bool failed =
        ife_context_new(&context, &error) ||
        ife_problem_load(context, argc > 1 ? argv[1] : "circle.ini", &problem, &error) ||
        ife_problem_set(problem, "domain", "cells", "160", &error) ||
        ife_solve(problem, &solution, &error) ||
        ife_solution_evaluate(solution, 1, &x, &y, &u, NULL, NULL, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("L2 error %g\nu(%g, %g) = %g\n", ife_solution_get(solution, IFE_ERROR_L2), x, y, u);
    ife_solution_free(solution);
    ife_problem_free(problem);
    ife_context_free(context);
    return failed;
}
