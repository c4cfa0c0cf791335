/* A core: the four leaves around a singular point, on which u is a constant plus the point's own
 * modes. Refinement alone divides the error by only 4^lambda a level, and lambda may be 0.001. */
#ifndef FEATURES_CORES_H
#define FEATURES_CORES_H

#include "features/features.h"

/* What one piece of the band has of a core. */
typedef struct {
    const sector *sector; /* NULL when it is in none */
    int32_t core;
    int8_t periods[2]; /* by which it stands from the point, across periodic sides */
    /* To the sector's stretched plane, in units of the leaf's size, and turned back by `turn`. */
    ife_frame frame;
    double turn;
} core_piece;

/* Where the cores are to be. */
typedef struct {
    const feature_set *features;
    const int32_t *levels; /* per point: that of its four leaves; 0 where it has no core */
} core_plan;

/* The point in a grid's coordinates. */
static inline void point_on_grid(const grid *g, const double at[2], double result[2]) {
    for (int32_t axis = 0; axis < 2; axis++)
        result[axis] = (at[axis] - g->origin[axis]) / g->h[axis];
}

/* Whether the four leaves around a point hold nothing but its arms, and those nearly straight. */
bool core_fits(const geometry *geo, const singular_point *p, int32_t level);

/* Fills `pieces`, which has one for each of the band's and arrives zeroed. Every core must fit, and
 * no two may touch. Returns their count: one for each wedge that has modes. */
int32_t cores_place(const geometry *geo, const core_plan *plan, core_piece *pieces);

#endif
