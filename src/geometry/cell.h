/* A cell near an interface or a boundary, as pieces, the patches that tile them, and faces. */
#ifndef GEOMETRY_CELL_H
#define GEOMETRY_CELL_H

#include "geometry/arc.h"
#include "geometry/grid.h"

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
    int32_t component; /* of the domain, which holes and sheets may divide */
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
    int32_t divider; /* see curves/clip.h */
} edge_span;

/* Where a piece meets another, or a boundary. The normal points to the left of the path, out of
 * `piece`. Each of two cells holds the face between them, and it is `primary` in one: the smaller,
 * or else the one on the left or below. */
typedef struct {
    arc path;
    int32_t piece;
    int32_t other_cell, other_piece; /* -1 on a boundary */
    int32_t boundary;                /* NO_BOUNDARY between two pieces */
    uint16_t contact;                /* the region whose jumps and resistance hold; 0 for none */
    bool leaves_contact;             /* the normal points out of that region */
    int8_t periods[2];               /* by which this copy of a floating surface is moved */
    uint8_t edge;                    /* edge_id */
    bool primary;
    bool whole_edge; /* it is all of its edge */
    bool twinned;    /* it is on a sheet, and so is a face on the other side */
} cell_face;

/* A cell of the grid, or a square of its quadtree. */
typedef struct {
    int32_t i, j;     /* the grid's cell */
    int32_t level;    /* how often that was halved */
    double corner[2]; /* the lower left, in the coordinates of the grid's cell */
} cell_place;

typedef struct {
    cell_place place;
    double size; /* 2^-level */
    double h[2]; /* its physical sides */
    int32_t piece_count, patch_count, face_count;
    int32_t inner_face_count; /* these come first */
    int64_t first_piece;      /* among those of the whole band */
    bool cut;                 /* it holds more than one label, or a sheet divides it */
    bool on_boundary;         /* a face of it is on a boundary */
    bool apart;               /* a surface, or a jump in Dirichlet data, touches it */
    cell_piece *pieces;
    const cell_patch *patches;
    cell_face *faces;
    const edge_span *spans;             /* ascending along each edge */
    int32_t span_start[EDGE_COUNT + 1]; /* edge e has spans span_start[e] to span_start[e + 1] */
} band_cell;

/* Has only its place and size. */
band_cell cell_at(const grid *g, cell_place place);

/* Fills a cell with one material, and no faces. It points to `pieces`. */
void cell_make_whole(band_cell *cell, bool triangles, int32_t label, cell_piece pieces[2]);

/* The piece that holds a point, or else the nearest; within one part, unless `part` is -1.
 * `distance`, in cell coordinates, may be NULL. */
int32_t cell_piece_at(const band_cell *cell, int32_t part, double s, double t, double *distance);

/* From one of the cell's own coordinates to that of the grid's cell that holds it, ... */
static inline double cell_to_root(const band_cell *cell, int32_t axis, double s) {
    return cell->place.corner[axis] + s * cell->size;
}

/* ... to the grid's, ... */
static inline double cell_to_grid(const band_cell *cell, int32_t axis, double s) {
    return (axis ? cell->place.j : cell->place.i) + cell_to_root(cell, axis, s);
}

/* ... and to the physical one. */
static inline double cell_position(const grid *g, const band_cell *cell, int32_t axis, double s) {
    return grid_position(g, axis, axis ? cell->place.j : cell->place.i,
                         cell_to_root(cell, axis, s));
}

static inline precision cell_precision(const grid *g, const band_cell *cell) {
    return cell->place.level ? grid_precision(g, cell->place.level)
                             : (precision){g->noise, g->tolerance};
}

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
