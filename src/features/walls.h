/* Walls: the faces on interfaces and boundaries, in the plane's own coordinates. */
#ifndef FEATURES_WALLS_H
#define FEATURES_WALLS_H

#include "geometry/geometry.h"

enum { NO_MATERIAL = -1 };

typedef struct {
    const band_cell *cell;
    const cell_face *face;
    int32_t right, left; /* the materials beside it; on a boundary, the left is NO_MATERIAL */
} wall;

typedef struct {
    const geometry *geo;
    wall *items; /* in the order of their cells */
    int64_t count;
    int64_t *start; /* band cell k has walls start[k] to start[k + 1] */
} wall_list;

/* The caller calls walls_free, after a failure too. */
ife_status walls_list(const geometry *geo, wall_list *walls, ife_error *error);
void walls_free(wall_list *walls);

/* The point at parameter t, and dP/dt unless `tangent` is NULL. */
void wall_point(const geometry *geo, const wall *w, double t, double point[2], double tangent[2]);

/* At parameter t; positive where it turns to the left. */
double wall_curvature(const geometry *geo, const wall *w, double t);

/* A material's beta at a point, as xx, xy and yy. False where it has no admissible value. */
bool beta_at(const model *m, int32_t index, const double point[2], double beta[3]);

/* The scalar that a tensor becomes when the plane is stretched to make it isotropic. */
static inline double beta_mean(const double beta[3]) {
    return sqrt(beta[0]) * sqrt(beta[2] - beta[1] * (beta[1] / beta[0]));
}

/* From one point to another, by the shortest way across periodic sides. */
void step_between(const grid *g, const double from[2], const double to[2], double step[2]);

#endif
