/* Cubic Bezier arcs, each four points in a row: start, two handles, end. */
#ifndef OUTLINE_BEZIER_H
#define OUTLINE_BEZIER_H

#include "common/plane.h"

/* The arc's parts before and after t, as seven points; the fourth is the arc's point at t. */
static inline void bezier_split(const point arc[4], double t, point parts[7]) {
    const point middle = between(arc[1], arc[2], t);
    parts[0] = arc[0];
    parts[6] = arc[3];
    parts[1] = between(arc[0], arc[1], t);
    parts[5] = between(arc[2], arc[3], t);
    parts[2] = between(parts[1], middle, t);
    parts[4] = between(middle, parts[5], t);
    parts[3] = between(parts[2], parts[4], t);
}

#endif
