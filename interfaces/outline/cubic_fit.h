/* The twice differentiable cubic spline through points, with the length along their polygon as
 * its parameter. */
#ifndef OUTLINE_CUBIC_FIT_H
#define OUTLINE_CUBIC_FIT_H

#include "common/plane.h"

typedef struct {
    bool periodic;     /* the last point repeats the first, and there are at least two spans */
    point tangents[2]; /* otherwise: the ends' unit tangents; or zero, for no curvature there */
} cubic_ends;

/* There are spans + 1 points, and neighbours differ. `controls` receives 3 spans + 1 points: each
 * span's Bezier curve, with shared ends. Fails only for lack of memory. */
ife_status cubic_fit(const point *points, int64_t spans, cubic_ends ends, point *controls);

#endif
