/* A collar's factorisation by substructuring. Its segments k are eliminated side by side, and leave
 * on the separator s the Schur complement
 *     A_ss - sum_k A_sk A_kk^-1 A_ks.
 * A segment works on its own copy of its border, so no sum depends on the thread count. */
#ifndef SOLVER_MULTIGRID_COLLAR_FACTOR_H
#define SOLVER_MULTIGRID_COLLAR_FACTOR_H

#include "solver/direct/substitution.h"
#include "solver/multigrid/segment.h"

typedef struct {
    /* x holds the right-hand side, then the solution. The entries below `length` that are no row's
     * place must be zero before a solve, and mean nothing after it. */
    double *x;
    int64_t length;
    int32_t *place; /* of each row of the matrix */

    int32_t segment_count;
    segment *segments;
    int64_t *origin; /* in x, of each segment and then of the separator */
    int32_t *border; /* the places of each segment's border in turn */
    triangle separator;
} collar_factor;

/* With no segments, `order` may give the order of elimination. Unless it must be `definite`, D may
 * have negative entries. IFE_FAILED means that a pivot was unfit. Call collar_factor_free even
 * after a failure. */
ife_status collar_factor_new(const sparse_matrix *lower, const segmentation *p,
                             const int64_t *order, bool definite, collar_factor *f,
                             ife_error *error);

/* The same in stages. The segments may be eliminated in any order, and at once. */
ife_status collar_factor_begin(const sparse_matrix *lower, const segmentation *p, collar_factor *f,
                               ife_error *error);
ife_status collar_factor_segment(const sparse_matrix *lower, const segmentation *p, int32_t index,
                                 bool definite, const collar_factor *f, ife_error *error);
ife_status collar_factor_end(const sparse_matrix *lower, const segmentation *p,
                             const int64_t *order, bool definite, collar_factor *f,
                             ife_error *error);

void collar_factor_solve(const collar_factor *f);
void collar_factor_free(collar_factor *f);

#endif
