/* Cutting arcs at the grid lines. A crossing is computed and snapped once, for both of its cells,
 * so that neighbours cannot disagree about it. */
#ifndef GEOMETRY_CURVES_CLIP_H
#define GEOMETRY_CURVES_CLIP_H

#include "geometry/arc.h"
#include "geometry/grid.h"

/* What an arc divides, apart from materials: nothing; a cell, beyond a sheet's end; or the domain,
 * as the sheet that is shape `divider - DIVIDER_SHEET`. Where arcs coincide, the greatest holds. */
enum { DIVIDER_NONE, DIVIDER_PROLONGATION, DIVIDER_SHEET };

/* In cell coordinates; runs from left to right, and is monotone in both coordinates. One that
 * lies on a grid line belongs to the cell above it, or to its right; a sheet's, to both cells. */
typedef struct {
    arc path;
    int32_t i, j, shape, divider;
} cell_arc;

/* One thread's collection. Starts with `n` and `precision` set, and the rest zeroed. */
typedef struct {
    int64_t n[2]; /* cells */
    precision precision;
    int32_t shape, divider; /* given to the arcs that are added */
    cell_arc *items;
    int64_t count, capacity;
    arena pool;
} arc_list;

/* Adds what lies in the grid of an arc in grid coordinates; false when out of memory. */
bool arc_list_add(arc_list *list, const arc *path);

#endif
