/* The vector operations of the iteration: fused, in parallel, with sums in a fixed order. */
#ifndef SOLVER_VECTOR_H
#define SOLVER_VECTOR_H

#include <stdint.h>

/* Zeros, on pages that the threads have mapped. NULL for want of memory. */
double *vector_new(int64_t n);
void vector_clear(int64_t n, double *x);

/* On one thread: x . y, while *largest is raised to the largest magnitude in y. */
double span_dot(int64_t n, const double *x, const double *y, double *largest);
/* x . y, and the largest magnitude in y. */
double vector_dot(int64_t n, const double *x, const double *y, double *largest);
/* On one thread: p = z + beta p. */
void span_turn(int64_t n, double beta, const double *z, double *p);
/* x += alpha p and r += alpha q. Returns the largest magnitude in x. */
double vector_step(int64_t n, double alpha, const double *p, const double *q, double *x, double *r);

#endif
