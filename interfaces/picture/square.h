/* A contour within one square. Square (i, j) has the centres of pixels (i - 1, j - 1) and (i, j) as
 * opposite corners. Corners are numbered around it, and side k runs from corner k to the next.
 *
 * The labels share a square in a way that depends only on which corners are equal, so they tile it
 * whatever their values:
 *
 *     a a   b loses a triangle      a a   a straight line, or a T     a b   four quarters
 *     a b   to a                    b c   at the centre               c d
 *
 *     a b   one diagonal connects, and the corners of the other each lose a triangle to it
 *     c a */
#ifndef PICTURE_SQUARE_H
#define PICTURE_SQUARE_H

#include "picture/contour.h"

enum { NO_SIDE = -1 };

typedef struct {
    stroke line;         /* about the square's centre */
    int32_t entry, exit; /* the sides on which it starts and ends; or NO_SIDE */
} square_stroke;

typedef struct {
    int64_t i, j;
    double values[4];
    bool inside[4];
    bool apart; /* the inside is two opposite corners; otherwise it is convex */
    int32_t count;
    square_stroke strokes[3];
} square;

/* False when there is no such square. */
bool square_load(const contour *c, int64_t i, int64_t j, square *s);
/* For a point given about the square's centre. */
bool square_holds(const square *s, point p);
/* Whether pixels touch at its centre, and no `diagonal` says which of them connect. */
bool square_is_undecided(const contour *c, const square *s);

#endif
