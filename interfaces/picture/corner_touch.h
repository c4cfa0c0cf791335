/* Pixels that touch only at a corner. The picture cannot say which pair connects there, and at a
 * high contrast that decides whether a wall leaks or a wire conducts. */
#ifndef PICTURE_CORNER_TOUCH_H
#define PICTURE_CORNER_TOUCH_H

#include "picture/contour.h"

typedef struct {
    const contour *region; /* one that holds a pixel there */
    int32_t i, j;          /* the square */
} corner_touch;

/* Warns once if the coefficients make any of them matter. */
void corner_touches_judge(const corner_touch *touches, int64_t count, const char *path);

#endif
