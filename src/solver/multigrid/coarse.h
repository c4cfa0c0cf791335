/* The Galerkin operator P' A P of a transfer. It is nodal, and its stored rows have no fixed
 * column. */
#ifndef SOLVER_MULTIGRID_COARSE_H
#define SOLVER_MULTIGRID_COARSE_H

#include "solver/multigrid/transfer.h"
#include "solver/subset.h"

/* Call coarse_free even after a failure. */
ife_status coarse_new(const transfer *t, grid_operator *coarse, ife_error *error);
void coarse_free(grid_operator *coarse);

/* Its pattern and stencils, once it has its runs. */
ife_status coarse_stencils(const transfer *t, grid_operator *coarse, ife_error *error);
/* Its stored rows, once it has its states and row_unknown; `stored` is their numbered set. */
ife_status galerkin_rows(const transfer *t, const unknown_subset *stored, grid_operator *coarse,
                         ife_error *error);

#endif
