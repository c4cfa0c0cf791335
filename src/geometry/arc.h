/* A stretch of curve, as a polynomial that matches it to round-off:
 *     P(t) = a + t (b - a) + 4 t (1 - t) sum_k bend[k] U_k(2 t - 1),   0 <= t <= 1,
 * with Chebyshev's U_k. The ends stand apart, so they are exact and can be snapped. The terms fall
 * geometrically for an analytic curve, so the last ones measure the error (Trefethen, Approximation
 * Theory and Approximation Practice, SIAM, 2013, chapter 8). */
#ifndef GEOMETRY_ARC_H
#define GEOMETRY_ARC_H

#include "base/memory.h"

#include <math.h>

/* Degree 12, at Chebyshev's extreme points; the ends take two of the coefficients. */
enum { ARC_NODES = 13, ARC_TERMS = ARC_NODES - 2 };

/* When an arc is cut, terms under this part of the positions' noise are dropped. It is below 1, so
 * that cutting again and again adds up to no more than the noise. */
#define ARC_NEGLIGIBLE 0.25

/* Stands in for a speed of zero, as at a cusp, in a division. */
#define ARC_LEAST_SPEED 1e-300

typedef struct {
    double a[2], b[2];
    const double (*bend)[2];
    int32_t terms; /* 0 when straight */
} arc;

/* An arc with room for its terms. `path` points into it, so it cannot be copied. */
typedef struct {
    arc path;
    double bend[ARC_TERMS][2];
} arc_buffer;

/* A measure of its size: how far apart its ends are, along s and t together. */
static inline double arc_extent(const arc *path) {
    return fabs(path->b[0] - path->a[0]) + fabs(path->b[1] - path->a[1]);
}

/* The parameters at which arc_fit wants its samples. */
double arc_node(int32_t index);

/* Interpolates, and drops trailing terms under `negligible`. Returns the size of the last two
 * terms before dropping, which estimates the error. */
double arc_fit(const double x[ARC_NODES], const double y[ARC_NODES], double negligible,
               arc_buffer *result);

/* `tangent` is dP/dt, and may be NULL. */
void arc_evaluate(const arc *path, double t, double point[2], double tangent[2]);

/* The stretch from t0 to t1, which may run backwards. */
void arc_part(const arc *path, double t0, double t1, double negligible, arc_buffer *result);

/* Where a coordinate that is monotone on [t0, t1] takes a value; the nearer end if it does not. */
double arc_locate(const arc *path, int32_t axis, double value, double t0, double t1);

/* y at x, on an arc that runs from left to right. */
double arc_height(const arc *path, double x);

/* Moves the terms into `pool`; false when out of memory. */
bool arc_keep(arc *path, arena *pool);

#endif
