/* One segment of a collar, eliminated on its own. */
#ifndef SOLVER_MULTIGRID_SEGMENT_H
#define SOLVER_MULTIGRID_SEGMENT_H

#include "solver/direct/columns.h"
#include "solver/multigrid/segmentation.h"

/* Its rows are its own, in their order of elimination, and then those of its border. */
typedef struct {
    int64_t size, border;
    factor_columns columns;
    double *update; /* what it takes from the border's block: a lower triangle, packed by rows */
} segment;

/* Where row i starts in a packed lower triangle. */
static inline int64_t packed_start(int64_t i) {
    return i * (i + 1) / 2;
}

/* Sets place[row] for each of its own rows, counting from segmentation->start. Call segment_free
 * even after a failure. */
ife_status segment_new(const sparse_matrix *lower, const segmentation *p, int32_t index,
                       bool definite, segment *s, int32_t *place, ife_error *error);
void segment_free(segment *s);

#endif
