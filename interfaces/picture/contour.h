/* The outline of part of a picture, by marching squares between pixel centres.
 *
 * Positions are in pixels from the top left corner, so the centre of pixel (i, j) is at
 * (i + 1/2, j + 1/2). One more pixel on every side, copied or wrapped, takes the contour to half a
 * pixel beyond the picture. */
#ifndef PICTURE_CONTOUR_H
#define PICTURE_CONTOUR_H

#include "common/plane.h"
#include "picture/picture.h"

/* The inside is on its positive side. */
typedef struct {
    point from, to;
} stroke;

/* Which side connects where pixels touch at a corner. */
typedef enum { DIAGONAL_OUTSIDE = -1, DIAGONAL_UNSTATED, DIAGONAL_INSIDE } diagonal_choice;

typedef struct contour {
    ife_host *host;
    pixel_grid *grid;
    /* A label holds the pixels that equal `value`, and its contour runs midway between pixels.
     * Otherwise those above `value` are inside, and the contour is interpolated. */
    bool is_label;
    double value;
    diagonal_choice diagonal;
    stroke *strokes; /* the longest straight ones; they go back to free */
    int64_t count, capacity;
} contour;

/* Enters a label among those of its grid. False when out of memory. */
bool contour_enlist(contour *c);
/* The first of the grid's labels whose value is this one or more. */
int64_t label_place(const pixel_grid *g, double value);

/* Negative inside: the distance to the contour, up to half a pixel. It needs no strokes. */
double contour_level(const contour *c, point at);

/* Finds the strokes, once every label is enlisted. All labels of a grid are traced together. */
ife_status contour_trace(contour *c, const char *path);

#endif
