/* The curve of a level set, in a box along one of whose axes the level set is monotone. */
#ifndef GEOMETRY_GRAPH_H
#define GEOMETRY_GRAPH_H

#include "geometry/clip.h"
#include "geometry/shape.h"

/* Adds the arcs and sets *traced; or adds nothing, when the curve is not a smooth graph there.
 * `lenient` accepts a level set whose own round-off is above the grid's. */
ife_status graph_trace(const shape *sh, const ife_box *box, int32_t axis, bool lenient,
                       arc_list *arcs, bool *traced, ife_error *error);

#endif
