#include "base/dense.h"

#include "base/simd.h"

#include <math.h>
#include <string.h>

static void swap_rows(double *a, int32_t width, int32_t i, int32_t j) {
    for (int32_t k = 0; k < width; k++) {
        const double kept = a[i * width + k];
        a[i * width + k] = a[j * width + k];
        a[j * width + k] = kept;
    }
}

SIMD_INLINE void add_multiple(int32_t n, double factor, const double *restrict from,
                              double *restrict to) {
    for (int32_t k = 0; k < n; k++)
        to[k] += factor * from[k];
}

SIMD_INLINE double dot(int32_t n, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int32_t k = 0; k < n; k++)
        sum += a[k] * b[k];
    return sum;
}

bool dense_solve(int32_t n, double *a, int32_t m, double *b) {
    double largest = 0;
    for (int32_t k = 0; k < n * n; k++)
        largest = fmax(largest, fabs(a[k]));
    for (int32_t k = 0; k < n; k++) {
        int32_t pivot = k;
        for (int32_t i = k + 1; i < n; i++)
            pivot = fabs(a[i * n + k]) > fabs(a[pivot * n + k]) ? i : pivot;
        if (!(fabs(a[pivot * n + k]) > 1e-14 * largest))
            return false;
        swap_rows(a, n, k, pivot);
        swap_rows(b, m, k, pivot);
        for (int32_t i = k + 1; i < n; i++) {
            const double factor = -a[i * n + k] / a[k * n + k];
            add_multiple(n, factor, a + k * n, a + i * n);
            add_multiple(m, factor, b + k * m, b + i * m);
        }
    }
    for (int32_t k = n - 1; k >= 0; k--) {
        for (int32_t i = k + 1; i < n; i++)
            add_multiple(m, -a[k * n + i], b + i * m, b + k * m);
        for (int32_t j = 0; j < m; j++)
            b[k * m + j] /= a[k * n + k];
    }
    return true;
}

int32_t dense_orthonormalize(int32_t n, const double *gram, double *combinations) {
    int32_t kept = 0;
    for (int32_t k = 0; k < n; k++) {
        double *row = combinations + kept * n;
        memset(row, 0, (size_t)n * sizeof *row);
        row[k] = 1;
        double square = gram[k * n + k];
        for (int32_t i = 0; i < kept; i++) {
            const double overlap = dot(k, combinations + i * n, gram + k * n);
            add_multiple(k, -overlap, combinations + i * n, row);
            square -= overlap * overlap;
        }
        /* The Gram matrix's round-off reaches the remainder through the whole combination. */
        double size = 0;
        for (int32_t j = 0; j <= k; j++)
            size += row[j] * row[j] * fabs(gram[j * n + j]);
        if (!(square > 1e-13 * size))
            continue;
        const double scale = 1 / sqrt(square);
        for (int32_t j = 0; j <= k; j++)
            row[j] *= scale;
        kept++;
    }
    return kept;
}

void dense_least_squares(int32_t n, const double *gram, const double *products, double *weights) {
    double combinations[DENSE_MOST * DENSE_MOST];
    const int32_t kept = dense_orthonormalize(n, gram, combinations);
    memset(weights, 0, (size_t)n * sizeof *weights);
    for (int32_t k = 0; k < kept; k++)
        add_multiple(n, dot(n, combinations + k * n, products), combinations + k * n, weights);
}

/* For few rows: four sums share each load of the left one. */
SIMD_INLINE void add_by_dots(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                             const double *left, const double *right, double *sum) {
    for (int32_t i = 0; i < rows; i++) {
        const double *a = left + i * stride;
        double *out = sum + i * columns;
        int32_t j = 0;
        for (; j + 4 <= columns; j += 4) {
            const double *b = right + j * stride;
            double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
#pragma omp simd reduction(+ : s0, s1, s2, s3)
            for (int32_t k = 0; k < length; k++) {
                s0 += a[k] * b[k];
                s1 += a[k] * b[stride + k];
                s2 += a[k] * b[2 * stride + k];
                s3 += a[k] * b[3 * stride + k];
            }
            out[j] += s0;
            out[j + 1] += s1;
            out[j + 2] += s2;
            out[j + 3] += s3;
        }
        for (; j < columns; j++)
            out[j] += dot(length, a, right + j * stride);
    }
}

