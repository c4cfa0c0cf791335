#include "solver/direct/columns.h"

#include "base/memory.h"
#include "base/simd.h"

bool columns_new(int64_t count, int64_t entries, factor_columns *c) {
    *c = (factor_columns){NEW(int64_t, count + 1), NEW(int32_t, entries), NEW(double, entries),
                          NEW(double, count)};
    return c->start && c->row && c->value && c->pivot;
}

void columns_free(factor_columns *c) {
    free(c->start);
    free(c->row);
    free(c->value);
    free(c->pivot);
    *c = (factor_columns){0};
}

SIMD_CLONES static void forward(const factor_columns *c, int64_t first, int64_t last,
                                double *restrict x) {
    const int32_t *restrict row = c->row;
    const double *restrict value = c->value;
    for (int64_t j = first; j < last; j++) {
        const double own = x[j];
        const int64_t end = c->start[j + 1];
#pragma GCC unroll 4
        for (int64_t k = c->start[j]; k < end; k++)
            x[row[k]] -= value[k] * own;
    }
}

SIMD_CLONES static void backward(const factor_columns *c, int64_t first, int64_t last,
                                 double *restrict x) {
    const int32_t *restrict row = c->row;
    const double *restrict value = c->value;
    for (int64_t j = last - 1; j >= first; j--) {
        /* From the far end, so that only the last term waits for the column just finished. */
        double even = x[j] * c->pivot[j], odd = 0;
        int64_t k = c->start[j + 1] - 1;
        for (; k > c->start[j]; k -= 2) {
            even -= value[k] * x[row[k]];
            odd -= value[k - 1] * x[row[k - 1]];
        }
        x[j] = even + odd - (k == c->start[j] ? value[k] * x[row[k]] : 0);
    }
}

void columns_forward(const factor_columns *c, int64_t first, int64_t last, double *x) {
    forward(c, first, last, x);
}

void columns_backward(const factor_columns *c, int64_t first, int64_t last, double *x) {
    backward(c, first, last, x);
}
