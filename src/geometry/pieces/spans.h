/* Which piece touches each stretch of a cell's edges. Laying two cells' spans over each other gives
 * the faces between them. */
#ifndef GEOMETRY_PIECES_SPANS_H
#define GEOMETRY_PIECES_SPANS_H

#include "geometry/pieces/partition.h"

/* Fills work->spans, which must have room, and the cell's span_start. */
void spans_find(const partition *p);

#endif
