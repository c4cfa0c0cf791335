/* Columns of a factor L D L', laid out for many quick solves. */
#ifndef SOLVER_DIRECT_COLUMNS_H
#define SOLVER_DIRECT_COLUMNS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t *start;
    int32_t *row;
    double *value; /* below the diagonal, which is 1 */
    double *pivot; /* the reciprocals of D */
} factor_columns;

/* False for want of memory. Call columns_free even then. */
bool columns_new(int64_t count, int64_t entries, factor_columns *c);
void columns_free(factor_columns *c);

/* Columns [first, last) of the solve with L, and of that with D L'. */
void columns_forward(const factor_columns *c, int64_t first, int64_t last, double *x);
void columns_backward(const factor_columns *c, int64_t first, int64_t last, double *x);

#endif
