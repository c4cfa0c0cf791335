/* Polynomials on one piece, in that piece's own affine frame. */
#ifndef SPACE_BASIS_H
#define SPACE_BASIS_H

#include "base/memory.h"
#include "base/simd.h"
#include "features/cores.h"

#include <ife/element.h>
#include <math.h>

enum { CHUNK = 32, MOST_ROWS = IFE_MAX_FUNCTIONS + 1 };

typedef struct {
    ife_frame frame;
    int32_t power, total; /* its terms are the a^i b^j with i, j <= power and i + j <= total */
    int32_t terms;
    int32_t degree; /* along the lines that its piece's quadrature follows */
    int32_t rows;
    double *coefficients;   /* [row * terms + term], with j running fastest */
    const core_piece *core; /* in a core, its terms are instead 1 and the sector's modes */
} basis;

/* The powers of a frame's two coordinates. */
typedef struct {
    int32_t a, b;
} monomial;

/* Each row's values and physical gradients at up to CHUNK points. */
typedef struct {
    double value[MOST_ROWS][CHUNK], dx[MOST_ROWS][CHUNK], dy[MOST_ROWS][CHUNK];
} basis_values;

/* Two over the width, in cells, that a frame's axis maps onto [-1, 1]. */
static inline double frame_scale(const ife_frame *frame, int32_t axis) {
    const double *d = frame->axes[axis];
    return sqrt(d[0] * d[0] + d[1] * d[1]);
}

static inline int32_t chunk_size(int64_t count, int64_t first) {
    return count - first < CHUNK ? (int32_t)(count - first) : CHUNK;
}

/* From place `first` of an array of n, with `filler` past its end. */
SIMD_INLINE void lanes_load(lanes *out, const double *array, int32_t first, int32_t n,
                            double filler) {
    lanes loaded = (lanes){0} + filler;
    if (first + LANE_COUNT <= n) {
        loaded = LANES_AT(array, first);
    } else {
#pragma GCC unroll 3
        for (int32_t k = 0; k < LANE_COUNT - 1; k++)
            if (first + k < n)
                loaded[k] = array[first + k];
    }
    *out = loaded;
}

/* A frame's coordinates of the points from `first` on; zero past the n that there are. */
SIMD_INLINE void frame_points(const ife_frame *frame, int32_t n, int32_t first, const double *s,
                              const double *t, lanes at[2]) {
    lanes ds, dt;
    lanes_load(&ds, s, first, n, frame->origin[0]);
    lanes_load(&dt, t, first, n, frame->origin[1]);
    ds -= frame->origin[0];
    dt -= frame->origin[1];
    at[0] = frame->axes[0][0] * ds + frame->axes[0][1] * dt;
    at[1] = frame->axes[1][0] * ds + frame->axes[1][1] * dt;
}

/* Lists its terms, in the order of each row's coefficients. */
void basis_terms(const basis *b, monomial terms[IFE_MAX_TERMS]);

/* From polynomials that lie `stride` apart. Each is false when out of memory. */
bool basis_pack(basis *b, const ife_frame *frame, int32_t rows, const ife_polynomial *polynomials,
                int32_t stride, arena *pool);
/* The same coefficients in another frame, with room for one more row. */
bool basis_copy(basis *b, const ife_frame *frame, const basis *from, arena *pool);

/* The one function sum_k weights[k] row_k, over every row. It is stored in `coefficients`. */
basis basis_combine(const basis *b, const double *weights, double coefficients[IFE_MAX_TERMS]);

/* At points in the coordinates of a cell whose sides are h. */
void basis_evaluate(const basis *b, const double h[2], int32_t n, const double *s, const double *t,
                    basis_values *out);

/* The same polynomial in coordinates (a', b'), where a = scale a' + shift and likewise b. */
ife_polynomial polynomial_rescale(const ife_polynomial *p, double scale, double shift);

#endif
