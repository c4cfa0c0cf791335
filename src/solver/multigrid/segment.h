/* One segment of a band, eliminated on its own. */
#ifndef SOLVER_MULTIGRID_SEGMENT_H
#define SOLVER_MULTIGRID_SEGMENT_H

#include "solver/direct/columns.h"
#include "solver/multigrid/separator.h"

/* Its rows are its own, in their order of elimination, and then those of its border. */
typedef struct {
    int64_t size, border;
    factor_columns columns;
    double *update; /* what it takes from the border's block: a lower triangle, packed by rows */
} segment;

/* Sets place[row] for each of its own rows, counting from partition->start. Call segment_free
 * even after a failure. */
ife_status segment_new(const sparse_matrix *lower, const partition *p, int32_t index, bool definite,
                       segment *s, int32_t *place, ife_error *error);
void segment_free(segment *s);

#endif
