#include "space/interpolate.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/energy.h"
#include "space/functional.h"

#include <string.h>

static ife_status exact_value(const void *user, int32_t index, const point_batch *at, double *value,
                              ife_error *error) {
    return physics_exact(user, index, at, value, NULL, NULL, error);
}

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

static ife_status project(const space *sp, const cell_view *view, const body *b,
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

ife_status interpolate_body(const space *sp, const cell_view *view, const body *b,
                            const rule rules[2], basis_values *values, double weights[MOST_ROWS],
                            ife_error *error) {
    weights[b->count] = 1;
    if (b->owned)
        return project(sp, view, b, rules, values, weights, error);
    for (int32_t k = 0; k < b->count; k++)
        TRY(functional_apply(sp, view->cell, b, k, exact_value, sp->model, &weights[k], error));
    return IFE_OK;
}
