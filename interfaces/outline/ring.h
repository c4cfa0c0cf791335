/* A closed chain of pieces, indexed so that a point is placed against it in logarithmic time. */
#ifndef OUTLINE_RING_H
#define OUTLINE_RING_H

#include "common/plane.h"

/* Piece k starts at points[k * degree], and the last point repeats the first. */
typedef struct {
    const point *points;
    int64_t count;  /* of pieces */
    int32_t degree; /* 1: straight; 3: Bezier arcs that stay close to their chords' directions */
    double reach;   /* level stops growing at this distance */
    ife_box *boxes; /* a binary tree over runs of pieces, with its root at 1 */
} ring;

/* Fills in `reach` and `boxes`. */
ife_status ring_index(ife_host *host, ring *r);

/* The slots of a curve whose instance starts with a ring. */
void ring_level(const void *self, int64_t n, const double *x, const double *y, double *phi);
bool ring_bounds(const void *self, ife_box *box);

#endif
