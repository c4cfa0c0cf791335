/* A figure whose loops are chains of Bezier curves. */
#ifndef OUTLINE_CURVED_FIGURE_H
#define OUTLINE_CURVED_FIGURE_H

#include "outline/figure.h"

typedef struct {
    figure chords;
    const bezier *segments; /* in order round each loop, each starting where the last one ends */
    const int64_t *starts;  /* each loop's first segment, and then the number of segments */
    int64_t loop_count;
} curved_figure;

/* Fills in `chords`, by halving each segment until its parts are graphs over their chords, and
 * within `flatness` times their loop's size of them. Returns IFE_BAD_INPUT, and leaves the message
 * to the caller, if that takes more than `most` parts. */
ife_status curved_figure_index(ife_host *host, double flatness, int64_t most, curved_figure *f);

/* The slots of a curve whose instance is a curved figure, besides those of its chords. */
int64_t curved_figure_segment_count(const void *self);
bool curved_figure_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                           double *y);

#endif
