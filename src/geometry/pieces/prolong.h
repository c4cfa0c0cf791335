/* A polynomial cannot jump across a sheet and be continuous around its end. So the cell is divided
 * beyond the end too, and the pieces there are coupled like any others. */
#ifndef GEOMETRY_PIECES_PROLONG_H
#define GEOMETRY_PIECES_PROLONG_H

#include "geometry/pieces/partition.h"

/* Puts the cell's arcs and their prolongations in work->arcs. Gives their count, or -1 when out of
 * memory. */
int32_t prolong_sheets(const partition *p);

#endif
