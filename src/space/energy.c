#include "space/energy.h"

#include "base/dense.h"

#include <math.h>

ife_status beta_evaluate(const model *m, int32_t index, const point_batch *at, beta_values *beta,
                         ife_error *error) {
    return physics_beta(m, index, at, beta->xx, beta->xy, beta->yy, error);
}

double beta_largest(const beta_values *beta, int32_t k) {
    const double mean = 0.5 * (beta->xx[k] + beta->yy[k]), skew = beta->xx[k] - mean;
    return skew == 0 ? mean + fabs(beta->xy[k]) : mean + hypot(skew, beta->xy[k]);
}

void energy_add(const basis_values *f, int32_t rows, int32_t n, const double *weight,
                const beta_values *beta, double *gram) {
    double flux[2][MOST_ROWS][CHUNK];
    for (int32_t row = 0; row < rows; row++)
        for (int32_t k = 0; k < n; k++) {
            const double dx = weight[k] * f->dx[row][k], dy = weight[k] * f->dy[row][k];
            flux[0][row][k] = beta->xx[k] * dx + beta->xy[k] * dy;
            flux[1][row][k] = beta->xy[k] * dx + beta->yy[k] * dy;
        }
    dense_add_products(rows, rows, n, CHUNK, (const double *)flux[0], (const double *)f->dx, gram);
    dense_add_products(rows, rows, n, CHUNK, (const double *)flux[1], (const double *)f->dy, gram);
}
