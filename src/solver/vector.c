#include "solver/vector.h"

#include "base/simd.h"
#include "solver/chunks.h"

#include <math.h>

/* Independent running sums and maxima, which the compiler keeps in vector registers. */
enum { LANES = 8 };

SIMD_CLONES static double range_dot(int64_t first, int64_t last, const double *x, const double *y,
                                    double *largest) {
    double sum = 0, top = 0;
#pragma omp simd reduction(+ : sum) reduction(max : top) simdlen(LANES)
    for (int64_t i = first; i < last; i++) {
        sum += x[i] * y[i];
        top = larger(top, fabs(y[i]));
    }
    *largest = larger(*largest, top);
    return sum;
}

double vector_dot(int64_t n, const double *x, const double *y, double *largest) {
    double part[CHUNKS], top = 0;
#pragma omp parallel for schedule(static) reduction(max : top) if (n > PARALLEL_WORK)
    for (int chunk = 0; chunk < CHUNKS; chunk++)
        part[chunk] = range_dot(chunk_start(n, chunk), chunk_start(n, chunk + 1), x, y, &top);
    *largest = top;
    return chunks_sum(part);
}

SIMD_CLONES static void range_turn(int64_t first, int64_t last, double beta, const double *z,
                                   double *p) {
#pragma omp simd
    for (int64_t i = first; i < last; i++)
        p[i] = z[i] + beta * p[i];
}

void vector_turn(int64_t n, double beta, const double *z, double *p) {
#pragma omp parallel for schedule(static) if (n > PARALLEL_WORK)
    for (int chunk = 0; chunk < CHUNKS; chunk++)
        range_turn(chunk_start(n, chunk), chunk_start(n, chunk + 1), beta, z, p);
}

SIMD_CLONES static double range_step(int64_t first, int64_t last, double alpha, const double *p,
                                     const double *q, double *x, double *r) {
    double top = 0;
#pragma omp simd reduction(max : top) simdlen(LANES)
    for (int64_t i = first; i < last; i++) {
        const double value = x[i] + alpha * p[i];
        x[i] = value;
        r[i] += alpha * q[i];
        top = larger(top, fabs(value));
    }
    return top;
}

double vector_step(int64_t n, double alpha, const double *p, const double *q, double *x,
                   double *r) {
    double top = 0;
#pragma omp parallel for schedule(static) reduction(max : top) if (n > PARALLEL_WORK)
    for (int chunk = 0; chunk < CHUNKS; chunk++)
        top = larger(
            top, range_step(chunk_start(n, chunk), chunk_start(n, chunk + 1), alpha, p, q, x, r));
    return top;
}
