/* Smoothing and transfer on the runs of a nodal level, each way in one pass over memory. */
#ifndef SOLVER_SWEEP_H
#define SOLVER_SWEEP_H

#include "solver/preconditioner.h"
#include "solver/transfer.h"

enum { SWEEPS = 2 }; /* of Jacobi's method, before the coarse correction and after it */

/* Shared by all levels. */
typedef struct {
    int strips;
    int64_t pitch;
    double *lines;   /* each strip's most recent lines of every stage */
    double *product; /* of each grid line */
} sweep_room;

typedef struct {
    transfer transfer;
    double weight[SWEEPS];
    double *scales; /* of varying stencils: 1 over the largest eigenvalue. The caller frees it. */
} sweep_plan;

/* The sweeps with these weights best damp the eigenvalues from `low` to 1. */
double chebyshev_weight(int sweep, int sweeps, double low);

/* For the finest level. Call sweep_room_free even after a failure. */
ife_status sweep_room_new(const grid_operator *a, sweep_room *room, ife_error *error);
void sweep_room_free(sweep_room *room);

/* Chooses the directions to coarsen, and the weights that damp what the coarse grid will miss.
 * `last` holds the widths of the last cells. */
ife_status sweep_plan_new(const grid_operator *a, const double last[2], sweep_plan *plan,
                          ife_error *error);

/* With S the sweeps: coarse_r = P' (r - A S r). r must be zero where runs meet fixed nodes. */
void sweep_down(const sweep_plan *plan, const sweep_room *room, const double *r, double *coarse_r);
/* z = S r + P coarse_z, swept again. S r is computed afresh, which beats storing it. */
correction_size sweep_up(const sweep_plan *plan, const sweep_room *room, const double *r,
                         const double *coarse_z, double *z);

#endif
