/* Level curves of values on a lattice, by marching squares. */
#ifndef IO_OUTPUT_ISOLINES_H
#define IO_OUTPUT_ISOLINES_H

#include "io/output/picture_pen.h"

typedef struct {
    int32_t columns, rows; /* of values */
    const double *values;  /* top row first; NaN where there is none */
    rectangle frame;       /* has the corner values at its corners */
    uint8_t *marks;        /* scratch, one a value */
} contour_lattice;

/* Adds the curves of one level to the pen's path, each as one line. */
void contour_trace(const contour_lattice *l, double level, pen *p);

#endif
