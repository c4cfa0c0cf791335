/* A symmetric matrix as a network of conductances w, with a leak to the ground at each node:
 *     (A u)_i = leak_i u_i + sum_j w_ij (u_i - u_j).
 * Both may be negative. They are rounded to single precision, but the diagonal is their sum in
 * double precision. So rounding changes each conductance a little, and grounds no stiff body. */
#ifndef SOLVER_MULTIGRID_ALGEBRAIC_NETWORK_H
#define SOLVER_MULTIGRID_ALGEBRAIC_NETWORK_H

#include "solver/multigrid/algebraic/compact.h"

/* Starts zeroed, and goes to network_clear even after a failure. */
typedef struct {
    int32_t size;
    compact_matrix links; /* w; each row has first the nodes that a forward sweep meets earlier */
    int32_t *later;       /* of each row: where the others start, in its shard */
    float *leak;
    double *inverse; /* of the diagonal; 0 where that is not positive, as at a node with no link */
    shard_order order;
} network;

/* Allocates the leaks, for the recipe to fill in as it makes the links. */
ife_status network_begin(int64_t size, network *n, ife_error *error);
ife_status network_build(compact_recipe links, network *n, ife_error *error);
void network_clear(network *n);

/* One Gauss-Seidel sweep from z = 0, and what it leaves of r. */
void network_sweep_forward(const network *n, const double *r, double *z, double *residual);
/* One sweep the other way. */
void network_sweep_backward(const network *n, const double *r, double *z);

/* r - A z */
void network_residual(const network *n, const double *r, const double *z, double *residual);

/* Chooses the coarse nodes, and gives the interpolation P from them. */
ife_status network_interpolation(const network *n, compact_matrix *p, ife_error *error);
/* P' A P, given P and its transpose. */
ife_status network_coarsen(const network *n, const compact_matrix *p,
                           const compact_matrix *transpose, network *coarse, ife_error *error);

/* Weights are multiples of this, so that a row of P can sum to exactly 1 in single precision. */
#define WEIGHT_UNIT 0x1p-23

/* Adding and subtracting a large number rounds to its last place. */
SIMD_INLINE double weight_round(double weight) {
    const double large = 0x1.8p52 * WEIGHT_UNIT;
    return (weight + large) - large;
}

/* A V-cycle on a network, by classical algebraic multigrid. */
typedef struct network_cycle network_cycle;

/* Takes the network, and leaves it empty. Call network_cycle_free even after a failure. */
ife_status network_cycle_new(network *n, network_cycle **cycle, ife_error *error);
void network_cycle_apply(const network_cycle *cycle, const double *r, double *z);
void network_cycle_free(network_cycle *cycle);

#endif
