/* Areas, means, energy and error norms, summed by grid rows in a fixed order. */
#ifndef MEASURE_INTEGRALS_H
#define MEASURE_INTEGRALS_H

#include "assembly/system.h"

typedef struct {
    double area, volume, perimeter;
    double integral; /* of u, over the volume */
} region_measures;

typedef struct {
    double volume, integral;
    double error_integral; /* of u - exact */
} component_measures;

/* Starts zeroed. */
typedef struct {
    region_measures *regions;
    component_measures *components;
    double energy;
    double norms[2][3]; /* L2, H1 and max, of the solution's error and of the interpolant's */
} function_integrals;

/* Replaces what `result` held. The norms are taken only with `errors`. The caller calls
 * integrals_free, after a failure too. */
ife_status integrals_measure(const linear_system *sys, const space_function *u, bool errors,
                             function_integrals *result, ife_error *error);
void integrals_free(function_integrals *integrals);

#endif
