#include "space/basis.h"

#include "base/simd.h"
#include "space/core_bodies.h"

#include <string.h>

static int32_t last_power(const basis *b, int32_t i) {
    return b->total - i < b->power ? b->total - i : b->power;
}

static bool allocate(basis *b, arena *pool) {
    b->degree = b->total;
    b->terms = 0;
    for (int32_t i = 0; i <= b->power; i++)
        b->terms += last_power(b, i) + 1;
    b->coefficients = ARENA_NEW(pool, double, b->rows * b->terms);
    return b->coefficients != NULL;
}

bool basis_pack(basis *b, const ife_frame *frame, int32_t rows, const ife_polynomial *polynomials,
                int32_t stride, arena *pool) {
    *b = (basis){.frame = *frame, .rows = rows};
    for (int32_t row = 0; row < rows; row++)
        for (int32_t i = 0; i <= IFE_MAX_POWER; i++)
            for (int32_t j = 0; j <= IFE_MAX_POWER; j++) {
                if (polynomials[row * stride].c[i][j] == 0)
                    continue;
                b->power = i > b->power ? i : b->power;
                b->power = j > b->power ? j : b->power;
                b->total = i + j > b->total ? i + j : b->total;
            }
    if (!allocate(b, pool))
        return false;
    double *out = b->coefficients;
    for (int32_t row = 0; row < rows; row++)
        for (int32_t i = 0; i <= b->power; i++)
            for (int32_t j = 0; j <= last_power(b, i); j++)
                *out++ = polynomials[row * stride].c[i][j];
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
    memset(coefficients, 0, (size_t)b->terms * sizeof *coefficients);
    for (int32_t row = 0; row < b->rows; row++)
        for (int32_t term = 0; term < b->terms; term++)
            coefficients[term] += weights[row] * b->coefficients[row * b->terms + term];
    basis one = *b;
    one.rows = 1;
    one.coefficients = coefficients;
    return one;
}

SIMD_CLONES static void evaluate(const basis *b, const double h[2], int32_t n, const double *s,
                                 const double *t, basis_values *out) {
    const ife_frame *f = &b->frame;
    const double ax = f->axes[0][0] / h[0], ay = f->axes[0][1] / h[1];
    const double bx = f->axes[1][0] / h[0], by = f->axes[1][1] / h[1];
    for (int32_t first = 0; first < n; first += LANE_COUNT) {
        lanes ds = {0}, dt = {0};
        for (int32_t k = 0; k < LANE_COUNT; k++) {
            ds[k] = first + k < n ? s[first + k] - f->origin[0] : 0;
            dt[k] = first + k < n ? t[first + k] - f->origin[1] : 0;
        }
        lanes power[2][IFE_MAX_POWER + 1], slope[2][IFE_MAX_POWER + 1];
        for (int32_t axis = 0; axis < 2; axis++) {
            const lanes at = f->axes[axis][0] * ds + f->axes[axis][1] * dt;
            slope[axis][0] = (lanes){0};
            power[axis][0] = slope[axis][0] + 1;
            for (int32_t i = 1; i <= b->power; i++) {
                slope[axis][i] = (double)i * power[axis][i - 1];
                power[axis][i] = at * power[axis][i - 1];
            }
        }
        const double *c = b->coefficients;
        for (int32_t row = 0; row < b->rows; row++) {
            lanes value = {0}, da = {0}, db = {0};
            for (int32_t i = 0; i <= b->power; i++) {
                lanes along = {0}, rate = {0};
                for (int32_t j = 0; j <= last_power(b, i); j++, c++) {
                    along += *c * power[1][j];
                    rate += *c * slope[1][j];
                }
                value += power[0][i] * along;
                da += slope[0][i] * along;
                db += power[0][i] * rate;
            }
            *(lanes *)&out->value[row][first] = value;
            *(lanes *)&out->dx[row][first] = ax * da + bx * db;
            *(lanes *)&out->dy[row][first] = ay * da + by * db;
        }
    }
}

void basis_evaluate(const basis *b, const double h[2], int32_t n, const double *s, const double *t,
                    basis_values *out) {
    if (b->core)
        modes_evaluate(b, h, n, s, t, out);
    else
        evaluate(b, h, n, s, t, out);
}

ife_polynomial polynomial_rescale(const ife_polynomial *p, double scale, double shift) {
    enum { SIZE = IFE_MAX_POWER + 1 };
    double expand[SIZE][SIZE] = {{1}}; /* (scale a + shift)^i = sum_k expand[i][k] a^k */
    for (int32_t i = 1; i < SIZE; i++)
        for (int32_t k = 0; k <= i; k++)
            expand[i][k] = shift * expand[i - 1][k] + (k > 0 ? scale * expand[i - 1][k - 1] : 0);
    ife_polynomial result = {0};
    for (int32_t i = 0; i < SIZE; i++)
        for (int32_t j = 0; j < SIZE; j++)
            for (int32_t k = 0; k <= i && p->c[i][j] != 0; k++)
                for (int32_t l = 0; l <= j; l++)
                    result.c[k][l] += p->c[i][j] * expand[i][k] * expand[j][l];
    return result;
}
