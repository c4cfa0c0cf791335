/* Small dense matrices, stored by rows. They are worked on inside parallel loops, where OpenBLAS
 * would take a lock for each call and GSL would abort on a singular one. */
#ifndef BASE_DENSE_H
#define BASE_DENSE_H

#include <stdbool.h>
#include <stdint.h>

enum { DENSE_MOST = 64 }; /* rows of a square matrix */

/* Overwrites b, n by m, with the solution of a x = b, and spoils a. False when a is singular. */
bool dense_solve(int32_t n, double *a, int32_t m, double *b);

/* Gram-Schmidt on n functions with the given Gram matrix. Each row of `combinations` (n by n)
 * gives one orthonormal function. Those that depend on earlier ones to round-off are left out;
 * the result is how many remain. */
int32_t dense_orthonormalize(int32_t n, const double *gram, double *combinations);

/* The weights of the combination of those functions that is nearest to another, given its
 * products with them. */
void dense_least_squares(int32_t n, const double *gram, const double *products, double *weights);

/* result = c a c^T, for c of m rows and n columns. */
void dense_congruence(int32_t m, int32_t n, const double *c, const double *a, double *result);

/* An upper bound on the largest eigenvalue of a symmetric matrix, at most n^(1/16) times too
 * large. Spoils a. */
double dense_eigenvalue_bound(int32_t n, double *a);

/* sum[i][j] += left[i] . right[j], for rows that are `length` long and `stride` apart.
 * `sum` has `columns` columns. */
void dense_add_products(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                        const double *left, const double *right, double *sum);
/* The same for the sum of two such products, in one pass. */
void dense_add_two_products(int32_t rows, int32_t columns, int32_t length, int32_t stride,
                            const double *const left[2], const double *const right[2], double *sum);

/* result = weights matrix, for `count` rows of weights and a matrix of `rows` rows. */
void dense_combine(int32_t count, int32_t rows, int32_t columns, const double *weights,
                   const double *matrix, double *result);

#endif
