/* The pairs of patches that meet across the side of a slab. */
#ifndef GEOMETRY_PIECES_MEETING_H
#define GEOMETRY_PIECES_MEETING_H

#include "geometry/pieces/slabs.h"

typedef struct {
    const slab_set *set;
    int32_t slab;        /* on the right */
    int32_t left, right; /* patches */
    double from, to;     /* where they meet, which may be nowhere */
} meeting;

/* Steps through all of them, upwards and then to the right, from one that is zero but for its set.
 */
bool meeting_next(meeting *m);

/* Whether a sheet, or its prolongation, lies between the two. */
bool meeting_is_divided(const meeting *m);

#endif
