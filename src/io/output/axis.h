/* An axis of a plot: its scale, its ticks and their labels. */
#ifndef IO_OUTPUT_AXIS_H
#define IO_OUTPUT_AXIS_H

#include "io/output/canvas.h"

enum { MAX_TICKS = 48, LABEL_SIZE = 96 };

typedef enum { AXIS_BELOW, AXIS_LEFT, AXIS_RIGHT } axis_side;

typedef struct {
    axis_side side;
    double length; /* on the page */
    ife_interval range;
    bool logarithmic;
    char title[2 * LABEL_SIZE];
    int count;
    struct {
        double value;
        char label[LABEL_SIZE]; /* empty on a minor tick */
    } ticks[MAX_TICKS];
} axis;

/* The least of 1, 2 and 5 times a power of ten that is at least `step`. */
double round_step(double step);

/* These take an axis with its side, length and range set. On a linear one, a common offset and
 * power of ten move from the labels into the title. */
void axis_make_linear(axis *a, const char *name);
void axis_make_logarithmic(axis *a, const char *name);
void axis_add_tick(axis *a, double value, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The room that its ticks, labels and title take, across it. */
double axis_depth(const axis *a);
/* How far a label can stick out past its ends. */
double axis_overhang(const axis *a);

/* The page coordinate of a value. */
double axis_place(const axis *a, rectangle frame, double value);
void axis_draw(const axis *a, rectangle frame, canvas *c);

#endif
