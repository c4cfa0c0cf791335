#include "space/basis.h"

#include "base/dense.h"
#include "space/core_bodies.h"

#include <assert.h>
#include <string.h>

static int32_t last_power(const basis *b, int32_t i) {
    return b->total - i < b->power ? b->total - i : b->power;
}

void basis_terms(const basis *b, monomial terms[IFE_MAX_TERMS]) {
    int32_t count = 0;
    for (int32_t i = 0; i <= b->power; i++)
        for (int32_t j = 0; j <= last_power(b, i); j++) {
            terms[count] = (monomial){i, j};
            count++;
        }
}

static int32_t larger(int32_t p, int32_t q) {
    return p > q ? p : q;
}

/* Sets the least shape that holds every term in use. */
static void fit_terms(basis *b, const ife_polynomial *polynomials, int32_t stride) {
    double sizes[IFE_MAX_TERMS] = {0};
    for (int32_t row = 0; row < b->rows; row++)
        for (int32_t k = 0; k < IFE_MAX_TERMS; k++)
            sizes[k] += fabs(((const double *)&polynomials[row * stride])[k]);
    for (int32_t k = 0; k < IFE_MAX_TERMS; k++) {
        if (sizes[k] == 0)
            continue;
        const int32_t i = k / (IFE_MAX_POWER + 1), j = k % (IFE_MAX_POWER + 1);
        b->power = larger(b->power, larger(i, j));
        b->total = larger(b->total, i + j);
    }
    b->degree = b->total;
    for (int32_t i = 0; i <= b->power; i++)
        b->terms += last_power(b, i) + 1;
}

bool basis_pack(basis *b, const ife_frame *frame, int32_t rows, const ife_polynomial *polynomials,
                int32_t stride, arena *pool) {
    *b = (basis){.frame = *frame, .rows = rows};
    fit_terms(b, polynomials, stride);
    b->coefficients = ARENA_NEW(pool, double, b->rows * b->terms);
    if (!b->coefficients)
        return false;
    monomial terms[IFE_MAX_TERMS] = {{0}};
    basis_terms(b, terms);
    for (int32_t row = 0; row < rows; row++)
        for (int32_t k = 0; k < b->terms; k++)
            b->coefficients[row * b->terms + k] =
                polynomials[row * stride].c[terms[k].a][terms[k].b];
    return true;
}

bool basis_copy(basis *b, const ife_frame *frame, const basis *from, arena *pool) {
    *b = *from;
    b->frame = *frame;
    b->coefficients = ARENA_NEW(pool, double, (b->rows + 1) * b->terms);
    if (!b->coefficients)
        return false;
    memcpy(b->coefficients, from->coefficients, (size_t)(b->rows * b->terms) * sizeof(double));
    return true;
}

basis basis_combine(const basis *b, const double *weights, double coefficients[IFE_MAX_TERMS]) {
    dense_combine(1, b->rows, b->terms, weights, b->coefficients, coefficients);
    basis one = *b;
    one.rows = 1;
    one.coefficients = coefficients;
    return one;
}

/* Horner's rule is one chain of dependent steps, so this many are run side by side. */
enum { CHAINS = 4 };

/* One row, at the points from `first` on. */
typedef struct {
    int32_t row, first;
    lanes at[2];
} chain;

