/* Regions as they lie on the grid: once each, or repeated along periodic directions. */
#ifndef GEOMETRY_SHAPE_H
#define GEOMETRY_SHAPE_H

#include "geometry/grid.h"

typedef struct {
    const grid *grid;
    const material *region;
    int32_t material;
    double origin[2]; /* the curve's coordinates at the grid's origin */
    ife_box reach;    /* in grid coordinates, within the grid: holds all of it that shows */
} shape;

/* Ordered by material. The caller frees *shapes, after a failure too. */
ife_status shapes_place(const model *m, const grid *g, shape **shapes, int64_t *count,
                        ife_error *error);

enum { SHAPE_BATCH = 64 };

/* The level set at up to SHAPE_BATCH points in grid coordinates. NaN is an error. */
ife_status shape_level(const shape *sh, int32_t n, const double *u, const double *v, double *phi,
                       ife_error *error);
ife_status shape_contains(const shape *sh, double u, double v, bool *inside, ife_error *error);
/* As ife_curve's enclose, for a box in grid coordinates. */
bool shape_enclose(const shape *sh, const ife_box *box, ife_interval range[3]);

#endif
