/* The stored rows of a coarse operator. */
#ifndef SOLVER_MULTIGRID_GALERKIN_H
#define SOLVER_MULTIGRID_GALERKIN_H

#include "solver/multigrid/transfer.h"
#include "solver/subset.h"

/* Needs the coarse states and row_unknown, and the numbered set of those rows. */
ife_status galerkin_rows(const transfer *t, const unknown_subset *stored, grid_operator *coarse,
                         ife_error *error);

#endif
