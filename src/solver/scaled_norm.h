/* Sizes of solutions and residuals that mean the same at any contrast and in any units. */
#ifndef SOLVER_SCALED_NORM_H
#define SOLVER_SCALED_NORM_H

#include "solver/operator.h"

/* The largest |r_i| / sum_j |a_ij|. */
double scaled_residual(const grid_operator *a, const double *r);

/* About the energy of u in the stencil rows, from a sample of them. */
double sampled_energy(const grid_operator *a, const double *u);

#endif
