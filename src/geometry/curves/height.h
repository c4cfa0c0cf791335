/* The curve of a level set, in a box where it is the graph of a smooth function, or of a few. */
#ifndef GEOMETRY_CURVES_HEIGHT_H
#define GEOMETRY_CURVES_HEIGHT_H

#include "geometry/curves/clip.h"
#include "geometry/curves/shape.h"

typedef struct {
    int32_t axis; /* of the height */
    bool
        monotone; /* the level set is known to be, along that axis, so there is one graph at most */
    bool lenient; /* accept a level set whose own round-off is above the grid's */
} graph_mode;

/* Gives the number of arcs added; -1, with none added, when the curve is not of that kind. */
ife_status graph_trace(const shape *sh, const ife_box *box, graph_mode mode, arc_list *arcs,
                       int32_t *added, ife_error *error);

#endif
