/* Smoothing and transfer on the runs of a nodal level, each way in one pass over memory. */
#ifndef SOLVER_MULTIGRID_SWEEP_H
#define SOLVER_MULTIGRID_SWEEP_H

#include "solver/multigrid/transfer.h"
#include "solver/preconditioner.h"

/* The residual must be zero on this many rings around every stored row. A run's stencil can then be
 * used on the lines beside it, whatever rows they have. */
enum { SWEEP_RINGS = 2 };

/* Shared by all levels. */
typedef struct {
    int threads;
    int64_t pitch;
    double *lines;   /* a few for each thread */
    double *product; /* of each grid line */
} sweep_room;

/* One damped Jacobi sweep S, which is diagonal, and the transfer P. */
typedef struct {
    transfer transfer;
    double *stencil_scale; /* S under each stencil */
    double *site_scale;    /* S where stencils vary, and 0 elsewhere; NULL when none does */
} sweep_plan;

/* For the finest level. Call sweep_room_free even after a failure. */
ife_status sweep_room_new(const grid_operator *a, sweep_room *room, ife_error *error);
void sweep_room_free(sweep_room *room);

/* How many times more strongly a nodal operator's stencils couple along one axis than along the
 * other, on average. 1 when it has no runs. */
double stencils_anisotropy(const grid_operator *a);

/* Chooses the directions to coarsen, and the damping for what the coarse grid will miss. `last`
 * holds the widths of the last cells. Call sweep_plan_free even after a failure. */
ife_status sweep_plan_new(const grid_operator *a, const double last[2], sweep_plan *plan,
                          ife_error *error);
void sweep_plan_free(sweep_plan *plan);

/* coarse_r = P' (r - A S r), and 0 on the outline. r must be zero off the free unknowns. */
void sweep_down(const sweep_plan *plan, const sweep_room *room, const double *r, double *coarse_r);
/* z = w + S (r - A w), where w = S r + P coarse_z; but z means nothing on the rings. */
correction_size sweep_up(const sweep_plan *plan, const sweep_room *room, const double *r,
                         const double *coarse_z, double *z);

#endif
