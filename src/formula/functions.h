/* The functions of one argument that come from libm: one table serves the parser, the derivatives,
 * the batches and the intervals. */
#ifndef FORMULA_FUNCTIONS_H
#define FORMULA_FUNCTIONS_H

#include "formula/unicode.h"

typedef enum {
    SHAPE_MONOTONE,
    SHAPE_STEPS, /* monotone, with jumps */
    SHAPE_EVEN,  /* rises with |a| */
    SHAPE_WAVE,  /* between -1 and 1, with period 2 pi */
    SHAPE_TANGENT
} function_shape;

typedef void (*any_function)(void);

typedef struct {
    const char *name;
    double (*scalar)(double);
    any_function vector; /* NULL when there is none */
    const char *slope;   /* the derivative, as a formula of the argument a and the value b */
    function_shape shape;
    ife_interval domain;
    double crest; /* where a wave is 1 */
} math_function;

/* Ended by a NULL name. */
extern const math_function math_functions[];

/* -1 when there is none. */
int32_t function_find(span name);

/* The output may be one of the inputs. */
void function_batch(int32_t function, int64_t n, const double *a, double *out);
void pow_batch(int64_t n, const double *a, const double *b, double *out);
void atan2_batch(int64_t n, const double *a, const double *b, double *out);

/* In (-pi, pi], whatever the sign of a zero. */
double polar_angle(double y, double x);

#endif
