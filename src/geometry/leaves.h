/* Handing each cell of the band its arcs: a leaf gets its parent's, cut at the midlines. */
#ifndef GEOMETRY_LEAVES_H
#define GEOMETRY_LEAVES_H

#include "geometry/curves/curve_arcs.h"
#include "geometry/geometry.h"

/* Partitions every cell, and brings geo->labels up to date. */
ife_status leaves_partition(const curve_arcs *curves, geometry *geo, ife_error *error);

#endif
