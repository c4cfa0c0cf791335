#include "space/orthogonal.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/energy.h"
#include "space/moments.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Integrals over a body, of its functions as they came. Means are weighted by beta, so that the
 * constant's coefficient is the value in the stiff material. */
typedef struct {
    double energy[IFE_MAX_FUNCTIONS * IFE_MAX_FUNCTIONS];
    /* With s, t and s t. */
    double bilinear_energy[BILINEAR_TERMS][IFE_MAX_FUNCTIONS], bilinear_mean[BILINEAR_TERMS];
    double mean[IFE_MAX_FUNCTIONS];
    double slope[IFE_MAX_FUNCTIONS]; /* the energy with beta = 1, in cell coordinates */
} body_integrals;

static double sum_of(int64_t n, const double *terms) {
    double sum = 0;
    for (int64_t k = 0; k < n; k++)
        sum += terms[k];
    return sum;
}

/* ---- Any functions, by quadrature */

static void add_points(const band_cell *cell, const rule *r, int64_t first, int32_t count,
                       const basis_values *f, const beta_values *beta, body_integrals *sum) {
    const int32_t n = chunk_size(r->count, first);
    const double per_width = 1 / cell->h[0], per_height = 1 / cell->h[1];
    double mass[CHUNK], flux[2][BILINEAR_TERMS][CHUNK];
    for (int32_t k = 0; k < n; k++) {
        const double weight = r->weight[first + k], s = r->s[first + k], t = r->t[first + k];
        const double value[BILINEAR_TERMS] = {s, t, s * t};
        const double dx[BILINEAR_TERMS] = {per_width, 0, t * per_width};
        const double dy[BILINEAR_TERMS] = {0, per_height, s * per_height};
        mass[k] = weight * (beta->xx[k] + beta->yy[k]);
        for (int32_t term = 0; term < BILINEAR_TERMS; term++) {
            sum->bilinear_mean[term] += mass[k] * value[term];
            flux[0][term][k] = weight * (beta->xx[k] * dx[term] + beta->xy[k] * dy[term]);
            flux[1][term][k] = weight * (beta->xy[k] * dx[term] + beta->yy[k] * dy[term]);
        }
    }
    energy_add(f, count, n, r->weight + first, beta, sum->energy);
    dense_add_products(1, count, n, CHUNK, mass, (const double *)f->value, sum->mean);
    for (int32_t term = 0; term < BILINEAR_TERMS; term++) {
        double *out = sum->bilinear_energy[term];
        dense_add_products(1, count, n, CHUNK, flux[0][term], (const double *)f->dx, out);
        dense_add_products(1, count, n, CHUNK, flux[1][term], (const double *)f->dy, out);
    }
    for (int32_t row = 0; row < count; row++) {
        double slope = 0;
        for (int32_t k = 0; k < n; k++) {
            const double ds = f->dx[row][k] * cell->h[0], dt = f->dy[row][k] * cell->h[1];
            slope += fabs(r->plain[first + k]) * (ds * ds + dt * dt);
        }
        sum->slope[row] += slope * per_width * per_height;
    }
}

static ife_status integrate_by_points(const space *sp, space_work *work, const band_cell *cell,
                                      const cell_space *cs, const body *b, body_integrals *sum,
                                      ife_error *error) {
    memset(sum->energy, 0, (size_t)(b->count * b->count) * sizeof *sum->energy);
    memset(sum->bilinear_energy, 0, sizeof *sum - offsetof(body_integrals, bilinear_energy));
    for (int32_t k = 0; k < b->piece_count; k++) {
        const rule *r = &work->rules[k];
        for (int64_t first = 0; first < r->count; first += CHUNK) {
            const point_batch at = rule_chunk(r, first);
            beta_values beta;
            TRY(beta_evaluate(sp->model, cell->pieces[b->pieces[k]].material, &at, &beta, error));
            basis_evaluate(&cs->pieces[b->pieces[k]].functions, cell->h, (int32_t)at.n,
                           r->s + first, r->t + first, &work->values);
            add_points(cell, r, first, b->count, &work->values, &beta, sum);
        }
    }
    return IFE_OK;
}

/* ---- Monomials under a constant beta, by their moments */

enum { QUADRATIC_TERMS = 6 };
static const monomial quadratic[QUADRATIC_TERMS] = {{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}};

