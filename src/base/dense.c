#include "base/dense.h"

#include "base/simd.h"

#include <math.h>
#include <string.h>

/* A pivot under this part of the largest entry is round-off. */
static const double least_pivot = 1e-14;
/* A function depends on the earlier ones when its remainder's square is under this part of the
 * terms that it is summed from. What is kept is then orthonormal to about three digits. */
static const double least_remainder = 1e-13;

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

SIMD_INLINE double largest_size(int32_t n, const double *a) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int32_t k = 0; k < n; k++)
        largest = fabs(a[k]) > largest ? fabs(a[k]) : largest;
    return largest;
}

/* Gaussian elimination with partial pivoting. */
bool dense_solve(int32_t n, double *a, int32_t m, double *b) {
    const double largest = largest_size(n * n, a);
    for (int32_t k = 0; k < n; k++) {
        int32_t pivot = k;
        for (int32_t i = k + 1; i < n; i++)
            pivot = fabs(a[i * n + k]) > fabs(a[pivot * n + k]) ? i : pivot;
        if (!(fabs(a[pivot * n + k]) > least_pivot * largest))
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

/* result = sum_k weights[k] matrix[k], over the first `columns` of rows that lie `stride` apart. */
SIMD_INLINE void combine_rows(int32_t rows, int32_t columns, int32_t stride, const double *weights,
                              const double *matrix, double *result) {
    int32_t j = 0;
    for (; j + 3 * LANE_COUNT <= columns; j += 3 * LANE_COUNT) {
        lanes sum[3] = {{0}};
        for (int32_t k = 0; k < rows; k++)
            for (int32_t part = 0; part < 3; part++)
                sum[part] += weights[k] * LANES_AT(matrix, k * stride + j + part * LANE_COUNT);
        for (int32_t part = 0; part < 3; part++)
            *(lanes *)&result[j + part * LANE_COUNT] = sum[part];
    }
    /* The last lanes overlap those before them. */
    for (; j < columns && columns >= LANE_COUNT; j += LANE_COUNT) {
        const int32_t first = j + LANE_COUNT <= columns ? j : columns - LANE_COUNT;
        lanes sum = {0};
        for (int32_t k = 0; k < rows; k++)
            sum += weights[k] * LANES_AT(matrix, k * stride + first);
        *(lanes *)&result[first] = sum;
    }
    for (; j < columns; j++) {
        result[j] = 0;
        for (int32_t k = 0; k < rows; k++)
            result[j] += weights[k] * matrix[k * stride + j];
    }
}

SIMD_CLONES static void combine(int32_t count, int32_t rows, int32_t columns, const double *weights,
                                const double *matrix, double *result) {
    for (int32_t i = 0; i < count; i++)
        combine_rows(rows, columns, columns, weights + i * rows, matrix, result + i * columns);
}

void dense_combine(int32_t count, int32_t rows, int32_t columns, const double *weights,
                   const double *matrix, double *result) {
    combine(count, rows, columns, weights, matrix, result);
}

/* Function k, less its overlap with each orthonormal one so far. */
SIMD_CLONES static int32_t orthonormalize(int32_t n, const double *gram, double *combinations) {
    double turned[DENSE_MOST * DENSE_MOST]; /* `combinations`, by columns */
    memset(turned, 0, (size_t)(n * n) * sizeof *turned);
    memset(combinations, 0, (size_t)(n * n) * sizeof *combinations);
    int32_t kept = 0;
    for (int32_t k = 0; k < n; k++) {
        double overlaps[DENSE_MOST], shadow[DENSE_MOST];
        combine_rows(k, kept, n, gram + k * n, turned, overlaps);
        combine_rows(kept, k, n, overlaps, combinations, shadow);
        double square = gram[k * n + k];
        for (int32_t i = 0; i < kept; i++)
            square -= overlaps[i] * overlaps[i];
        /* The Gram matrix's round-off reaches the remainder through the whole combination. */
        double size = fabs(gram[k * n + k]);
        for (int32_t j = 0; j < k; j++)
            size += shadow[j] * shadow[j] * fabs(gram[j * n + j]);
        if (!(square > least_remainder * size))
            continue;
        const double scale = 1 / sqrt(square);
        shadow[k] = -1;
        for (int32_t j = 0; j <= k; j++) {
            combinations[kept * n + j] = -scale * shadow[j];
            turned[j * n + kept] = -scale * shadow[j];
        }
        kept++;
    }
    return kept;
}

int32_t dense_orthonormalize(int32_t n, const double *gram, double *combinations) {
    return orthonormalize(n, gram, combinations);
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

enum { TILE_ROWS = 4, TILE_GROUPS = 2, TILE_COLUMNS = TILE_GROUPS * LANE_COUNT };
/* With fewer rows, laying the columns out by points costs more than it saves. */
enum { LEAST_TILED_ROWS = 3 };

/* sum += left[0] right[0]^T + ..., over `parts` pairs. */
typedef struct {
    int32_t rows, columns, length, stride, parts;
    const double *const *left, *const *right;
    double *sum;
} product_sum;

/* One tile of the sum, held in registers, from columns that have been laid out by points. */
SIMD_INLINE void add_tile(const product_sum *p, int32_t row, int32_t column, int32_t groups,
                          lanes (*turned)[TILE_GROUPS]) {
    lanes tile[TILE_ROWS][TILE_GROUPS] = {{{0}}};
    for (int32_t part = 0; part < p->parts; part++) {
        const double *a[TILE_ROWS];
        for (int32_t i = 0; i < TILE_ROWS; i++)
            a[i] = p->left[part] + (row + i < p->rows ? row + i : row) * p->stride;
        for (int32_t k = 0; k < p->length; k++) {
#pragma GCC unroll 4
            for (int32_t i = 0; i < TILE_ROWS; i++)
                for (int32_t g = 0; g < groups; g++)
                    tile[i][g] += a[i][k] * turned[part * p->length + k][g];
        }
    }
#pragma GCC unroll 4
    for (int32_t i = 0; i < TILE_ROWS; i++)
        for (int32_t g = 0; g < groups && row + i < p->rows; g++) {
            const int32_t first = column + g * LANE_COUNT, width = p->columns - first;
            double *out = p->sum + (row + i) * p->columns + first;
            if (width >= LANE_COUNT) {
                *(lanes *)out += tile[i][g];
                continue;
            }
#pragma GCC unroll 3
            for (int32_t j = 0; j < LANE_COUNT - 1; j++)
                if (j < width)
                    out[j] += tile[i][g][j];
        }
}

SIMD_INLINE void add_panel(const product_sum *p, int32_t column, int32_t groups) {
    lanes turned[2 * DENSE_MOST][TILE_GROUPS];
    for (int32_t part = 0; part < p->parts; part++)
        for (int32_t g = 0; g < groups; g++) {
            const double *b[LANE_COUNT];
            for (int32_t j = 0; j < LANE_COUNT; j++) {
                const int32_t wanted = column + g * LANE_COUNT + j;
                b[j] = p->right[part] + (wanted < p->columns ? wanted : column) * p->stride;
            }
            for (int32_t k = 0; k < p->length; k++)
                turned[part * p->length + k][g] = (lanes){b[0][k], b[1][k], b[2][k], b[3][k]};
        }
    for (int32_t row = 0; row < p->rows; row += TILE_ROWS)
        add_tile(p, row, column, groups, turned);
}

SIMD_CLONES static void add_products(const product_sum *given) {
    const product_sum p = *given; /* a copy, which no store of lanes can alias */
    if (p.rows < LEAST_TILED_ROWS || p.length > DENSE_MOST) {
        for (int32_t part = 0; part < p.parts; part++)
            add_by_dots(p.rows, p.columns, p.length, p.stride, p.left[part], p.right[part], p.sum);
        return;
    }
    for (int32_t column = 0; column < p.columns; column += TILE_COLUMNS)
        if (p.columns - column > LANE_COUNT)
            add_panel(&p, column, TILE_GROUPS);
        else
            add_panel(&p, column, 1);
}

void dense_add_products(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                        const double *left, const double *right, double *sum) {
    add_products(&(product_sum){rows, columns, length, stride, 1, &left, &right, sum});
}

void dense_add_two_products(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                            const double *const left[2], const double *const right[2],
                            double *sum) {
    add_products(&(product_sum){rows, columns, length, stride, 2, left, right, sum});
}

/* product = left right^T. */
static void multiply(int32_t rows, int32_t columns, int32_t length, const double *left,
                     const double *right, double *product) {
    memset(product, 0, (size_t)(rows * columns) * sizeof *product);
    dense_add_products(rows, columns, length, length, left, right, product);
}

void dense_congruence(int32_t m, int32_t n, const double *c, const double *a, double *result) {
    double half[DENSE_MOST * DENSE_MOST];
    multiply(m, n, n, c, a, half);
    multiply(m, m, n, c, half, result);
}

/* The eighth root of the Frobenius norm of a^8. */
double dense_eigenvalue_bound(int32_t n, double *a) {
    double square[DENSE_MOST * DENSE_MOST];
    const double largest = largest_size(n * n, a);
    if (largest == 0)
        return 0;
    for (int32_t k = 0; k < n * n; k++)
        a[k] /= largest;
    multiply(n, n, n, a, a, square);
    multiply(n, n, n, square, square, a);
    multiply(n, n, n, a, a, square);
    return largest * sqrt(sqrt(sqrt(sqrt(dot(n * n, square, square)))));
}
