/* The cycles whose coarse levels follow the matrix. They cost a few times as much as the geometric
 * one on a smooth problem, and no more when jumps or interfaces are everywhere. */
#ifndef SOLVER_MULTIGRID_ALGEBRAIC_ALGEBRAIC_H
#define SOLVER_MULTIGRID_ALGEBRAIC_ALGEBRAIC_H

#include "solver/preconditioner.h"

/* What deals with the part of the error that the bilinear hats of the grid cannot represent. */
typedef enum {
    TOP_NONE,   /* the operator is itself one that dendy_takes */
    TOP_SWEEPS, /* over the cut cells of one that cut_sweep_takes */
    TOP_COLLAR, /* an exact solve; and sweeps on the runs of an element that is not nodal */
} algebraic_top;

typedef struct {
    algebraic_top top;
    /* How many of Dendy's grids to take, if the hats allow it. Only with none may there be a hub,
     * and do the hats have copies. */
    int grids;
    int sweeps; /* each way, under TOP_SWEEPS */
} algebraic_plan;

/* For a symmetric operator. The plan is changed to what the operator allowed. */
ife_status algebraic_new(const grid_operator *a, algebraic_plan *plan, preconditioner *inverse,
                         ife_error *error);

#endif
