/* From a point of the plane to the piece that holds it. */
#ifndef MEASURE_LOCATE_H
#define MEASURE_LOCATE_H

#include "space/function.h"

/* Not to be copied. */
typedef struct {
    cell_view view;
    int32_t piece;
    double at[2]; /* in the cell's coordinates */
} location;

/* False when the point is outside the domain by more than round-off. A point on an interface takes
 * one of its two sides. */
bool locate(const space *sp, double x, double y, location *result);

/* A function's value at a point, and its gradient unless that is NULL. NaN outside the domain.
 * `where` may be NULL. */
double function_at(const space_function *u, double x, double y, double gradient[2],
                   cell_piece *where);

#endif
