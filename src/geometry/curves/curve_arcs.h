/* Every shape's curve as arcs, sorted into cells. */
#ifndef GEOMETRY_CURVES_CURVE_ARCS_H
#define GEOMETRY_CURVES_CURVE_ARCS_H

#include "geometry/curves/clip.h"
#include "geometry/curves/shape.h"

typedef struct {
    cell_arc *arcs;     /* by row, then column, then shape */
    int64_t *row_start; /* grid row j has arcs row_start[j] to row_start[j + 1] */
} curve_arcs;

/* The arcs' terms go to `pool`. The caller calls curve_arcs_free, after a failure too. */
ife_status curve_arcs_build(const model *m, const grid *g, const shape *shapes, int64_t shape_count,
                            arena *pool, warning_list *warnings, curve_arcs *result,
                            ife_error *error);
void curve_arcs_free(curve_arcs *o);

/* The first arc of row j that is in column i or further right. */
const cell_arc *curve_arcs_from(const curve_arcs *curves, int64_t i, int64_t j);

#endif
