/* Points at which two conductors touch: boundaries with a Dirichlet or a floating condition, or
 * two periodic copies of one. Between different potentials, the flux there is infinite. */
#ifndef MEASURE_TOUCHING_H
#define MEASURE_TOUCHING_H

#include "space/function.h"

/* The first floating surface that touches a periodic copy of itself, or NO_BOUNDARY. */
ife_status touching_own_copy(const geometry *geo, int32_t *which, ife_error *error);

/* Warns of the first such point between different potentials. Two sides that meet at a corner
 * count only as electrodes of a matrix, since a solve is often meant to have such a corner. */
ife_status advise_on_touching(const space_function *u, warning_list *warnings, ife_error *error);

#endif