/* Horner's rule in b inside the same in a. A step p <- p x + c takes p' <- p' x + p with it. */
SIMD_INLINE void run_chains(const basis *b, const double gradients[2][2], const chain c[CHAINS],
                            basis_values *out) {
    lanes value[CHAINS] = {{0}}, da[CHAINS] = {{0}}, db[CHAINS] = {{0}};
    const double *term = b->coefficients + b->terms;
    for (int32_t i = b->power; i >= 0; i--) {
        lanes along[CHAINS] = {{0}}, rate[CHAINS] = {{0}};
        for (int32_t j = last_power(b, i); j >= 0; j--) {
            term--;
#pragma GCC unroll 4
            for (int32_t k = 0; k < CHAINS; k++) {
                rate[k] = rate[k] * c[k].at[1] + along[k];
                along[k] = along[k] * c[k].at[1] + term[c[k].row * b->terms];
            }
        }
#pragma GCC unroll 4
        for (int32_t k = 0; k < CHAINS; k++) {
            da[k] = da[k] * c[k].at[0] + value[k];
            db[k] = db[k] * c[k].at[0] + rate[k];
            value[k] = value[k] * c[k].at[0] + along[k];
        }
    }
#pragma GCC unroll 4
    for (int32_t k = 0; k < CHAINS; k++) {
        const int32_t row = c[k].row, first = c[k].first;
        *(lanes *)&out->value[row][first] = value[k];
        *(lanes *)&out->dx[row][first] = gradients[0][0] * da[k] + gradients[1][0] * db[k];
        *(lanes *)&out->dy[row][first] = gradients[0][1] * da[k] + gradients[1][1] * db[k];
    }
}

/* The chains are different rows; or where there is only one, different points. */
SIMD_CLONES static void evaluate(const basis *given, const double h[2], int32_t n, const double *s,
                                 const double *t, basis_values *out) {
    const basis b = *given; /* a copy, which no store of lanes can alias */
    const double(*axes)[2] = b.frame.axes;
    const double gradients[2][2] = {{axes[0][0] / h[0], axes[0][1] / h[1]},
                                    {axes[1][0] / h[0], axes[1][1] / h[1]}};
    for (int32_t first = 0; b.rows == 1 && first < n; first += CHAINS * LANE_COUNT) {
        chain c[CHAINS];
#pragma GCC unroll 4
        for (int32_t k = 0; k < CHAINS; k++) {
            c[k].row = 0;
            c[k].first = first + k * LANE_COUNT;
            frame_points(&b.frame, n, c[k].first, s, t, c[k].at);
        }
        run_chains(&b, gradients, c, out);
    }
    for (int32_t first = 0; b.rows > 1 && first < n; first += LANE_COUNT) {
        lanes at[2];
        frame_points(&b.frame, n, first, s, t, at);
        for (int32_t row = 0; row < b.rows; row += CHAINS) {
            chain c[CHAINS];
#pragma GCC unroll 4
            for (int32_t k = 0; k < CHAINS; k++)
                c[k] = (chain){row + k < b.rows ? row + k : row, first, {at[0], at[1]}};
            run_chains(&b, gradients, c, out);
        }
    }
}

void basis_evaluate(const basis *b, const double h[2], int32_t n, const double *s, const double *t,
                    basis_values *out) {
    assert(n <= CHUNK && b->rows <= MOST_ROWS);
    if (b->core)
        modes_evaluate(b, h, n, s, t, out);
    else
        evaluate(b, h, n, s, t, out);
}

/* By the binomial theorem, one coordinate at a time. */
ife_polynomial polynomial_rescale(const ife_polynomial *p, double scale, double shift) {
    enum { SIZE = IFE_MAX_POWER + 1 };
    double expand[SIZE][SIZE] = {{1}}; /* (scale a + shift)^i = sum_k expand[i][k] a^k */
    for (int32_t i = 1; i < SIZE; i++)
        for (int32_t k = 0; k <= i; k++)
            expand[i][k] = shift * expand[i - 1][k] + (k > 0 ? scale * expand[i - 1][k - 1] : 0);
    ife_polynomial half = {0}, result = {0};
    for (int32_t i = 0; i < SIZE; i++)
        for (int32_t j = 0; j < SIZE; j++)
            for (int32_t l = 0; l <= j; l++)
                half.c[i][l] += p->c[i][j] * expand[j][l];
    for (int32_t i = 0; i < SIZE; i++)
        for (int32_t k = 0; k <= i; k++)
            for (int32_t l = 0; l < SIZE; l++)
                result.c[k][l] += expand[i][k] * half.c[i][l];
    return result;
}
