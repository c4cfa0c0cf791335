/* The faces on the cells' edges: what two neighbours' spans have in common. An interface that
 * runs along a grid line needs no case of its own: it is such a face, between two materials. */
#ifndef GEOMETRY_FACES_H
#define GEOMETRY_FACES_H

#include "geometry/geometry.h"

/* A stretch of a side, running so that the normal, on its left, points out of the cell. */
arc edge_path(int32_t edge, double from, double to);

/* Adds to each band cell its faces towards other band cells and on the domain's sides. */
ife_status faces_connect(geometry *geo, ife_error *error);

#endif
