#include "io/output/picture_pen.h"

#include <math.h>
#include <string.h>

static const double TOLERANCE = 0.04; /* points */

static void draw_to_last(pen *p) {
    const double *last = p->points[p->count - 1];
    canvas_line(p->canvas, last[0], last[1]);
    memcpy(p->points[0], last, sizeof p->points[0]);
    p->count = 1;
}

void pen_lift(pen *p) {
    if (p->count > 1)
        draw_to_last(p);
    p->count = 0;
}

void pen_move(pen *p, double x, double y) {
    if (p->count > 0 &&
        hypot(x - p->points[p->count - 1][0], y - p->points[p->count - 1][1]) < TOLERANCE)
        return;
    pen_lift(p);
    canvas_move(p->canvas, x, y);
    p->points[0][0] = x;
    p->points[0][1] = y;
    p->count = 1;
}

/* Whether the points held back all lie near the segment to (x, y). */
static bool can_skip(const pen *p, double x, double y) {
    const double dx = x - p->points[0][0], dy = y - p->points[0][1];
    for (int k = 1; k < p->count; k++) {
        const double px = p->points[k][0] - p->points[0][0], py = p->points[k][1] - p->points[0][1];
        const double t = fmin(1, fmax(0, (px * dx + py * dy) / (dx * dx + dy * dy + 1e-30)));
        if (hypot(px - t * dx, py - t * dy) > TOLERANCE)
            return false;
    }
    return true;
}

void pen_line(pen *p, double x, double y) {
    if (p->count == PEN_MEMORY || !can_skip(p, x, y))
        draw_to_last(p);
    p->points[p->count][0] = x;
    p->points[p->count++][1] = y;
}
