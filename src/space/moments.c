#include "space/moments.h"

#include "base/dense.h"
#include "base/simd.h"

#include <string.h>

enum { GROUPS = CHUNK / LANE_COUNT };

void moments_start(moment_table *table, const ife_frame *frame, int32_t degree) {
    table->frame = *frame;
    table->degree = degree;
    memset(table->sums, 0, sizeof table->sums);
}

SIMD_CLONES static void add_chunk(moment_table *table, int32_t n, const double *s, const double *t,
                                  const double *weight) {
    const int32_t groups = (n + LANE_COUNT - 1) / LANE_COUNT;
    const int32_t top = table->degree < MOST_MOMENT_POWER ? table->degree : MOST_MOMENT_POWER;
    lanes weighted_a[MOST_MOMENT_POWER + 1][GROUPS], plain_b[MOST_MOMENT_POWER + 1][GROUPS];
    for (int32_t g = 0; g < groups; g++) {
        lanes at[2];
        frame_points(&table->frame, n, g * LANE_COUNT, s, t, at);
        lanes_load(&weighted_a[0][g], weight, g * LANE_COUNT, n, 0);
        plain_b[0][g] = (lanes){0} + 1;
        for (int32_t i = 1; i <= top; i++) {
            weighted_a[i][g] = at[0] * weighted_a[i - 1][g];
            plain_b[i][g] = at[1] * plain_b[i - 1][g];
        }
    }
    for (int32_t i = 0; i <= top; i++)
        for (int32_t j = 0; j <= top && i + j <= table->degree; j++) {
            lanes sum = {0};
            for (int32_t g = 0; g < groups; g++)
                sum += weighted_a[i][g] * plain_b[j][g];
            table->sums[MOMENT_MARGIN + i][MOMENT_MARGIN + j] +=
                (sum[0] + sum[2]) + (sum[1] + sum[3]);
        }
}

void moments_add(moment_table *table, int64_t n, const double *s, const double *t,
                 const double *weight) {
    for (int64_t first = 0; first < n; first += CHUNK)
        add_chunk(table, chunk_size(n, first), s + first, t + first, weight + first);
}

void moments_apply(const moment_table *table, const basis *functions, int32_t rows,
                   double *products) {
    monomial terms[IFE_MAX_TERMS];
    double integrals[IFE_MAX_TERMS];
    basis_terms(functions, terms);
    for (int32_t k = 0; k < functions->terms; k++)
        integrals[k] = moment_of(table, terms[k].a, terms[k].b);
    dense_add_products(1, rows, functions->terms, functions->terms, integrals,
                       functions->coefficients, products);
}

static double product(const double beta[3], const double p[2], const double q[2]) {
    return p[0] * (beta[0] * q[0] + beta[1] * q[1]) + p[1] * (beta[1] * q[0] + beta[2] * q[1]);
}

frame_tensor frame_tensor_of(const ife_frame *frame, const double h[2], const double beta[3]) {
    const double a[2] = {frame->axes[0][0] / h[0], frame->axes[0][1] / h[1]};
    const double b[2] = {frame->axes[1][0] / h[0], frame->axes[1][1] / h[1]};
    return (frame_tensor){product(beta, a, a), product(beta, a, b), product(beta, b, b)};
}
