/* Cuts a collar into short segments that touch only through a separator. */
#ifndef SOLVER_MULTIGRID_SEGMENTATION_H
#define SOLVER_MULTIGRID_SEGMENTATION_H

#include "solver/operator.h"

enum { SEPARATOR = -1 };

typedef struct {
    int32_t count;    /* of segments; 0 when the collar is too short to cut */
    int32_t *segment; /* of each row, or SEPARATOR */
    /* Of each row: its number among the rows of its segment, or of the separator. */
    int32_t *rank;
    int64_t separator_size;
    /* Segment k has members start[2 k] to start[2 k + 1], and the separator's rows that border on
     * it follow, to start[2 k + 2]. Both lists ascend. */
    int64_t *start;
    int32_t *members;
} segmentation;

static inline int64_t segment_start(const segmentation *p, int32_t k) {
    return p->start[2 * (int64_t)k];
}

static inline int64_t segment_border_start(const segmentation *p, int32_t k) {
    return p->start[2 * (int64_t)k + 1];
}

/* `lower` is a lower triangle that lists the unknowns of its first `listed` rows; any others go in
 * the separator. Call segmentation_free even after a failure. */
ife_status segmentation_new(const grid_operator *a, const sparse_matrix *lower, int64_t listed,
                            segmentation *p, ife_error *error);
void segmentation_free(segmentation *p);

#endif
