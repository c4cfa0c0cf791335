/* The length of each hole's outline and of each sheet, and the values that u takes along it. */
#ifndef MEASURE_SURFACES_H
#define MEASURE_SURFACES_H

#include "space/function.h"

/* On a Dirichlet or floating surface the values are those of its condition. */
typedef struct {
    double length;
    double weight, integral; /* of 1 and of u, over both sides of a sheet */
    ife_interval range;
} surface_measures;

/* `surfaces` has one for each boundary; the sides' are left at length zero. */
ife_status surfaces_measure(const space_function *u, surface_measures *surfaces, ife_error *error);

/* What a face with a Dirichlet or a floating condition states at a point of its cell. A formula may
 * be singular at a point that no quadrature visits; it is NaN there. */
double conductor_potential(const space_function *u, const band_cell *cell, const cell_face *face,
                           const double at[2]);

#endif
