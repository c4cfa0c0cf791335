/* Taking the holes out of the band, and parting the two sides of each sheet. */
#ifndef GEOMETRY_CARVE_H
#define GEOMETRY_CARVE_H

#include "geometry/geometry.h"

/* Afterwards no piece, patch or cell is void, and every face on a surface is a boundary's. */
ife_status carve_surfaces(geometry *geo, ife_error *error);

#endif
