/* A bracketed root search that the caller steps, so that many can share one batch of evaluations.
 * (GSL's searches allocate, take one point at a time and abort on NaN.) */
#ifndef BASE_ROOT_H
#define BASE_ROOT_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double a, fa, b, fb; /* one value is negative, the other not; b is the newer point */
    double x;            /* where to evaluate next; the root, once done */
    double tolerance;
    double checked_width;
    int32_t steps;
    bool done;
} root_search;

root_search root_start(double a, double fa, double b, double fb, double tolerance);
/* Takes the value at search->x. */
void root_step(root_search *search, double value);

/* Runs a whole search on [a, b]. */
double root_find(double (*f)(const void *user, double x), const void *user, double a, double fa,
                 double b, double fb, double tolerance);

#endif
