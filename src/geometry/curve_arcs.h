/* Every shape's curve as arcs, sorted into cells. */
#ifndef GEOMETRY_CURVE_ARCS_H
#define GEOMETRY_CURVE_ARCS_H

#include "geometry/clip.h"
#include "geometry/shape.h"

typedef struct {
    cell_arc *arcs;     /* by row, then column, then shape */
    int64_t *row_start; /* grid row j has arcs row_start[j] to row_start[j + 1] */
} outline;

/* The arcs' terms go to `pool`. The caller calls outline_free, after a failure too. */
ife_status outline_build(const grid *g, const shape *shapes, int64_t shape_count, arena *pool,
                         warning_list *warnings, outline *result, ife_error *error);
void outline_free(outline *o);

#endif
