/* Gauss-Seidel around the cut cells of a nodal operator: on each body's unknowns as a block, and
 * then on the nodes that they couple to. That damps what the hats cannot represent.
 *
 * The rows are copied in single precision, with small terms that restore their sums. */
#ifndef SOLVER_MULTIGRID_ALGEBRAIC_CUT_SWEEP_H
#define SOLVER_MULTIGRID_ALGEBRAIC_CUT_SWEEP_H

#include "solver/multigrid/algebraic/compact.h"
#include "solver/operator.h"

/* The unknowns of a bilinear body. They fill one vector register. */
enum { BODY_SIZE = LANE_COUNT };

/* One column of a body's rows. */
typedef struct {
    int32_t column;
    float value[BODY_SIZE];
} body_entry;

typedef struct {
    int32_t anchor, size; /* its unknowns follow the anchor */
    int64_t end;          /* of its entries, which start where the last body's end */
    double inverse[BODY_SIZE][BODY_SIZE];
} swept_body;

typedef struct {
    int64_t count;
    swept_body *bodies;
    body_entry *entries;
} body_shard;

/* Starts zeroed, and goes to cut_sweep_free even after a failure. */
typedef struct {
    const grid_operator *a;
    double scale;
    sharding owned; /* a body is in the shard of its anchor */
    body_shard shards[MOST_SHARDS];
    shard_order body_order, node_order;
    /* The nodes that are swept, and their neighbours, whose residual changes with them. */
    int64_t *nodes;
    compact_matrix node_rows; /* without the diagonal; a neighbour's has only the swept columns */
    double *diagonal;         /* 0 for a neighbour */
} cut_sweep;

/* Whether it is nodal, and each body is at most BODY_SIZE free unknowns that follow their anchor.
 */
bool cut_sweep_takes(const grid_operator *a);
/* For scale A. IFE_FAILED means that a block is not positive definite. */
ife_status cut_sweep_new(const grid_operator *a, double scale, cut_sweep *s, ife_error *error);
void cut_sweep_free(cut_sweep *s);

/* One sweep on A z = r, or its adjoint. */
void cut_sweep_run(const cut_sweep *s, bool backward, const double *r, double *z);
/* scale (r - A z), for a z that is zero where nothing is swept: on the owned unknowns, counted from
 * the first, and on the nodes where A z is not zero. */
void cut_sweep_residual(const cut_sweep *s, const double *r, const double *z, double *owned,
                        double *nodes);

#endif
