/* From the walls that meet at a vertex to its fans and their exponents. */
#ifndef FEATURES_WEDGES_H
#define FEATURES_WEDGES_H

#include "features/features.h"

enum { MOST_ARMS = 32 };

typedef struct {
    const wall *wall;
    int32_t end;           /* of the wall: 0 or 1 */
    double angle, order;   /* at which it leaves; the same, with ties broken */
    int32_t before, after; /* the materials on its clockwise side and on the other */
} arm;

typedef struct {
    double at[2];
    bool on_seam; /* of two periodic sides */
    int32_t count;
    arm arms[MOST_ARMS]; /* arrive with only their walls and ends */
} vertex;

/* Adds it to the singular points, unless u is smooth enough there. */
ife_status vertex_examine(const geometry *geo, vertex *v, feature_set *features, ife_error *error);

#endif
