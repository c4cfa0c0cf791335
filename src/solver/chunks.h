/* Parallel sums over a fixed number of chunks, so that no bit depends on the thread count. */
#ifndef SOLVER_CHUNKS_H
#define SOLVER_CHUNKS_H

#include "solver/queue.h"

enum { CHUNKS = 256 };

static inline int64_t chunk_start(int64_t count, int64_t chunk) {
    return count * chunk / CHUNKS;
}

/* Strips of whole chunks, for a loop of `work` simple operations in all. */
static inline work_queue chunks_queue(int64_t work) {
    return queue_over(CHUNKS, work / CHUNKS);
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