/* The coefficients of s, t and s t on those terms of the frame. */
static void bilinear_in_frame(const ife_frame *frame,
                              double coefficients[BILINEAR_TERMS][QUADRATIC_TERMS]) {
    const double(*axes)[2] = frame->axes;
    const double inverse = 1 / (axes[0][0] * axes[1][1] - axes[0][1] * axes[1][0]);
    const double s[3] = {frame->origin[0], inverse * axes[1][1], -inverse * axes[0][1]};
    const double t[3] = {frame->origin[1], -inverse * axes[1][0], inverse * axes[0][0]};
    const double rows[BILINEAR_TERMS][QUADRATIC_TERMS] = {{s[0], s[1], s[2]},
                                                          {t[0], t[1], t[2]},
                                                          {s[0] * t[0], s[0] * t[1] + s[1] * t[0],
                                                           s[0] * t[2] + s[2] * t[0], s[1] * t[1],
                                                           s[1] * t[2] + s[2] * t[1], s[2] * t[2]}};
    memcpy(coefficients, rows, sizeof rows);
}

static void integrate_bilinear(const moment_table *table, frame_tensor beta, const monomial *terms,
                               int32_t count, body_integrals *sum) {
    double c[BILINEAR_TERMS][QUADRATIC_TERMS];
    bilinear_in_frame(&table->frame, c);
    for (int32_t term = 0; term < BILINEAR_TERMS; term++) {
        sum->bilinear_mean[term] = 0;
        for (int32_t q = 0; q < QUADRATIC_TERMS; q++)
            sum->bilinear_mean[term] +=
                c[term][q] * moment_of(table, quadratic[q].a, quadratic[q].b);
    }
    for (int32_t row = 0; row < count; row++) {
        double total[BILINEAR_TERMS] = {0};
        for (int32_t q = 1; q < QUADRATIC_TERMS; q++) {
            const double energy = moments_energy(table, beta, terms[row], quadratic[q]);
            for (int32_t term = 0; term < BILINEAR_TERMS; term++)
                total[term] += c[term][q] * energy;
        }
        for (int32_t term = 0; term < BILINEAR_TERMS; term++)
            sum->bilinear_energy[term][row] = total[term];
    }
}

static void integrate_by_moments(const reference_cell *ref, const band_cell *cell, const rule *r,
                                 const ife_frame *frame, const double beta[3],
                                 body_integrals *sum) {
    const int32_t n = ref->monomials.rows, total = ref->monomials.total;
    const monomial *terms = ref->piece_terms;
    moment_table table;
    /* The degree of two gradients' product; or that of s t. */
    moments_start(&table, frame, total > 2 ? 2 * total - 2 : 2);
    moments_add(&table, r->count, r->s, r->t, r->weight);
    const frame_tensor stiffness = frame_tensor_of(frame, cell->h, beta);
    const frame_tensor unit = frame_tensor_of(frame, (double[]){1, 1}, (double[]){1, 0, 1});
    /* From the table's weights to those of area in cell coordinates. */
    const double rescale =
        sum_of(r->count, r->plain) / moment_of(&table, 0, 0) / (cell->h[0] * cell->h[1]);
    for (int32_t i = 0; i < n; i++) {
        for (int32_t j = 0; j <= i; j++) {
            sum->energy[i * n + j] = moments_energy(&table, stiffness, terms[i], terms[j]);
            sum->energy[j * n + i] = sum->energy[i * n + j];
        }
        sum->mean[i] = moment_of(&table, terms[i].a, terms[i].b);
        sum->slope[i] = fabs(rescale * moments_energy(&table, unit, terms[i], terms[i]));
    }
    integrate_bilinear(&table, stiffness, terms, n, sum);
}

/* ---- The new functions */

/* Finishes one function that has unit energy: it gets mean zero and unit gradient. */
static function_record normalize(const body_integrals *sum, int32_t count, double *row) {
    function_record record = {0};
    double mean = 0, slope = 0;
    for (int32_t k = 1; k < count; k++) {
        mean += row[k] * sum->mean[k];
        slope += row[k] * row[k] * sum->slope[k];
        for (int32_t term = 0; term < BILINEAR_TERMS; term++)
            record.bilinear[term] += row[k] * sum->bilinear_energy[term][k];
    }
    row[0] = sum->mean[0] > 0 ? -mean / sum->mean[0] : 0;
    const double size = sqrt(slope), scale = 1 / size;
    for (int32_t k = 0; k < count; k++)
        row[k] *= scale;
    for (int32_t term = 0; term < BILINEAR_TERMS; term++)
        record.bilinear[term] *= size;
    record.energy = scale * scale;
    return record;
}

