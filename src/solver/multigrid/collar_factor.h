/* A band's factorisation: its segments side by side, and then what they leave of the separator. */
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
} band_factor;

/* Factorises the segments as OpenMP tasks. With no segments, `order` may give the order of
 * elimination. Unless it must be `definite`, D may have negative entries. IFE_FAILED means that a
 * pivot was unfit. The factor is left empty after a failure. */
ife_status band_factor_new(const sparse_matrix *lower, const partition *p, const int64_t *order,
                           bool definite, band_factor *f, ife_error *error);
void band_factor_solve(const band_factor *f);
void band_factor_free(band_factor *f);

#endif
