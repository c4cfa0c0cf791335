/* The connected components of a domain that voids and sheets may divide. A floating conductor joins
 * all that touch it. */
#ifndef GEOMETRY_COMPONENTS_H
#define GEOMETRY_COMPONENTS_H

#include "geometry/geometry.h"

/* Fills in each piece's component, and their count. */
ife_status components_number(geometry *geo, ife_error *error);

#endif
