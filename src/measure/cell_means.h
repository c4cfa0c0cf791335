/* Sums, over the plain cells whose beta varies, of the cell's means of beta and of its inverse. */
#ifndef MEASURE_CELL_MEANS_H
#define MEASURE_CELL_MEANS_H

#include "space/space.h"

typedef struct {
    double beta[3], inverse[3]; /* xx, xy and yy */
    /* Of the cells in which beta has a seam: their count, and the sum of A/H - 1. A is the
     * arithmetic mean of beta, and H the harmonic, along the axis where that is larger. */
    double straddling, mixing;
} cell_means;

/* The rule has `samples` points along each axis wherever beta is not constant between seams. */
ife_status cell_means_sum(const space *sp, int32_t samples, cell_means *sums, ife_error *error);

#endif
