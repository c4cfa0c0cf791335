#include "space/orthogonal.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/energy.h"

#include <math.h>
#include <string.h>

/* Integrals over a body, of its functions as they came. Means are weighted by beta, so that the
 * constant's coefficient is the value in the stiff material. */
typedef struct {
    double energy[IFE_MAX_FUNCTIONS * IFE_MAX_FUNCTIONS];
    /* With the bilinear hats of the grid's cell, from which multigrid interpolates. */
    double hat_energy[4][IFE_MAX_FUNCTIONS], hat_mean[4];
    double mean[IFE_MAX_FUNCTIONS];
    double slope[IFE_MAX_FUNCTIONS]; /* the energy with beta = 1, in cell coordinates */
} moments;

static void add_moments(const grid *g, const band_cell *cell, const rule *r, int64_t first,
                        int32_t count, const basis_values *f, const beta_values *beta,
                        moments *sum) {
    const int32_t n = chunk_size(r->count, first);
    double mass[CHUNK], flux[2][4][CHUNK];
    for (int32_t k = 0; k < n; k++) {
        const double weight = r->weight[first + k];
        mass[k] = weight * (beta->xx[k] + beta->yy[k]);
        for (int32_t corner = 0; corner < 4; corner++) {
            double value = 0, d[2];
            corner_hat(corner, cell_to_root(cell, 0, r->s[first + k]),
                       cell_to_root(cell, 1, r->t[first + k]), &value, d);
            sum->hat_mean[corner] += mass[k] * value;
            flux[0][corner][k] = beta_flux(beta, k, weight, 0, d[0] / g->h[0], d[1] / g->h[1]);
            flux[1][corner][k] = beta_flux(beta, k, 0, weight, d[0] / g->h[0], d[1] / g->h[1]);
        }
    }
    energy_add(f, count, n, r->weight + first, beta, sum->energy);
    dense_add_products(1, count, n, CHUNK, mass, (const double *)f->value, sum->mean);
    for (int32_t corner = 0; corner < 4; corner++) {
        double *out = sum->hat_energy[corner];
        dense_add_products(1, count, n, CHUNK, flux[0][corner], (const double *)f->dx, out);
        dense_add_products(1, count, n, CHUNK, flux[1][corner], (const double *)f->dy, out);
    }
    const double per_cell = 1 / (cell->h[0] * cell->h[1]);
    for (int32_t row = 0; row < count; row++)
        for (int32_t k = 0; k < n; k++) {
            const double ds = f->dx[row][k] * cell->h[0], dt = f->dy[row][k] * cell->h[1];
            sum->slope[row] += fabs(r->plain[first + k]) * per_cell * (ds * ds + dt * dt);
        }
}

static ife_status find_moments(const space *sp, space_work *work, const band_cell *cell,
                               const cell_space *cs, const body *b, moments *sum,
                               ife_error *error) {
    memset(sum->energy, 0, (size_t)(b->count * b->count) * sizeof *sum->energy);
    memset(sum->hat_energy, 0, sizeof *sum - offsetof(moments, hat_energy));
    for (int32_t k = 0; k < b->piece_count; k++) {
        const rule *r = &work->rules[k];
        for (int64_t first = 0; first < r->count; first += CHUNK) {
            const point_batch at = rule_chunk(r, first);
            beta_values beta;
            TRY(beta_evaluate(sp->model, cell->pieces[b->pieces[k]].material, &at, &beta, error));
            basis_evaluate(&cs->pieces[b->pieces[k]].functions, cell->h, (int32_t)at.n,
                           r->s + first, r->t + first, &work->values);
            add_moments(&sp->geo->grid, cell, r, first, b->count, &work->values, &beta, sum);
        }
    }
    return IFE_OK;
}

/* Finishes one function that has unit energy, and gives the hats' coefficients on it. */
static void normalize(const moments *sum, int32_t count, double *row, double hat[4]) {
    double mean = 0, slope = 0;
    for (int32_t k = 1; k < count; k++) {
        mean += row[k] * sum->mean[k];
        slope += row[k] * row[k] * sum->slope[k];
        for (int32_t corner = 0; corner < 4; corner++)
            hat[corner] += row[k] * sum->hat_energy[corner][k];
    }
    row[0] = sum->mean[0] > 0 ? -mean / sum->mean[0] : 0;
    const double size = sqrt(slope);
    for (int32_t k = 0; k < count; k++)
        row[k] /= size;
    for (int32_t corner = 0; corner < 4; corner++)
        hat[corner] *= size;
}

/* Replaces the rows after the first by combinations of the old ones; a lift stays last. */
static void recombine(basis *f, const body *b, int32_t kept, const double *combinations) {
    double old[MOST_ROWS * IFE_MAX_TERMS];
    const size_t row_size = (size_t)f->terms * sizeof *old;
    basis before = *f;
    before.rows = b->count;
    before.coefficients = memcpy(old, f->coefficients, (size_t)f->rows * row_size);
    for (int32_t k = 0; k < kept; k++)
        basis_combine(&before, combinations + k * b->count, f->coefficients + (1 + k) * f->terms);
    if (b->lifted)
        memcpy(f->coefficients + (1 + kept) * f->terms, old + b->count * f->terms, row_size);
    f->rows = 1 + kept + b->lifted;
}

ife_status body_orthogonalize(const space *sp, space_work *work, const band_cell *cell,
                              cell_space *cs, body *b, ife_error *error) {
    moments sum;
    TRY(find_moments(sp, work, cell, cs, b, &sum, error));
    /* The constant has no energy, so it is the first to be left out. */
    double combinations[IFE_MAX_FUNCTIONS * IFE_MAX_FUNCTIONS];
    const int32_t kept = dense_orthonormalize(b->count, sum.energy, combinations);
    b->hat = arena_new(&work->pool, 1 + kept, sizeof *b->hat);
    if (!b->hat)
        return FAIL_MEMORY(error);
    for (int32_t corner = 0; corner < 4; corner++)
        b->hat[0][corner] = sum.mean[0] > 0 ? sum.hat_mean[corner] / sum.mean[0] : 0.25;
    for (int32_t k = 0; k < kept; k++)
        normalize(&sum, b->count, combinations + k * b->count, b->hat[1 + k]);
    for (int32_t k = 0; k < b->piece_count; k++)
        recombine(&cs->pieces[b->pieces[k]].functions, b, kept, combinations);
    b->count = 1 + kept;
    return IFE_OK;
}
