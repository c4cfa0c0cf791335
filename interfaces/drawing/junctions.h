/* Gathering points that nearly coincide. */
#ifndef DRAWING_JUNCTIONS_H
#define DRAWING_JUNCTIONS_H

#include "common/plane.h"

typedef struct {
    point at;
    double reach;   /* it follows no point that is further away */
    double pull;    /* no point that is further away follows it */
    int32_t leader; /* the result: the index of the point that stands for it, perhaps its own */
} junction_point;

/* A point follows the nearest earlier leader that these allow, or else becomes a
 * leader. No reach exceeds `longest`, which is at least 1e-16 of any coordinate. Fails only for
 * lack of memory. */
ife_status junctions_gather(junction_point *points, int32_t count, double longest);

#endif
