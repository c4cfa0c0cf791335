/* The model's data at points, and what the word `exact` implies, against closed forms. */
#include "reading.h"

#include "problem/physics.h"

#include <math.h>

INPUT_SUITE(point_data);

/* More than physics.c takes at a time. */
enum { N = 300 };
static double x[N], y[N], nx[N], ny[N], first[N], second[N], third[N];
static const point_batch points = {N, x, y, nx, ny};

static const model *sampled(const char *text) {
    for (int i = 0; i < N; i++) {
        x[i] = random_between(0.1, 2);
        y[i] = random_between(-1, 1);
        nx[i] = cos(i);
        ny[i] = sin(i);
    }
    return model_of(text);
}

#define EXPECT_OK(call) cr_assert_eq((call), IFE_OK, "%s", the.error.message)

static void expect_values(const double *values, const char *closed_form) {
    static double expected[N];
    formula_evaluate(formula_of(closed_form), ORDER_VALUE, N, x, y, (double *const[]){expected});
    double worst = 0;
    for (int i = 0; i < N; i++)
        worst += fabs(values[i] - expected[i]) / (1 + fabs(expected[i])) / N;
    cr_expect_lt(worst, 1e-14, "%s", closed_form);
}

Test(point_data, sources_follow_from_exact) {
    static const char *const cases[][2] = {
        {DOMAIN "[background]\nbeta = 7\nexact = r^5/7\nsource = exact", "-25*r^3"},
        {DOMAIN "[background]\nbeta = 1 + r^2\nexact = r^2\nsource = exact", "-4 - 8*r^2"},
        {DOMAIN "[background]\nbeta = 3 + x, x*y/4, 2 + y\nexact = x^2*y + y^2\nsource = exact",
         "-(6*y + 4*x*y + 3*x^2*y/4 + y^2/2 + x^2*y + x^2 + 4 + 4*y)"},
        {DOMAIN "axisymmetric = yes\n[background]\nbeta = 2\nexact = 1/r + x^2*y\nsource = exact",
         "-8*y"},
        {DOMAIN "axisymmetric = yes\n[background]\nbeta = 2, 1, 2\nexact = y\nsource = exact",
         "-1/x"},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        EXPECT_OK(physics_source(sampled(cases[k][0]), 0, &points, first, &the.error));
        for (int i = 0; i < N; i++)
            first[i] += 1000;
        char shifted[128];
        text_format(shifted, sizeof shifted, "1000 + %s", cases[k][1]);
        expect_values(first, shifted);
    }
}

Test(point_data, sides_follow_from_exact) {
    const model *m = sampled(DOMAIN "[background]\nbeta = 3, 1, 2\nexact = x*y\n"
                                    "[boundary]\ndirichlet = exact\n[boundary top]\n"
                                    "neumann = exact\n[boundary left]\nrobin = 1 + x, exact");
    EXPECT_OK(physics_boundary(m, SIDE_RIGHT, 0, &points, first, NULL, &the.error));
    expect_values(first, "x*y");
    EXPECT_OK(physics_boundary(m, SIDE_TOP, 0, &points, first, NULL, &the.error));
    EXPECT_OK(physics_boundary(m, SIDE_LEFT, 0, &points, second, third, &the.error));
    expect_values(third, "1 + x");
    for (int i = 0; i < N; i++) {
        const double flux = nx[i] * (3 * y[i] + x[i]) + ny[i] * (y[i] + 2 * x[i]);
        cr_assert_float_eq(first[i], flux, 1e-13);
        cr_assert_float_eq(third[i] * (x[i] * y[i] - second[i]), -flux, 1e-13);
    }
}

Test(point_data, jumps_are_outside_less_inside_and_allow_for_the_resistance) {
    const model *m = sampled(PLAIN "exact = y\n" REGION "beta = 5\nexact = x\nvalue_jump = exact\n"
                                   "flux_jump = exact\ncontact_resistance = x/10");
    cr_expect(material_has_jumps(&m->materials[1]) && !material_has_jumps(&m->materials[0]));
    EXPECT_OK(physics_interface(m, 1, 1, 0, &points, first, second, third, &the.error));
    expect_values(third, "x/10");
    for (int i = 0; i < N; i++) {
        cr_assert_float_eq(first[i] + third[i] * 5 * nx[i], y[i] - x[i], 1e-13);
        cr_assert_float_eq(second[i], ny[i] - 5 * nx[i], 1e-13);
    }
}

