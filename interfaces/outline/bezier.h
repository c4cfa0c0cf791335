/* Rational Bezier curves, which hold lines, conics and the spans of any spline exactly:
 *     P(t) = sum_k w_k B_k(t) P_k / sum_k w_k B_k(t),   0 <= t <= 1,
 * with Bernstein's polynomials B_k and positive weights w_k. */
#ifndef OUTLINE_BEZIER_H
#define OUTLINE_BEZIER_H

#include "common/plane.h"

enum { HIGHEST_DEGREE = 15 };

typedef struct {
    const point *points;   /* degree + 1 of them */
    const double *weights; /* NULL when all are 1 */
    int32_t degree;
} bezier;

/* The stretch of a curve from t0 to t1, with control points of its own. */
typedef struct {
    int32_t degree;
    double t0, t1;
    point points[HIGHEST_DEGREE + 1];
    double weights[HIGHEST_DEGREE + 1];
} bezier_part;

/* Exact at both ends, and near one its error shrinks with the distance. `velocity` receives dP/dt
 * unless it is NULL. */
point bezier_at(const bezier *curve, double t, point *velocity);

void bezier_part_take(const bezier *curve, double t0, double t1, bezier_part *part);
void bezier_part_halve(const bezier_part *part, bezier_part halves[2]);

/* A bound on its distance from its chord. */
double bezier_part_sway(const bezier_part *part);

/* One step of de Casteljau's or de Boor's algorithm: moves the weighted point a towards b. This
 * form, unlike the homogeneous one, leaves a coordinate exact if both points share it. */
static inline void weighted_blend(point *a, double *a_weight, point b, double b_weight, double t) {
    *a_weight = blend(*a_weight, b_weight, t);
    *a = between(*a, b, t * b_weight / *a_weight);
}

#endif
