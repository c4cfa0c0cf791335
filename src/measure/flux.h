/* Fluxes through the boundaries, as the residual tested with functions that are 1 on them. They sum
 * to the sources exactly, and converge as fast as the energy (Babuska and Miller, Int. J. Numer.
 * Methods Eng. 20, 1984). */
#ifndef MEASURE_FLUX_H
#define MEASURE_FLUX_H

#include "assembly/load.h"

/* An unknown where two Dirichlet sides meet has one reaction for both. */
typedef enum {
    CORNERS_BY_GRADIENT, /* each takes what the gradient says, and half of the rest */
    CORNERS_BY_HALVES    /* as their data share it, which keeps conductances symmetric */
} corner_rule;

/* What leaves through each boundary, from the residual of u + tail. `gross` is the sum of the sizes
 * of all that crosses them, against which to judge their balance. */
ife_status fluxes_measure(const system_load *load, const space_function *u, const double *tail,
                          corner_rule corners, double *leaving, double *gross, ife_error *error);

#endif
