/* The nine-point stencil on three grid lines, for inlining into vectorised loops. */
#ifndef SOLVER_STENCIL_H
#define SOLVER_STENCIL_H

#include "base/simd.h"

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

#endif
