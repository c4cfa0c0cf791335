/* What an ife_solution holds, and the steps that make one. */
#ifndef DRIVERS_SOLUTION_H
#define DRIVERS_SOLUTION_H

#include "assembly/system.h"
#include "solver/solver.h"

enum { QUANTITY_COUNT = IFE_REUSS_YY + 1 };

typedef struct {
    double area, volume, perimeter;
    double integral; /* of u, over the volume */
} region_measures;

struct ife_solution {
    model *model;
    warning_list warnings;
    reference_cell ref;
    geometry geo;
    space space;
    linear_system system;
    double *values;
    space_function u;
    /* When nothing fixes the level of u, errors are taken against `exact` less this, its mean. */
    double exact_level;
    solver_id solver;
    double quantities[QUANTITY_COUNT];
    region_measures *regions;
    double error_integral; /* of u - exact */
};

/* Makes a solution that has its model, geometry and space, and runs `rest` on it with the
 * problem's thread count. */
ife_status solution_run(const ife_problem *problem, model_purpose purpose,
                        ife_status (*rest)(ife_solution *s, void *user, ife_error *error),
                        void *user, ife_solution **result, ife_error *error);

void solution_announce(const ife_solution *s, const char *phase);

typedef struct {
    double out[SIDE_COUNT];
    double
        traffic; /* the sum of the sizes of what crosses the sides, against which to judge them */
} side_fluxes;

/* Conservative fluxes through the sides, from the residual of u + tail. */
ife_status fluxes_measure(const ife_solution *s, const double *tail, side_fluxes *fluxes,
                          ife_error *error);

/* Fills in the regions and the energy, and with `errors`, the six error norms. */
ife_status measures_take(ife_solution *s, bool errors, ife_error *error);

/* The Voigt and Reuss bounds. */
ife_status bounds_measure(ife_solution *s, ife_error *error);

/* Cut cells that no polynomial follows well. */
int64_t unresolved_count(const ife_solution *s);
/* Warnings about resolution, locking and hidden regions. */
ife_status advise_on_geometry(ife_solution *s, ife_error *error);
/* Warnings where `exact` does not satisfy the equation or the stated conditions. */
ife_status advise_on_exact(ife_solution *s, ife_error *error);

#endif
