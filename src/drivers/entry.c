/* The three calls that make a solution. */
#include "base/status.h"
#include "base/team.h"
#include "drivers/adapt/adapt.h"
#include "drivers/adapt/start.h"
#include "drivers/solving.h"

#include <omp.h>

static ife_status compute(ife_solution **s, ife_error *error) {
    if ((*s)->model->accuracy > 0) {
        TRY(adapt_solve(s, error));
    } else {
        TRY(solution_discretize_as_stated(*s, error));
        TRY(solution_compute(*s, error));
    }
    return solution_advise(*s, error);
}

/* The degree that an accuracy calls for depends on the model, which depends on the element. */
static ife_status open_with_element(const ife_problem *problem, model_purpose purpose,
                                    ife_solution **s, ife_error *error) {
    TRY(solution_open(problem, purpose, NULL, s, error));
    const char *element = (*s)->model->accuracy > 0 ? start_element((*s)->model) : NULL;
    if (!element)
        return IFE_OK;
    ife_solution_free(*s);
    return solution_open(problem, purpose, element, s, error);
}

static ife_status run(const ife_problem *problem, model_purpose purpose, ife_solution **s,
                      ife_error *error) {
    const double start = omp_get_wtime();
    TRY(open_with_element(problem, purpose, s, error));
    const team_settings callers = team_enter((*s)->model->threads);
    const ife_status status = compute(s, error);
    team_leave(callers);
    (*s)->quantities[IFE_SECONDS_TOTAL] = omp_get_wtime() - start;
    if (status != IFE_OK) {
        ife_solution_free(*s);
        *s = NULL;
    }
    return status;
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
