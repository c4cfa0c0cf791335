/* Stencils three sites wide that are the same left and right, and above and below. Each column is
 * summed once and shifted in registers; loading it again one site along would cross cache lines. */
#ifndef SOLVER_MULTIGRID_MIRROR_H
#define SOLVER_MULTIGRID_MIRROR_H

#include "base/simd.h"
#include "solver/chunks.h"
#include "solver/preconditioner.h"

#include <math.h>

enum { MIRROR_AHEAD = 128 }; /* sites, to prefetch */

/* A line, and its weights at a site and on each side of it. The odd terms and the last one take the
 * sum of two lines. */
typedef struct {
    const double *line, *twin;
    double own, side;
} mirror_term;

SIMD_INLINE bool mirror_is_pair(int count, int term) {
    return term % 2 == 1 || term == count - 1;
}

SIMD_INLINE double mirror_value(int count, const mirror_term *t, int term, int64_t i) {
    return mirror_is_pair(count, term) ? t[term].line[i] + t[term].twin[i] : t[term].line[i];
}

/* What the columns at sites i to i + 3 give their own site, and each site beside it. */
SIMD_INLINE void mirror_columns(int count, const mirror_term *t, int64_t i, lanes *own,
                                lanes *side) {
    *own = t[0].own * LANES_AT(t[0].line, i);
    *side = t[0].side * LANES_AT(t[0].line, i);
    for (int term = 1; term < count; term++) {
        lanes value = LANES_AT(t[term].line, i);
        if (mirror_is_pair(count, term))
            value += LANES_AT(t[term].twin, i);
        *own += t[term].own * value;
        *side += t[term].side * value;
    }
}

/* out[i] = own[i] + side[i - 1] + side[i + 1], four sites at a time. `straddle` and `onward` hold
 * `side` from two sites before and two after, so that each shift takes alternate lanes from two
 * vectors, which is one instruction. Returns the site at which it stopped. */
SIMD_INLINE int64_t mirror_lanes(int count, const mirror_term *t, const double *fresh, int64_t i,
                                 int64_t last, double *out, correction_size *size) {
    lanes own, side, before, unused, product = {0}, top = {0};
    mirror_columns(count, t, i - 1, &unused, &before);
    mirror_columns(count, t, i, &own, &side);
    lanes straddle = {0, before[0], side[0], side[1]};
    for (; i + 2 * LANE_COUNT <= last + 1; i += LANE_COUNT) {
        lanes result = own, next;
        mirror_columns(count, t, i + LANE_COUNT, &own, &next);
        const lanes onward = {side[2], side[3], next[0], next[1]};
        result += (lanes){straddle[1], side[0], straddle[3], side[2]};
        result += (lanes){side[1], onward[0], side[3], onward[2]};
        product += result * LANES_AT(t[0].line, i);
        *(lanes *)(out + i) = result;
        __builtin_prefetch(t[1].twin + i + MIRROR_AHEAD);
        __builtin_prefetch(fresh + i + MIRROR_AHEAD);
        straddle = onward;
        side = next;
#pragma omp simd
        for (int lane = 0; lane < LANE_COUNT; lane++)
            top[lane] = larger(top[lane], fabs(result[lane]));
    }
    for (int lane = 0; size && lane < LANE_COUNT; lane++) {
        size->product += product[lane];
        size->largest = larger(size->largest, top[lane]);
    }
    return i;
}

/* Fills out[first, last). A size, if given, takes in the result, with term 0 as the residual.
 * Two lines are expected from memory: `fresh`, and the twin of term 1. */
SIMD_INLINE void mirror_apply(int count, const mirror_term *t, const double *fresh, int64_t first,
                              int64_t last, double *out, correction_size *size) {
    if (first + 2 * LANE_COUNT <= last + 1)
        first = mirror_lanes(count, t, fresh, first, last, out, size);
    for (int64_t i = first; i < last; i++) {
        double sum = 0;
        for (int term = 0; term < count; term++)
            sum += t[term].own * mirror_value(count, t, term, i) +
                   t[term].side *
                       (mirror_value(count, t, term, i - 1) + mirror_value(count, t, term, i + 1));
        out[i] = sum;
        if (size) {
            size->product += sum * t[0].line[i];
            size->largest = larger(size->largest, fabs(sum));
        }
    }
}

#endif
