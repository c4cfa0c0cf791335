/* Operators: their action, export, ordering and coarsening. */
#include "fixture.h"

#include "base/memory.h"
#include "solver/direct/dissection.h"
#include "solver/direct/factor.h"
#include "solver/multigrid/coarse.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(operators, .timeout = 60);

Test(operators, a_constant_meets_no_round_off) {
    fixture f =
        fixture_new((fixture_shape){.nx = 31, .ny = 20, .contrast = 1e12 / 3, .stretch = 1.1});
    for (int64_t i = 0; i < f.a.size; i++)
        f.u[i] = M_PI;
    operator_residual(&f.a, NULL, f.u, f.load);
    for (int64_t i = 0; i < f.a.size; i++)
        cr_assert_eq(f.load[i], 0);
    fixture_free(&f);
}

Test(operators, a_constant_meets_only_the_mass_term) {
    for (int graded = 0; graded < 2; graded++) {
        fixture f = fixture_new((fixture_shape){
            .nx = 31, .ny = 20, .stretch = 1e12 / 3, .mass = 1e-9, .graded = graded});
        for (int64_t i = 0; i < f.a.size; i++)
            f.u[i] = M_PI;
        operator_residual(&f.a, NULL, f.u, f.load);
        for (int64_t i = 0; i < f.a.size; i++)
            cr_assert_float_eq(f.load[i], f.state[i] == UNKNOWN_FREE ? -M_PI * 1e-9 : 0, 1e-23);
        fixture_free(&f);
    }
}

Test(operators, the_exported_matrix_acts_as_the_operator) {
    for (int graded = 0; graded < 2; graded++) {
        fixture f = fixture_new((fixture_shape){.nx = 23,
                                                .ny = 30,
                                                .ends = {ENDS_PERIODIC, ENDS_FIXED},
                                                .contrast = 10,
                                                .skew = 0.3,
                                                .mass = 0.2,
                                                .graded = graded,
                                                .hole = true});
        double *x = noise_new(&f.a, 0.7);
        operator_residual(&f.a, NULL, x, f.load);
        sparse_matrix m;
        cr_assert_eq(operator_to_sparse(&f.a, &m, NULL), IFE_OK);
        cr_assert_eq(m.size, f.a.free_count);
        for (int64_t i = 0; i < m.size; i++) {
            double sum = 0;
            for (int64_t k = m.start[i]; k < m.start[i + 1]; k++) {
                cr_assert(k == m.start[i] || m.column[k] > m.column[k - 1]);
                sum += m.value[k] * x[m.unknown[m.column[k]]];
            }
            cr_assert_float_eq(sum, -f.load[m.unknown[i]], 1e-12);
        }
        sparse_matrix_free(&m);
        free(x);
        fixture_free(&f);
    }
}

/* George's bound is 31/4 n log2(side) entries; a torus has twice the separators at the top. */
Test(operators, dissection_fills_as_theory_says) {
    for (int torus = 0; torus < 2; torus++) {
        const ends_kind ends = torus ? ENDS_PERIODIC : ENDS_FIXED;
        fixture f =
            fixture_new((fixture_shape){.nx = 128, .ny = 128, .ends = {ends, ends}, .pin = 500});
        sparse_matrix m;
        int64_t *order = NULL;
        double entries = 0, flops = 0;
        unknown_subset set;
        cr_assert_eq(subset_of_free(&f.a, &set, &m, NULL), IFE_OK);
        cr_assert_eq(subset_rows(&f.a, &set, true, &m, NULL), IFE_OK);
        cr_assert_eq(dissection_order(&f.a, &set, &m, &order, NULL), IFE_OK);
        cr_assert_eq(factor_count(&m, order, &entries, &flops, NULL), IFE_OK);
        cr_expect_lt(entries / (double)m.size, torus ? 7.75 * 7 : 7.75 * 7 - 15);
        free(order);
        subset_free(&set);
        sparse_matrix_free(&m);
        fixture_free(&f);
    }
}

static double form(const grid_operator *a, const double *x, const double *y) {
    double *r = NEW(double, a->size), sum = 0;
    cr_assert(r);
    operator_residual(a, NULL, x, r);
    for (int64_t i = 0; i < a->size; i++)
        sum -= y[i] * r[i];
    free(r);
    return sum;
}

/* Down to a single cell, with the factors taken from the bits of `choice`. */
static void galerkin_check(const grid_operator *a, double last_x, double last_y, unsigned choice) {
    if (a->nx == 1 && a->ny == 1)
        return;
    const transfer t = {
        a, {{choice % 8 == 1 ? 1 : 2, a->nx, last_x}, {choice % 8 == 2 ? 1 : 2, a->ny, last_y}}};
    grid_operator c;
    cr_assert_eq(coarse_new(&t, &c, NULL), IFE_OK);
    double *x = noise_new(&c, 0.3), *y = noise_new(&c, 1.9);
    double *fine_x = interpolant_new(&t, &c, x), *fine_y = interpolant_new(&t, &c, y);
    cr_assert_float_eq(form(&c, x, y), form(a, fine_x, fine_y), 1e-11 * (1 + form(&c, x, x)),
                       "%lld x %lld cells", (long long)a->nx, (long long)a->ny);
    free(x);
    free(y);
    free(fine_x);
    free(fine_y);
    galerkin_check(&c, axis_coarse_last(&t.axis[0]), axis_coarse_last(&t.axis[1]), choice / 4);
    coarse_free(&c);
}

Test(operators, coarse_operators_are_galerkin_products) {
    for (unsigned k = 0; k < 270; k++) {
        const int64_t nx = 2 + k * 7 % 41, ny = 2 + k * 11 % 37;
        fixture f = fixture_new((fixture_shape){.nx = nx,
                                                .ny = ny,
                                                .ends = {k % 3, k / 3 % 3},
                                                .contrast = k % 2 ? 50 : 0,
                                                .shear = 0.4,
                                                .mass = k % 11 < 4 ? 0.3 : 0,
                                                .graded = k % 5 == 0,
                                                .hole = k % 7 == 0,
                                                .pin = k % 4 ? k % (3 * nx) : 0});
        galerkin_check(&f.a, 1, 1, k * 2654435761U >> 20);
        fixture_free(&f);
    }
}