/* A piece of no area takes the values at the cell's middle. */
static function_record constant_record(const body_integrals *sum) {
    function_record record = {.bilinear = {0.5, 0.5, 0.25}};
    for (int32_t term = 0; sum->mean[0] > 0 && term < BILINEAR_TERMS; term++)
        record.bilinear[term] = sum->bilinear_mean[term] / sum->mean[0];
    return record;
}

/* Replaces the rows after the first by combinations of the old ones; a lift stays last. */
static void recombine(basis *f, const body *b, int32_t kept, const double *combinations) {
    double old[MOST_ROWS * IFE_MAX_TERMS];
    const size_t row_size = (size_t)f->terms * sizeof *old;
    memcpy(old, f->coefficients, (size_t)f->rows * row_size);
    dense_combine(kept, b->count, f->terms, combinations, old, f->coefficients + f->terms);
    if (b->lifted)
        memcpy(f->coefficients + (1 + kept) * f->terms, old + b->count * f->terms, row_size);
    f->rows = 1 + kept + b->lifted;
}

/* Whether the rules that the body came with integrate its energy exactly. */
static bool is_exact(const space *sp, const band_cell *cell, const cell_space *cs, const body *b) {
    for (int32_t k = 0; k < b->piece_count; k++) {
        const int32_t piece = b->pieces[k];
        double beta[3];
        if (!beta_constant(sp->model, cell->pieces[piece].material, beta))
            return false;
        if (!b->framed && cs->pieces[piece].functions.total > sp->ref->shapes[b->part].total)
            return false;
    }
    return true;
}

ife_status body_orthogonalize(const space *sp, space_work *work, const band_cell *cell,
                              cell_space *cs, body *b, ife_error *error) {
    assert(b->owned);
    b->framed = b->piece_count == 1;
    body_integrals sum;
    double beta[3];
    if (b->framed && beta_constant(sp->model, cell->pieces[b->pieces[0]].material, beta))
        integrate_by_moments(sp->ref, cell, &work->rules[0],
                             &cs->pieces[b->pieces[0]].functions.frame, beta, &sum);
    else
        TRY(integrate_by_points(sp, work, cell, cs, b, &sum, error));
    /* The constant has no energy, so it is the first to be left out. */
    double combinations[IFE_MAX_FUNCTIONS * IFE_MAX_FUNCTIONS];
    const int32_t kept = dense_orthonormalize(b->count, sum.energy, combinations);
    body_record *record =
        arena_new(&work->pool, 1, sizeof *record + (size_t)(1 + kept) * sizeof *record->functions);
    if (!record)
        return FAIL_MEMORY(error);
    record->functions[0] = constant_record(&sum);
    for (int32_t k = 0; k < kept; k++)
        record->functions[1 + k] = normalize(&sum, b->count, combinations + k * b->count);
    for (int32_t k = 0; k < b->piece_count; k++) {
        recombine(&cs->pieces[b->pieces[k]].functions, b, kept, combinations);
        record->volume += sum_of(work->rules[k].count, work->rules[k].weight);
    }
    record->volume /= cell->size * cell->size;
    b->diagonal = is_exact(sp, cell, cs, b);
    b->record = record;
    b->count = 1 + kept;
    return IFE_OK;
}

/* On a leaf, the hat is (x0 + x1 s) (y0 + y1 t). */
void body_hats(const band_cell *cell, const body *b, int32_t function, double hats[4]) {
    const double *bilinear = b->record->functions[function].bilinear;
    const double one = function == 0 ? 1 : 0;
    for (int32_t corner = 0; corner < 4; corner++) {
        const bool right = corner % 2, top = corner / 2;
        const double x0 = right ? cell->place.corner[0] : 1 - cell->place.corner[0];
        const double y0 = top ? cell->place.corner[1] : 1 - cell->place.corner[1];
        const double x1 = right ? cell->size : -cell->size, y1 = top ? cell->size : -cell->size;
        hats[corner] =
            x0 * y0 * one + x1 * y0 * bilinear[0] + x0 * y1 * bilinear[1] + x1 * y1 * bilinear[2];
    }
}
