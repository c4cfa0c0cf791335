/* The grid with its labels. Cells are described in full only in the band: those that a curve
 * touches or that are refined, their neighbours, and those along the domain's sides. A refined cell
 * is there as the leaves of its quadtree. Cells wholly in a hole are not there at all. */
#ifndef GEOMETRY_GEOMETRY_H
#define GEOMETRY_GEOMETRY_H

#include "geometry/cell.h"
#include "geometry/curves/shape.h"
#include "geometry/refinement.h"

/* In place of a material: a cell that is cut or refined, and one that is not in the domain. */
enum { MATERIAL_MIXED = 0xFFFE, MATERIAL_VOID = 0xFFFF };

typedef struct {
    const model *model;
    grid grid;
    bool triangles;
    bool imperfect;   /* some region states a jump or a resistance */
    bool has_voids;   /* it has holes or removed rectangles */
    uint16_t *labels; /* per cell of the grid, by rows; see `closed_curve` */
    shape *shapes;
    int64_t shape_count;
    band_cell *cells;   /* by row, then column, then depth first */
    int64_t *row_start; /* grid row j has cells row_start[j] to row_start[j + 1] */
    int64_t cell_count, cut_count, piece_count;
    int32_t component_count;
    arena pool;
} geometry;

/* `geo` arrives zeroed and must not move. `tree` may be NULL. The caller calls geometry_free, after
 * a failure too. */
ife_status geometry_build(const model *m, const refinement *tree, bool triangles,
                          warning_list *warnings, geometry *geo, ife_error *error);
void geometry_free(geometry *geo);

/* Indices wrap along periodic axes, here and below. */
static inline int32_t geometry_material(const geometry *geo, int64_t i, int64_t j) {
    i = grid_wrap(&geo->grid, 0, i);
    j = grid_wrap(&geo->grid, 1, j);
    const int32_t label = i < 0 || j < 0 ? MATERIAL_VOID : geo->labels[j * geo->grid.n[0] + i];
    return label != MATERIAL_MIXED && label_is_void(geo->model, label) ? MATERIAL_VOID : label;
}

/* The index in the band of a cell of the grid, or of its first leaf; -1 when it is not there. */
int64_t geometry_find(const geometry *geo, int64_t i, int64_t j);
/* The same for the leaf that holds a point (s, t) in [0, 1)^2 of the grid's cell. */
int64_t geometry_find_leaf(const geometry *geo, int64_t i, int64_t j, double s, double t);
/* The component of a cell of the domain that is not in the band. */
int32_t geometry_component(const geometry *geo, int64_t i, int64_t j);
/* At a point given in the coordinates of the grid's cell (i, j), though it may lie in another. */
int32_t geometry_material_at(const geometry *geo, int64_t i, int64_t j, double s, double t);

static inline int32_t face_far_material(const geometry *geo, const cell_face *face) {
    return geo->cells[face->other_cell].pieces[face->other_piece].material;
}

/* True of one of the copies of each face between two materials. */
static inline bool face_is_interface(const geometry *geo, const band_cell *cell,
                                     const cell_face *face) {
    return face->primary && face->other_cell >= 0 &&
           face_far_material(geo, face) != cell->pieces[face->piece].material;
}

/* A point of a face, from the coordinates of its own cell to those of the cell across it. */
static inline double face_across(const geometry *geo, const band_cell *cell, const cell_face *face,
                                 int32_t axis, double s) {
    const band_cell *other = &geo->cells[face->other_cell];
    if (edge_step(face->edge, axis) != 0)
        return s - edge_step(face->edge, axis);
    return (cell->place.corner[axis] - other->place.corner[axis] + s * cell->size) / other->size;
}

/* 1 or -1 when the step across a face passes a periodic side, upwards or downwards; otherwise 0. */
static inline int32_t face_periods(const geometry *geo, const band_cell *cell,
                                   const cell_face *face, int32_t axis) {
    const int32_t step = edge_step(face->edge, axis);
    const double line = cell_to_grid(cell, axis, step > 0);
    return line == 0 || line == (double)geo->grid.n[axis] ? step : 0;
}

#endif
