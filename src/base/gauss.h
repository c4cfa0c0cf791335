/* Gauss-Legendre rules on [0, 1]. */
#ifndef BASE_GAUSS_H
#define BASE_GAUSS_H

#include <stdint.h>

/* GSL tabulates rules to full precision up to here, and hands those out without allocating. */
enum { GAUSS_MOST = 20 };

/* The rule of n points is at[n][0..n), ascending, with weight[n][0..n). */
typedef struct {
    double at[GAUSS_MOST + 1][GAUSS_MOST];
    double weight[GAUSS_MOST + 1][GAUSS_MOST];
} gauss_rules;

void gauss_rules_fill(gauss_rules *rules);

/* The points needed for polynomials of this degree, up to GAUSS_MOST. */
static inline int32_t gauss_count(int32_t degree) {
    return degree / 2 + 1 < GAUSS_MOST ? degree / 2 + 1 : GAUSS_MOST;
}

#endif
