/* The grid with its materials. Cells are described in full only in the band: those that a curve
 * touches, their neighbours, and those along the domain's sides. */
#ifndef GEOMETRY_GEOMETRY_H
#define GEOMETRY_GEOMETRY_H

#include "geometry/cell.h"
#include "geometry/shape.h"

enum { MATERIAL_CUT = 0xFFFE, MATERIAL_REMOVED = 0xFFFF };

typedef struct {
    grid grid;
    bool triangles;
    bool imperfect;     /* some region states a jump or a resistance */
    uint16_t *material; /* per cell, by rows */
    shape *shapes;
    int64_t shape_count;
    band_cell *cells;   /* by row, then column */
    int64_t *row_start; /* grid row j has cells row_start[j] to row_start[j + 1] */
    int64_t cell_count, cut_count;
    arena pool;
} geometry;

/* `geo` arrives zeroed and must not move. The caller calls geometry_free, after a failure too. */
ife_status geometry_build(const model *m, bool triangles, warning_list *warnings, geometry *geo,
                          ife_error *error);
void geometry_free(geometry *geo);

/* MATERIAL_REMOVED outside the domain. Indices wrap along periodic axes, here and below. */
int32_t geometry_material(const geometry *geo, int64_t i, int64_t j);
/* The cell's index in the band, or -1. */
int64_t geometry_find(const geometry *geo, int64_t i, int64_t j);
/* At a point given in the coordinates of cell (i, j), though it may lie in another. */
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

/* Whether a region's own curve holds a point, whatever covers it. */
ife_status geometry_region_holds(const geometry *geo, int32_t region, double u, double v,
                                 bool *inside, ife_error *error);

#endif
