/* A right-hand side of a system, with the values of its fixed unknowns. One system, and one solver
 * prepared for it, serves any number of them. */
#ifndef ASSEMBLY_LOAD_H
#define ASSEMBLY_LOAD_H

#include "assembly/system.h"

/* Integrals of the data, which say whether a component with no anchor can have a solution. */
typedef struct {
    double source;    /* of f, less the flux jumps */
    double inflow;    /* of Neumann data, and into floating surfaces */
    double magnitude; /* of the absolute values of all three */
    double volume;
} data_totals;

typedef struct {
    const linear_system *system;
    double *vector;
    double *local;   /* the blocks' own, each from its first_load */
    double *fixed;   /* as system->fixed */
    double *offsets; /* per component: taken from f, to close a floating one's balance */
    data_totals totals;
} system_load;

/* The load 0. The caller calls load_free, after a failure too. */
ife_status load_new(const linear_system *sys, system_load *load, ife_error *error);
void load_free(system_load *load);

/* Each of these three replaces the load. This one takes the model's data. */
ife_status load_set_data(system_load *load, warning_list *warnings, ife_error *error);
/* For a model without data: u rises by so much across the periodic sides. */
void load_set_rise(system_load *load, const double rise[2]);
/* For a model without data: u is 1 on one Dirichlet boundary. */
void load_set_electrode(system_load *load, int32_t electrode);

/* Puts the fixed unknowns' values into u. Where two conditions meet, it is the mean of theirs. */
void load_fix(const system_load *load, double *u);

#endif
