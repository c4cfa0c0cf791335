/* The nine-point stencil on three grid lines, for inlining into vectorised loops. */
#ifndef SOLVER_STENCIL_H
#define SOLVER_STENCIL_H

#include "base/simd.h"
#include "solver/chunks.h"

#include <stdint.h>

/* The entries, by the way in which their column lies from their row. */
enum {
    SOUTH_WEST,
    SOUTH,
    SOUTH_EAST,
    WEST,
    CENTRE,
    EAST,
    NORTH_WEST,
    NORTH,
    NORTH_EAST,
    NINE_POINTS
};

/* sum_k c_k (u_k - u) at site i, whose entry k is c[k * stride]. That is A u but for the row sum
 * times u. Differences keep constants exact. */
SIMD_INLINE double stencil_apply(const double *c, int64_t stride, const double *below,
                                 const double *here, const double *above, int64_t i) {
    const double u = here[i];
    const double low =
        c[SOUTH_WEST * stride] * (below[i - 1] - u) + c[SOUTH * stride] * (below[i] - u) +
        c[SOUTH_EAST * stride] * (below[i + 1] - u) + c[WEST * stride] * (here[i - 1] - u);
    const double high =
        c[EAST * stride] * (here[i + 1] - u) + c[NORTH_WEST * stride] * (above[i - 1] - u) +
        c[NORTH * stride] * (above[i] - u) + c[NORTH_EAST * stride] * (above[i + 1] - u);
    return low + high;
}

/* The wave exp(i (s x + t y)), with x and y counted in cells. */
typedef struct {
    double cos_s, cos_t;
    double sines; /* sin s sin t */
} wave;

/* The symbol, which is the wave's eigenvalue. With the row sum as `sum`,
 *     sum + sum_k c_k (cos(s di_k + t dj_k) - 1),
 * where cos(s +- t) = cos s cos t -+ sin s sin t. */
SIMD_INLINE double stencil_symbol(const double *c, int64_t stride, double sum, wave w) {
    const double along_x = c[WEST * stride] + c[EAST * stride];
    const double along_y = c[SOUTH * stride] + c[NORTH * stride];
    const double rising = c[SOUTH_WEST * stride] + c[NORTH_EAST * stride];
    const double falling = c[SOUTH_EAST * stride] + c[NORTH_WEST * stride];
    const double cosines = w.cos_s * w.cos_t;
    return sum + along_x * (w.cos_s - 1) + along_y * (w.cos_t - 1) +
           rising * (cosines - w.sines - 1) + falling * (cosines + w.sines - 1);
}

/* The largest eigenvalue, to within a few percent: the largest symbol among the waves that
 * alternate along an axis, along both or along a diagonal, and the constant. */
SIMD_INLINE double stencil_bound(const double *c, int64_t stride, double sum) {
    const double axes = larger(stencil_symbol(c, stride, sum, (wave){-1, 1, 0}),
                               stencil_symbol(c, stride, sum, (wave){1, -1, 0}));
    const double diagonals = larger(stencil_symbol(c, stride, sum, (wave){0, 0, 1}),
                                    stencil_symbol(c, stride, sum, (wave){0, 0, -1}));
    const double checkerboard = stencil_symbol(c, stride, sum, (wave){-1, -1, 0});
    return larger(larger(axes, diagonals), larger(checkerboard, sum));
}

#endif
