/* Cutting arcs at the grid lines. A crossing is computed and snapped once, for both of its cells,
 * so that neighbours cannot disagree about it. */
#ifndef GEOMETRY_CLIP_H
#define GEOMETRY_CLIP_H

#include "geometry/arc.h"
#include "geometry/grid.h"

/* In cell coordinates; runs from left to right, and is monotone in both coordinates. One that
 * lies on a grid line belongs to the cell above it, or to its right. */
typedef struct {
    arc path;
    int32_t i, j, shape;
} cell_arc;

/* One thread's collection. Starts zeroed. */
typedef struct {
    const grid *grid;
    int32_t shape; /* given to the arcs that are added */
    cell_arc *items;
    int64_t count, capacity;
    arena pool;
} arc_list;

/* Adds what lies in the grid of an arc in grid coordinates; false when out of memory. */
bool arc_list_add(arc_list *list, const arc *path);

#endif
