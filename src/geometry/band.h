/* Choosing the cells that are described in full. */
#ifndef GEOMETRY_BAND_H
#define GEOMETRY_BAND_H

#include "geometry/curve_arcs.h"
#include "geometry/geometry.h"

/* Makes geo->cells, with only i and j set, and geo->row_start. Needs geo->material. */
ife_status band_select(const model *m, const outline *curves, geometry *geo, ife_error *error);

#endif
