/* Choosing the cells that are described in full. */
#ifndef GEOMETRY_BAND_H
#define GEOMETRY_BAND_H

#include "geometry/curves/curve_arcs.h"
#include "geometry/geometry.h"

/* Makes geo->cells, with only their places and sizes, and geo->row_start. Needs geo->labels. */
ife_status band_select(const curve_arcs *curves, const refinement *tree, geometry *geo,
                       ife_error *error);

#endif
