/* Outlines and sheets as they lie on the grid: once each, or repeated along periodic directions. */
#ifndef GEOMETRY_CURVES_SHAPE_H
#define GEOMETRY_CURVES_SHAPE_H

#include "geometry/grid.h"

typedef struct {
    const grid *grid;
    const closed_curve *outline; /* NULL for a sheet */
    int32_t boundary;            /* of a hole or a sheet; otherwise NO_BOUNDARY */
    int32_t copy, copies;        /* it is one of so many, which follow one another */
    int8_t periods[2];           /* by which it is moved from the middle copy */
    bool endless;                /* what it covers has no bounds */
    double origin[2];            /* the curve's coordinates at the grid's origin */
    ife_box reach;               /* in grid coordinates, within the grid: holds all of its inside */
} shape;

/* The outlines in their order, and then the sheets. The caller frees *shapes, after a failure too.
 */
ife_status shapes_place(const model *m, const grid *g, shape **shapes, int64_t *count,
                        ife_error *error);

enum { SHAPE_BATCH = 64 };

/* The level set at up to SHAPE_BATCH points in grid coordinates. NaN is an error. */
ife_status shape_level(const shape *sh, int32_t n, const double *u, const double *v, double *phi,
                       ife_error *error);
/* Whether it covers a point. An outline that takes its outside covers what no copy holds. */
ife_status shape_covers(const shape *sh, double u, double v, bool *covers, ife_error *error);
/* As ife_curve's enclose, for a box in grid coordinates. */
bool shape_enclose(const shape *sh, const ife_box *box, ife_interval range[3]);

#endif
