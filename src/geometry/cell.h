/* A cell near an interface or a side, as pieces, the patches that tile them, and faces. */
#ifndef GEOMETRY_CELL_H
#define GEOMETRY_CELL_H

#include "geometry/arc.h"

/* The first four match side_id. The diagonal is seen from below, then from above. */
typedef enum {
    EDGE_LEFT,
    EDGE_RIGHT,
    EDGE_BOTTOM,
    EDGE_TOP,
    EDGE_DIAGONAL,
    EDGE_DIAGONAL_ABOVE,
    EDGE_COUNT,
    EDGE_NONE = EDGE_COUNT
} edge_id;

/* A connected stretch of one material within one part of the cell. A part is the whole
 * rectangle; or, for triangular elements, the half below (0) or above (1) its diagonal. */
typedef struct {
    int32_t material, part;
} cell_piece;

/* What lies between two arcs that run from left to right over the same range of s. */
typedef struct {
    arc lower, upper;
    int32_t piece;
} cell_patch;

/* The stretch of an edge that one piece touches, in the coordinate that rises along the edge. */
typedef struct {
    double from, to;
    int32_t piece;
} edge_span;

/* Where a piece meets another, or a side of the domain. The normal points to the left of the
 * path, out of `piece`. Each of two cells holds the face between them, and it is `primary` in one.
 */
typedef struct {
    arc path;
    int32_t piece;
    int32_t other_cell, other_piece; /* -1 on a side of the domain */
    uint8_t edge;                    /* edge_id */
    uint8_t side;                    /* side_id, when there is no other piece */
    bool primary;
    bool whole_edge; /* it is all of its edge */
} cell_face;

typedef struct {
    int32_t i, j;
    int32_t piece_count, patch_count, face_count;
    int32_t inner_face_count; /* these come first */
    bool cut;                 /* it holds more than one material */
    bool on_boundary;         /* a face of it is on a side of the domain */
    const cell_piece *pieces;
    const cell_patch *patches;
    const cell_face *faces;
    const edge_span *spans;             /* ascending along each edge */
    int32_t span_start[EDGE_COUNT + 1]; /* edge e has spans span_start[e] to span_start[e + 1] */
} band_cell;

/* The step to the cell across an edge; zero for the diagonal and for EDGE_NONE. */
static inline int32_t edge_step(int32_t edge, int32_t axis) {
    return edge < EDGE_DIAGONAL && edge / 2 == axis ? 2 * (edge % 2) - 1 : 0;
}

/* The point of an edge at the coordinate that rises along it. */
static inline void edge_point(int32_t edge, double along, double point[2]) {
    point[0] = point[1] = along;
    if (edge < EDGE_DIAGONAL)
        point[edge / 2] = edge % 2;
}

#endif
