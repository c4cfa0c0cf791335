#include "space/interpolate.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/energy.h"
#include "space/functional.h"
#include "space/moments.h"

#include <string.h>

static ife_status exact_value(const void *user, int32_t index, const point_batch *at, double *value,
                              ife_error *error) {
    return physics_exact(user, index, at, value, NULL, NULL, error);
}

/* An owned body's interpolant is the projection in the product
 *     (u, v) = the integral of u v + u_s v_s + u_t v_t,
 * with derivatives in cell coordinates. */

/* ---- Any functions, by quadrature */

/* The rows of the products are the body's functions, and then the exact solution less the lift. */
static void add_products(const double h[2], const body *b, int32_t n, const double *weight,
                         const basis_values *f, double exact[3][CHUNK], double *products) {
    const double(*parts[3])[CHUNK] = {f->value, f->dx, f->dy};
    const double scale[3] = {1, h[0] * h[0], h[1] * h[1]};
    for (int32_t d = 0; d < 3; d++) {
        double weighted[MOST_ROWS][CHUNK];
        for (int32_t row = 0; row <= b->count; row++)
            for (int32_t k = 0; k < n; k++) {
                const double value = row < b->count ? parts[d][row][k]
                                     : b->lifted    ? exact[d][k] - parts[d][row][k]
                                                    : exact[d][k];
                weighted[row][k] = scale[d] * weight[k] * value;
            }
        dense_add_products(b->count + 1, b->count, n, CHUNK, (const double *)weighted,
                           (const double *)parts[d], products);
    }
}

static ife_status project_by_points(const space *sp, const cell_view *view, const body *b,
                                    const rule rules[2], basis_values *values, double *weights,
                                    ife_error *error) {
    const int32_t n = b->count;
    double products[MOST_ROWS * IFE_MAX_FUNCTIONS];
    memset(products, 0, (size_t)((n + 1) * n) * sizeof *products);
    for (int32_t k = 0; k < b->piece_count; k++)
        for (int64_t first = 0; first < rules[k].count; first += CHUNK) {
            const point_batch at = rule_chunk(&rules[k], first);
            double exact[3][CHUNK];
            TRY(physics_exact(sp->model, view->cell->pieces[b->pieces[k]].material, &at, exact[0],
                              exact[1], exact[2], error));
            basis_evaluate(&view->space->pieces[b->pieces[k]].functions, view->cell->h,
                           (int32_t)at.n, rules[k].s + first, rules[k].t + first, values);
            add_products(view->cell->h, b, (int32_t)at.n, rules[k].weight + first, values, exact,
                         products);
        }
    dense_least_squares(n, products, products + n * n, weights);
    return IFE_OK;
}

/* ---- Polynomials in a frame, by their moments */

/* The exact solution's product with each term. For a^i b^j, that is the integral of
 *     u a^i b^j + i (grad u . grad a) a^(i-1) b^j + j (grad u . grad b) a^i b^(j-1). */
static ife_status exact_products(const space *sp, const band_cell *cell, int32_t piece,
                                 const basis *f, const rule *r, double *products,
                                 ife_error *error) {
    moment_table tables[3];
    for (int32_t d = 0; d < 3; d++)
        moments_start(&tables[d], &f->frame, d == 0 ? f->total : f->total - 1);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        double exact[3][CHUNK];
        TRY(physics_exact(sp->model, cell->pieces[piece].material, &at, exact[0], exact[1],
                          exact[2], error));
        for (int32_t k = 0; k < at.n; k++) {
            const double weight = r->weight[first + k];
            const double ds = weight * cell->h[0] * exact[1][k];
            const double dt = weight * cell->h[1] * exact[2][k];
            exact[0][k] *= weight;
            exact[1][k] = f->frame.axes[0][0] * ds + f->frame.axes[0][1] * dt;
            exact[2][k] = f->frame.axes[1][0] * ds + f->frame.axes[1][1] * dt;
        }
        for (int32_t d = 0; d < 3; d++)
            moments_add(&tables[d], at.n, r->s + first, r->t + first, exact[d]);
    }
    monomial terms[IFE_MAX_TERMS];
    basis_terms(f, terms);
    for (int32_t k = 0; k < f->terms; k++) {
        const int32_t i = terms[k].a, j = terms[k].b;
        products[k] = moment_of(&tables[0], i, j) + i * moment_of(&tables[1], i - 1, j) +
                      j * moment_of(&tables[2], i, j - 1);
    }
    return IFE_OK;
}

/* Of each term with each. */
static void term_products(const basis *f, const rule *r, double *gram) {
    moment_table table;
    moments_start(&table, &f->frame, 2 * f->total);
    moments_add(&table, r->count, r->s, r->t, r->weight);
    const frame_tensor unit = frame_tensor_of(&f->frame, (double[]){1, 1}, (double[]){1, 0, 1});
    monomial terms[IFE_MAX_TERMS];
    basis_terms(f, terms);
    for (int32_t i = 0; i < f->terms; i++)
        for (int32_t j = 0; j <= i; j++) {
            const monomial p = terms[i], q = terms[j];
            gram[i * f->terms + j] =
                moment_of(&table, p.a + q.a, p.b + q.b) + moments_energy(&table, unit, p, q);
            gram[j * f->terms + i] = gram[i * f->terms + j];
        }
}

static ife_status project_by_moments(const space *sp, const cell_view *view, const body *b,
                                     const rule *r, double *weights, ife_error *error) {
    const basis *f = &view->space->pieces[b->pieces[0]].functions;
    const int32_t n = f->terms;
    double term_gram[IFE_MAX_TERMS * IFE_MAX_TERMS], with_terms[IFE_MAX_TERMS];
    term_products(f, r, term_gram);
    TRY(exact_products(sp, view->cell, b->pieces[0], f, r, with_terms, error));
    double gram[IFE_MAX_TERMS * IFE_MAX_TERMS], products[IFE_MAX_TERMS] = {0};
    dense_congruence(b->count, n, f->coefficients, term_gram, gram);
    dense_add_products(1, b->count, n, n, with_terms, f->coefficients, products);
    dense_least_squares(b->count, gram, products, weights);
    return IFE_OK;
}

ife_status interpolate_body(const space *sp, const cell_view *view, const body *b,
                            const rule rules[2], basis_values *values, double weights[MOST_ROWS],
                            ife_error *error) {
    weights[b->count] = 1;
    if (b->framed && !b->lifted)
        return project_by_moments(sp, view, b, &rules[0], weights, error);
    if (b->owned)
        return project_by_points(sp, view, b, rules, values, weights, error);
    for (int32_t k = 0; k < b->count; k++)
        TRY(functional_apply(sp, view->cell, b, k, exact_value, sp->model, &weights[k], error));
    return IFE_OK;
}