Test(point_data, smooth_functions_of_r_and_theta_have_their_limits_at_the_origin) {
    static const struct {
        const char *exact;
        double dx, source; /* NaN where there is no limit */
    } cases[] = {{"cos(r)", 0, 2},
                 {"(1 + r)*exp(-r)", 0, 2},
                 {"r*cos(theta)", 1, NAN},
                 {"r^2*(1 + sin(2*theta))", 0, -4},
                 {"r^3*cos(theta)", 0, 0},
                 {"r", 0, NAN},
                 {"r^(2/3)*cos(2*theta/3)", NAN, NAN}};
    const point_batch origin = {.n = 1, .x = &(double){0}, .y = &(double){0}};
    model_of(PLAIN "source = exact\nexact = 0");
    for (size_t k = 0; k < COUNT(cases); k++) {
        ife_problem_set(the.problem, "background", "exact", cases[k].exact, NULL);
        EXPECT_OK(problem_build(MODEL_AS_STATED));
        const ife_status slope = physics_exact(the.m, 0, &origin, first, second, third, NULL);
        cr_expect(isnan(cases[k].dx) ? slope == IFE_BAD_INPUT
                                     : slope == IFE_OK && fabs(*second - cases[k].dx) < 1e-6,
                  "%s: %g", cases[k].exact, *second);
        const ife_status source = physics_source(the.m, 0, &origin, first, NULL);
        cr_expect(isnan(cases[k].source)
                      ? source == IFE_BAD_INPUT
                      : source == IFE_OK && fabs(*first - cases[k].source) < 1e-6,
                  "%s: %g", cases[k].exact, *first);
    }
}

Test(point_data, a_bad_value_is_named_with_its_point) {
    const model *m = sampled(DOMAIN "[background]\nbeta = x\nsource = 1/x\nexact = sqrt(x)\n" REGION
                                    "beta = 1, x - 1, 1\ncontact_resistance = x - 0.01\n"
                                    "[boundary]\nrobin = x - 0.01, 0");
    x[N - 2] = 0;
    y[N - 2] = 0.25;
    cr_expect_eq(physics_beta(m, 0, &points, first, second, third, &the.error), IFE_BAD_INPUT);
    cr_expect_str_eq(the.error.message,
                     "in/a.ini:7: beta: must be positive, but is 0 at (0, 0.25)");
    cr_expect_eq(physics_source(m, 0, &points, first, &the.error), IFE_BAD_INPUT);
    expect_message(the.error.message, "in/a.ini:8: source: is not finite at (0, 0.25)");
    cr_expect_eq(physics_exact(m, 0, &points, first, second, third, &the.error), IFE_BAD_INPUT);
    expect_message(the.error.message, "in/a.ini:9: exact: its gradient is not finite at (0, 0.25)");
    cr_expect_eq(physics_exact(m, 1, &points, first, NULL, NULL, &the.error), IFE_BAD_INPUT);
    expect_message(the.error.message, "in/a.ini:10: region a: the key 'exact' is missing");
    cr_expect_eq(physics_beta(m, 1, &points, first, second, third, &the.error), IFE_BAD_INPUT);
    expect_message(the.error.message, "positive definite, but is 1, -1, 1 at (0, 0.25)");
    cr_expect_eq(physics_interface(m, 1, 1, 0, &points, first, second, third, &the.error),
                 IFE_BAD_INPUT);
    expect_message(the.error.message, "contact_resistance: cannot be negative");
    cr_expect_eq(physics_boundary(m, SIDE_TOP, 0, &points, first, second, &the.error),
                 IFE_BAD_INPUT);
    expect_message(the.error.message, "robin: cannot be negative");
}

/* *user + x y. */
static void saddle(void *user, int64_t n, const double *at_x, const double *at_y, double *value,
                   double *dx, double *dy) {
    for (int64_t i = 0; i < n; i++) {
        value[i] = *(const double *)user + at_x[i] * at_y[i];
        if (dx) {
            dx[i] = at_y[i];
            dy[i] = at_x[i];
        }
    }
}

Test(point_data, callbacks_serve_every_field) {
    static const char *const keys[][2] = {{"background", "beta_xx"},
                                          {"background", "beta_yy"},
                                          {"background", "exact"},
                                          {"boundary", "robin_h"},
                                          {"boundary", "robin_ambient"}};
    static double offsets[] = {5, 6, 7, 8, 9};
    sampled(PLAIN);
    ife_problem_set(the.problem, "background", "beta", NULL, NULL);
    for (size_t k = 0; k < COUNT(keys); k++)
        EXPECT_OK(ife_problem_set_field(the.problem, keys[k][0], keys[k][1], saddle, &offsets[k],
                                        &the.error));
    EXPECT_OK(problem_build(MODEL_AS_STATED));
    EXPECT_OK(physics_beta(the.m, 0, &points, first, second, third, &the.error));
    expect_values(first, "5 + x*y");
    expect_values(third, "6 + x*y");
    cr_expect_eq(second[N - 1], 0);
    EXPECT_OK(physics_exact(the.m, 0, &points, first, second, third, &the.error));
    expect_values(second, "y");
    EXPECT_OK(physics_boundary(the.m, SIDE_TOP, 0, &points, first, second, &the.error));
    expect_values(first, "9 + x*y");
    expect_values(second, "8 + x*y");

    ife_problem_set(the.problem, "background", "source", "exact", NULL);
    cr_expect_eq(problem_build(MODEL_AS_STATED), IFE_BAD_INPUT);
    expect_message(the.error.message, "not callbacks");
    ife_problem_set_field(the.problem, "domain", "cells", saddle, offsets, NULL);
    cr_expect_eq(problem_build(MODEL_AS_STATED), IFE_BAD_INPUT);
    expect_message(the.error.message, "[domain] cells: this key cannot be set to a callback");
}
