/* Finding the curve of a level set: boxes are halved until the curve is a graph in each. */
#ifndef GEOMETRY_CURVES_LEVEL_SET_H
#define GEOMETRY_CURVES_LEVEL_SET_H

#include "geometry/curves/clip.h"
#include "geometry/curves/shape.h"

enum { TRACE_PARTS = 16 }; /* of the shape's reach, traced independently */

/* The boxes in which the curve could not be followed: their sizes summed, and the place of one. */
typedef struct {
    double extent, at[2];
} trace_blur;

ife_status trace_level_set(const shape *sh, int32_t part, arc_list *arcs, trace_blur *blur,
                           ife_error *error);

#endif
