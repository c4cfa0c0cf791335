/* Integrals of monomials over a piece, in its frame. Where beta is constant, these few numbers give
 * every product of two polynomials, and no function is evaluated at a point. */
#ifndef SPACE_MOMENTS_H
#define SPACE_MOMENTS_H

#include "space/basis.h"

/* Two derivatives may take a power below zero. The table has a margin of zeros for that. */
enum { MOMENT_MARGIN = 2, MOST_MOMENT_POWER = 2 * IFE_MAX_POWER };

typedef struct {
    ife_frame frame;
    int32_t degree; /* it holds the a^i b^j with i + j <= degree */
    double sums[MOMENT_MARGIN + MOST_MOMENT_POWER + 1][MOMENT_MARGIN + MOST_MOMENT_POWER + 1];
} moment_table;

void moments_start(moment_table *table, const ife_frame *frame, int32_t degree);
/* Adds any number of weighted points, in cell coordinates. */
void moments_add(moment_table *table, int64_t n, const double *s, const double *t,
                 const double *weight);

static inline double moment_of(const moment_table *table, int32_t i, int32_t j) {
    return table->sums[MOMENT_MARGIN + i][MOMENT_MARGIN + j];
}

/* products[row] += the table's integral of each of the first `rows` functions. */
void moments_apply(const moment_table *table, const basis *functions, int32_t rows,
                   double *products);

/* A tensor in a frame: grad a . beta grad a, grad a . beta grad b, and grad b . beta grad b. */
typedef struct {
    double aa, ab, bb;
} frame_tensor;

/* Of beta's xx, xy and yy, in a cell whose sides are h. */
frame_tensor frame_tensor_of(const ife_frame *frame, const double h[2], const double beta[3]);

/* The integral of grad p . beta grad q. For p = a^i b^j and q = a^k b^l, the integrand is
 *     a^(i+k) b^(j+l) (aa i k / a^2 + ab (i l + j k) / (a b) + bb j l / b^2). */
static inline double moments_energy(const moment_table *table, frame_tensor beta, monomial p,
                                    monomial q) {
    const int32_t i = p.a + q.a, j = p.b + q.b;
    return beta.aa * (p.a * q.a) * moment_of(table, i - 2, j) +
           beta.ab * (p.a * q.b + p.b * q.a) * moment_of(table, i - 1, j - 1) +
           beta.bb * (p.b * q.b) * moment_of(table, i, j - 2);
}

#endif
