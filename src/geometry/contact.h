/* Whose jumps and resistance hold between two materials. A region's hold wherever its own outline
 * runs between two materials, whichever they are, unless a later region states its own there. */
#ifndef GEOMETRY_CONTACT_H
#define GEOMETRY_CONTACT_H

#include "geometry/geometry.h"

/* The distance, in cell coordinates, within which an outline counts as running along a face. */
double contact_reach(const geometry *geo, const band_cell *cell);

/* Sets `contact` and `leaves_contact` of an interface's face, as they are at parameter t. */
ife_status contact_find(const geometry *geo, const band_cell *cell, double t, cell_face *face,
                        ife_error *error);

/* Whether u may jump at a point of a cell. The answer depends on the point alone, so all the cells
 * that meet there agree. */
bool contact_passes(const geometry *geo, const band_cell *cell, const double at[2]);

#endif
