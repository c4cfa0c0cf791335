/* A picture's contour, by marching squares between pixel centres.
 *
 * Positions are in pixels from the top left corner, so the centre of pixel (i, j) is at
 * (i + 1/2, j + 1/2). One more pixel on every side, copied or wrapped, takes the contour to half a
 * pixel beyond the picture. */
#ifndef PICTURE_CONTOUR_H
#define PICTURE_CONTOUR_H

#include "common/plane.h"
#include "picture/picture.h"

typedef struct {
    picture pixels;
    bool periodic[2];
    uint32_t low, high; /* a pixel is inside when its grey value is in [low, high] */
    /* The grey value to interpolate to; NaN for a mask, whose contour runs midway. */
    double level;
} contour;

typedef struct {
    point from, to;
} stroke;

/* Negative inside: the distance to the contour, up to half a pixel. */
double contour_level(const contour *c, point at);

/* Writes the longest straight strokes, unless `strokes` is NULL, and returns their count. */
int64_t contour_trace(const contour *c, stroke *strokes);

#endif
