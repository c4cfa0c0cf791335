/* Drawing lines, conics and splines as strokes, exactly. All fail only for lack of memory. */
#ifndef DRAWING_PEN_H
#define DRAWING_PEN_H

#include "drawing/strokes.h"

typedef struct {
    stroke_list *strokes;
    placement map;
    int32_t record;
} pen;

/* The unit vector at an angle in quarter turns; exact along the axes. */
point direction_at(double quarters);

/* Draws a curve, as a line if it is straight. */
ife_status pen_curve(const pen *p, const bezier *curve);

/* The arc of center + cos(a) axes.x + sin(a) axes.y from the angle `start` through the positive
 * angle `sweep`, both in quarter turns. The centre is the origin of the axes. */
ife_status pen_ellipse(const pen *p, const placement *axes, double start, double sweep);

/* The circular arc from a to b that turns left by 4 atan(bulge): a line for 0. */
ife_status pen_bulge(const pen *p, point a, point b, double bulge);

typedef struct {
    int32_t degree;
    int64_t count; /* of points and of weights; there are count + degree + 1 knots, in order */
    const point *points;
    const double *weights, *knots;
} nurbs;

/* From knots[degree] to knots[count]. */
ife_status pen_nurbs(const pen *p, const nurbs *spline);

#endif
