/* What an ife_solution holds, and the steps that make one. */
#ifndef DRIVERS_SOLUTION_H
#define DRIVERS_SOLUTION_H

#include "assembly/load.h"
#include "measure/feature_advice.h"
#include "measure/integrals.h"
#include "measure/surfaces.h"
#include "solver/solver.h"

enum { QUANTITY_COUNT = IFE_ACCURACY_REACHED + 1, ESTIMATED_COUNT = IFE_ESTIMATED_SURFACE + 1 };

/* Of a solve to an accuracy. */
typedef struct {
    double *errors[ESTIMATED_COUNT];
    int64_t counts[ESTIMATED_COUNT];
    char *shortfall;
} error_estimates;

struct ife_solution {
    model *stated; /* owned; NULL while another solution lends its model */
    model *model;  /* the same on this solution's own grid, which `accuracy` may have changed */
    warning_list warnings;
    arena pool;

    reference_cell ref;
    geometry geo;
    space space;
    linear_system system;
    system_load load;
    space_function u;
    /* The solutions for a tensor's or a matrix's other columns, if they are to be kept. */
    space_function *others;
    int32_t other_count;

    solver_id solver;
    double quantities[QUANTITY_COUNT];
    function_integrals integrals;
    double *fluxes;             /* per boundary */
    surface_measures *surfaces; /* per boundary */
    ife_reading *readings;      /* per probe */
    double (*read_at)[2];
    int32_t electrode_count;
    int32_t *electrodes;
    double *conductances; /* by rows */
    error_estimates estimates;
    feature_toll toll; /* of a plain solve */
};

/* With a copy of the model, and no results. NULL when out of memory. */
ife_solution *solution_new(const model *m);

/* Refuses a grid that would not fit in memory. */
ife_status solution_check_size(const model *m, const reference_cell *ref, ife_error *error);

/* Builds the geometry and the space. `tree` and `cores` may be NULL. */
ife_status solution_discretize(ife_solution *s, const refinement *tree, const core_plan *cores,
                               ife_error *error);

/* The same on the grid that the problem states. */
ife_status solution_discretize_as_stated(ife_solution *s, ife_error *error);

/* Makes a solution that has only its model. `element` replaces the default unless it is NULL. */
ife_status solution_open(const ife_problem *problem, model_purpose purpose, const char *element,
                         ife_solution **result, ife_error *error);

/* Makes a solution that has its model, geometry and space, as the problem states them, and runs
 * `rest` on it with the problem's thread count. */
ife_status solution_run(const ife_problem *problem, model_purpose purpose,
                        ife_status (*rest)(ife_solution *s, void *user, ife_error *error),
                        void *user, ife_solution **result, ife_error *error);

void solution_announce(const ife_solution *s, const char *phase);

/* The system on the free unknowns, with fixed values moved to the right-hand side. The caller
 * frees the matrix and *load. */
ife_status solution_system(const ife_solution *solution, sparse_matrix *matrix, double **load,
                           ife_error *error);

#endif
