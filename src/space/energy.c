#include "space/energy.h"

#include "base/dense.h"

#include <math.h>

ife_status beta_evaluate(const model *m, int32_t index, const point_batch *at, beta_values *beta,
                         ife_error *error) {
    if (beta_fill_constant(m, index, (int32_t)at->n, beta))
        return IFE_OK;
    return physics_beta(m, index, at, beta->xx, beta->xy, beta->yy, error);
}

bool beta_constant(const model *m, int32_t index, double beta[3]) {
    const material *mat = &m->materials[index];
    /* One that is not admissible is left to physics_beta, which says so. */
    if (!material_beta_is_constant(mat) || !(mat->beta[0].constant > 0))
        return false;
    beta[0] = mat->beta[0].constant;
    beta[1] = mat->tensor ? mat->beta[1].constant : 0;
    beta[2] = mat->beta[mat->tensor ? 2 : 0].constant;
    return true;
}

bool beta_uniform(const model *m, int32_t index, double beta[3]) {
    return !m->axisymmetric && !m->straddled_maps && beta_constant(m, index, beta);
}

bool beta_fill_constant(const model *m, int32_t index, int32_t n, beta_values *beta) {
    double value[3];
    if (!beta_constant(m, index, value))
        return false;
    for (int32_t k = 0; k < n; k++) {
        beta->xx[k] = value[0];
        beta->xy[k] = value[1];
        beta->yy[k] = value[2];
    }
    return true;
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
    dense_add_two_products(rows, rows, n, CHUNK, (const double *[]){*flux[0], *flux[1]},
                           (const double *[]){(const double *)f->dx, (const double *)f->dy}, gram);
}
