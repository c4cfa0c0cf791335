/* Builds a canvas's path, leaving out points that the eye would not miss. */
#ifndef IO_OUTPUT_PICTURE_PEN_H
#define IO_OUTPUT_PICTURE_PEN_H

#include "io/output/canvas.h"

enum { PEN_MEMORY = 64 };

/* Starts with only `canvas` set. */
typedef struct {
    canvas *canvas;
    int count;                    /* of points */
    double points[PEN_MEMORY][2]; /* the last one drawn, and those held back since */
} pen;

/* Carries on the line, if that is where it ended. */
void pen_move(pen *p, double x, double y);
void pen_line(pen *p, double x, double y);
/* Draws what was held back. */
void pen_lift(pen *p);

#endif