enum { TILE_ROWS = 4, TILE_COLUMNS = 2 * LANE_COUNT };

/* One tile of the sum, held in registers, from columns that have been laid out by points. */
SIMD_INLINE void add_tile(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                          const double *left, lanes (*turned)[2], int32_t width, double *sum) {
    const double *a[TILE_ROWS];
    lanes tile[TILE_ROWS][2] = {{{0}}};
    for (int32_t i = 0; i < TILE_ROWS; i++)
        a[i] = left + (i < rows ? i : 0) * stride;
    for (int32_t k = 0; k < length; k++) {
#pragma GCC unroll 4
        for (int32_t i = 0; i < TILE_ROWS; i++) {
            tile[i][0] += a[i][k] * turned[k][0];
            tile[i][1] += a[i][k] * turned[k][1];
        }
    }
#pragma GCC unroll 4
    for (int32_t i = 0; i < TILE_ROWS; i++) {
        if (i < rows && columns >= TILE_COLUMNS) {
            *(lanes *)(sum + i * width) += tile[i][0];
            *(lanes *)(sum + i * width + LANE_COUNT) += tile[i][1];
        } else if (i < rows) {
            const lanes part[2] = {tile[i][0], tile[i][1]};
            for (int32_t j = 0; j < columns; j++)
                sum[i * width + j] += part[j / LANE_COUNT][j % LANE_COUNT];
        }
    }
}

SIMD_CLONES static void add_products(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                                     const double *left, const double *right, double *sum) {
    if (rows < 6 || length > DENSE_MOST) {
        add_by_dots(rows, columns, length, stride, left, right, sum);
        return;
    }
    for (int32_t first = 0; first < columns; first += TILE_COLUMNS) {
        lanes turned[DENSE_MOST][2];
        for (int32_t j = 0; j < TILE_COLUMNS; j++) {
            const double *from = right + (first + j < columns ? first + j : first) * stride;
            for (int32_t k = 0; k < length; k++)
                turned[k][j / LANE_COUNT][j % LANE_COUNT] = from[k];
        }
        for (int32_t i = 0; i < rows; i += TILE_ROWS)
            add_tile(rows - i, columns - first, length, stride, left + i * stride, turned, columns,
                     sum + i * columns + first);
    }
}

void dense_add_products(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                        const double *left, const double *right, double *sum) {
    add_products(rows, columns, length, stride, left, right, sum);
}

/* product = left right^T. */
static void multiply(int32_t rows, int32_t columns, int32_t length, const double *left,
                     const double *right, double *product) {
    memset(product, 0, (size_t)(rows * columns) * sizeof *product);
    add_products(rows, columns, length, length, left, right, product);
}

void dense_congruence(int32_t m, int32_t n, const double *c, const double *a, double *result) {
    double half[DENSE_MOST * DENSE_MOST];
    multiply(m, n, n, c, a, half);
    multiply(m, m, n, c, half, result);
}

/* The eighth root of the Frobenius norm of a^8. */
double dense_eigenvalue_bound(int32_t n, double *a) {
    double square[DENSE_MOST * DENSE_MOST], largest = 0;
    for (int32_t k = 0; k < n * n; k++)
        largest = fmax(largest, fabs(a[k]));
    if (largest == 0)
        return 0;
    for (int32_t k = 0; k < n * n; k++)
        a[k] /= largest;
    multiply(n, n, n, a, a, square);
    multiply(n, n, n, square, square, a);
    multiply(n, n, n, a, a, square);
    return largest * sqrt(sqrt(sqrt(sqrt(dot(n * n, square, square)))));
}
