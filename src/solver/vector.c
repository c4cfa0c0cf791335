#include "solver/vector.h"

#include "base/memory.h"
#include "base/simd.h"
#include "solver/chunks.h"

#include <math.h>
#include <string.h>

/* Independent running sums and maxima, which the compiler keeps in vector registers. */
enum { LANES = 16 };

SIMD_CLONES static double lanes_dot(int64_t n, const double *x, const double *y, double *largest) {
    double sum[LANES] = {0}, top[LANES] = {0}, total = 0;
    int64_t i = 0;
    for (; i + LANES <= n; i += LANES)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            sum[lane] += x[i + lane] * y[i + lane];
            top[lane] = larger(top[lane], fabs(y[i + lane]));
        }
    for (int lane = 0; i < n; i++, lane++) {
        sum[lane] += x[i] * y[i];
        top[lane] = larger(top[lane], fabs(y[i]));
    }
    for (int lane = 0; lane < LANES; lane++) {
        total += sum[lane];
        top[0] = larger(top[0], top[lane]);
    }
    *largest = larger(*largest, top[0]);
    return total;
}

double span_dot(int64_t n, const double *x, const double *y, double *largest) {
    return lanes_dot(n, x, y, largest);
}

double vector_dot(int64_t n, const double *x, const double *y, double *largest) {
    double part[CHUNKS], top = 0;
    work_queue strips = chunks_queue(n);
#pragma omp parallel reduction(max : top) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t chunk = at.first; chunk < at.last; chunk++) {
            const int64_t first = chunk_start(n, chunk), last = chunk_start(n, chunk + 1);
            part[chunk] = lanes_dot(last - first, x + first, y + first, &top);
        }
    *largest = top;
    return chunks_sum(part);
}

SIMD_CLONES static void lanes_turn(int64_t n, double beta, const double *z, double *p) {
#pragma omp simd
    for (int64_t i = 0; i < n; i++)
        p[i] = z[i] + beta * p[i];
}

void span_turn(int64_t n, double beta, const double *z, double *p) {
    lanes_turn(n, beta, z, p);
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
    work_queue strips = queue_over(n, 1);
#pragma omp parallel reduction(max : top) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        top = larger(top, range_step(at.first, at.last, alpha, p, q, x, r));
    return top;
}

/* calloc would clear memory that it reuses on one thread. */
double *vector_new(int64_t n) {
    double *x = memory_unset(n, sizeof *x);
    if (x)
        vector_clear(n, x);
    return x;
}

void vector_clear(int64_t n, double *x) {
    work_queue strips = queue_over(n, 1);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        memset(x + at.first, 0, (size_t)(at.last - at.first) * sizeof *x);
}
