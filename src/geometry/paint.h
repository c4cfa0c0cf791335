/* The label of every cell, from one question of a curve per stretch of a row. */
#ifndef GEOMETRY_PAINT_H
#define GEOMETRY_PAINT_H

#include "geometry/curves/curve_arcs.h"
#include "geometry/geometry.h"

/* Where a box without arcs is asked for its label: off centre, since a level set may touch zero on
 * a line of symmetry without crossing it. */
static const double off_centre[2] = {0.4629, 0.5371};

/* Fills geo->labels. A shape is left out of the cells that hold its arcs. */
ife_status paint_labels(const curve_arcs *curves, geometry *geo, ife_error *error);

/* Whether an arc is on the outline of what a shape covers. */
static inline bool arc_bounds(const shape *shapes, const cell_arc *a, const shape *sh) {
    return sh->outline->outside ? shapes[a->shape].outline == sh->outline : &shapes[a->shape] == sh;
}

#endif
