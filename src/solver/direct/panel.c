#include "solver/direct/panel.h"

#include "base/simd.h"

/* x[first, end) -= factor column[first, end) */
SIMD_INLINE void column_subtract(const double *restrict column, double factor, int32_t first,
                                 int32_t end, double *restrict x) {
#pragma omp simd
    for (int32_t i = first; i < end; i++)
        x[i] -= factor * column[i];
}

SIMD_INLINE double column_dot(const double *column, int32_t first, int32_t end, const double *x) {
    lanes even = {0}, odd = {0};
    int32_t i = first;
    for (; i + 2 * LANE_COUNT <= end; i += 2 * LANE_COUNT) {
        even += LANES_AT(column, i) * LANES_AT(x, i);
        odd += LANES_AT(column, i + LANE_COUNT) * LANES_AT(x, i + LANE_COUNT);
    }
    double sum = 0;
    for (; i < end; i++)
        sum += column[i] * x[i];
    even += odd;
    return sum + ((even[0] + even[1]) + (even[2] + even[3]));
}

SIMD_CLONES static void packed_forward(const double *column, int32_t size, int32_t length,
                                       double *x) {
    for (int32_t j = 0; j < size; j++) {
        x[j] /= column[0];
        column_subtract(column, x[j], 1, length - j, x + j);
        column += length - j;
    }
}

SIMD_CLONES static void packed_backward(const double *packed, int32_t size, int32_t length,
                                        double *x) {
    const double *column = packed + packed_count(size, length);
    for (int32_t j = size - 1; j >= 0; j--) {
        column -= length - j;
        x[j] = (x[j] - column_dot(column, 1, length - j, x + j)) / column[0];
    }
}

SIMD_CLONES static void lower_solve(dense_view l, double *x) {
    for (int32_t j = 0; j < l.columns; j++)
        column_subtract(view_column(l, j), x[j], j + 1, l.rows, x);
}

SIMD_CLONES static void upper_solve(dense_view left, dense_view right, double *x) {
    const int32_t size = left.columns;
    for (int32_t j = 0; j < right.columns; j++)
        column_subtract(view_column(right, j), x[size + j], 0, size, x);
    for (int32_t j = size - 1; j >= 0; j--) {
        const double *column = view_column(left, j);
        x[j] /= column[j];
        column_subtract(column, x[j], 0, j, x);
    }
}

void panel_forward(const double *packed, int32_t size, int32_t length, double *x) {
    packed_forward(packed, size, length, x);
}

void panel_backward(const double *packed, int32_t size, int32_t length, double *x) {
    packed_backward(packed, size, length, x);
}

void panel_lu_forward(dense_view left, double *x) {
    lower_solve(left, x);
}

void panel_lu_backward(dense_view left, dense_view right, double *x) {
    upper_solve(left, right, x);
}
