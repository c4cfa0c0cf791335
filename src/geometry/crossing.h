/* Where the arcs of two different shapes meet. */
#ifndef GEOMETRY_CROSSING_H
#define GEOMETRY_CROSSING_H

#include "geometry/arc.h"

enum { CROSSING_SAMPLES = 8, MOST_CROSSINGS = 3 * CROSSING_SAMPLES };

/* Gives the s at which two monotone arcs cross, or touch within `tolerance`, and returns their
 * count. Arcs that coincide have none. */
int32_t crossings_find(const arc *p, const arc *q, double tolerance, double s[MOST_CROSSINGS]);

#endif
