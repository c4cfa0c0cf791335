/* The faces on the cells' edges: what two neighbours' spans have in common. Neither an interface
 * along a grid line nor a change of level needs a case of its own: each is just such a face. */
#ifndef GEOMETRY_FACES_H
#define GEOMETRY_FACES_H

#include "geometry/geometry.h"

/* A stretch of a side, running so that the normal, on its left, points out of the cell. */
arc edge_path(int32_t edge, double from, double to);

/* Adds to each band cell its faces towards other band cells, voids and the domain's sides. */
ife_status faces_connect(geometry *geo, ife_error *error);

/* One thread's scratch for building a cell's faces anew. Starts zeroed. */
typedef struct {
    cell_face *items;
    int64_t count, capacity;
    arena pool;
} face_list;

/* Each is false when out of memory. */
bool face_list_add(face_list *list, const cell_face *face);
/* Gives the cell the faces, and empties the list. */
bool face_list_hand_over(face_list *list, band_cell *cell);
/* As a parallel loop's `finish`, with the geometry as its user. */
void face_list_finish(void *geo, void *list);

#endif
