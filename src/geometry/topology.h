/* How a cut cell stands to the hypotheses of Guo and Lin's paper, A Group of Immersed Finite
 * Element Spaces for Elliptic Interface Problems: one smooth arc, which meets two edges once each.
 */
#ifndef GEOMETRY_TOPOLOGY_H
#define GEOMETRY_TOPOLOGY_H

#include "geometry/cell.h"
#include "geometry/grid.h"

/* From best to worst. */
typedef enum {
    CUT_NONE,
    CUT_SIMPLE,   /* the paper's: one smooth arc, between two different edges */
    CUT_SMOOTH,   /* smooth arcs, but several, or with both ends on one edge */
    CUT_CORNER,   /* a corner, a junction or a sharp turn, which no polynomial follows well */
    CUT_TOO_SMALL /* a whole inclusion or a hairpin */
} cut_kind;

typedef struct {
    cut_kind kind;
    int32_t pieces[2]; /* of a simple cut */
    double ends[2][2]; /* of a simple cut's arc */
} cut_topology;

cut_topology topology_of(const grid *g, const band_cell *cell, int32_t part);

#endif
