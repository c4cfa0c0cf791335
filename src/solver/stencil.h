/* The nine-point stencil on three grid lines, for inlining into vectorised loops. */
#ifndef SOLVER_STENCIL_H
#define SOLVER_STENCIL_H

#include "base/simd.h"
#include "solver/chunks.h"

#include <stdint.h>

enum { NINE_POINTS = 9, NINE_CENTRE = 4 };

/* (A u) at site i, whose entry k is c[k * stride]. Differences keep constants exact. */
SIMD_INLINE double stencil_apply(const double *c, int64_t stride, const double *below,
                                 const double *here, const double *above, int64_t i) {
    const double u = here[i];
    const double low = c[0] * (below[i - 1] - u) + c[stride] * (below[i] - u) +
                       c[2 * stride] * (below[i + 1] - u) + c[3 * stride] * (here[i - 1] - u);
    const double high = c[5 * stride] * (here[i + 1] - u) + c[6 * stride] * (above[i - 1] - u) +
                        c[7 * stride] * (above[i] - u) + c[8 * stride] * (above[i + 1] - u);
    return low + high;
}

/* The eigenvalue of the wave whose cosines along x and y are given, where the product of its sines
 * is `sines`. */
SIMD_INLINE double stencil_symbol(const double *c, int64_t stride, double cos_x, double cos_y,
                                  double sines) {
    return (c[3 * stride] + c[5 * stride]) * (cos_x - 1) +
           (c[stride] + c[7 * stride]) * (cos_y - 1) +
           (c[0] + c[8 * stride]) * (cos_x * cos_y - sines - 1) +
           (c[2 * stride] + c[6 * stride]) * (cos_x * cos_y + sines - 1);
}

/* The largest eigenvalue, to within a few percent. */
SIMD_INLINE double stencil_bound(const double *c, int64_t stride) {
    const double axes =
        larger(stencil_symbol(c, stride, -1, 1, 0), stencil_symbol(c, stride, 1, -1, 0));
    const double diagonals =
        larger(stencil_symbol(c, stride, 0, 0, 1), stencil_symbol(c, stride, 0, 0, -1));
    return larger(larger(axes, diagonals), stencil_symbol(c, stride, -1, -1, 0));
}

#endif
