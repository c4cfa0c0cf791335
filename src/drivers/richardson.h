/* Richardson extrapolation, and the error estimate that goes with it. */
#ifndef DRIVERS_RICHARDSON_H
#define DRIVERS_RICHARDSON_H

#include <ife/ife.h>

/* One to three values of a quantity, finest grid first. */
typedef struct {
    int32_t count;
    double h[3], value[3];
    double order; /* the rate that theory gives for a smooth problem */
    double scale; /* changes far below this are round-off */
    /* What corners and gaps are likely to leave in the finest value, over its scale, and the rate
     * at which that falls. The rate is unused when the share is 0. */
    double singular_share, singular_order;
} grid_sequence;

/* Leaves the name NULL. */
ife_estimate richardson_estimate(const grid_sequence *sequence);

#endif
