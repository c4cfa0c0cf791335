/* Parallel sums over a fixed number of chunks, so that no bit depends on the thread count. */
#ifndef SOLVER_CHUNKS_H
#define SOLVER_CHUNKS_H

#include <stdint.h>

/* Below PARALLEL_WORK simple operations, waking a second thread costs more than it saves. */
enum { CHUNKS = 256, PARALLEL_WORK = 50000 };

static inline int64_t chunk_start(int64_t count, int64_t chunk) {
    return count * chunk / CHUNKS;
}

static inline double chunks_sum(const double part[CHUNKS]) {
    double sum = 0;
    for (int chunk = 0; chunk < CHUNKS; chunk++)
        sum += part[chunk];
    return sum;
}

/* Unlike fmax, this vectorises. */
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

#endif
