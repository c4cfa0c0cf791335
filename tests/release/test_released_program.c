/* A program of release 0.1, with that release's plugins, on today's shared library. */
#include <criterion/criterion.h>
#include <ife/ife.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MUST(call) cr_assert_eq(call, IFE_OK, "%s", error.message)
#define NEAR(value, expected, margin) near(value, expected, margin, #value)

static ife_context *context;
static ife_problem *problem;
static ife_solution *solution;
static ife_error error;

static void near(double value, double expected, double margin, const char *what) {
    cr_expect(fabs(value - expected) <= margin, "%s is %.12g, not %.12g", what, value, expected);
}

static void start(void) {
    const char *build = getenv("IFE_BUILD_ROOT");
    cr_assert(build && chdir(build) == 0 && chdir("tests/release") == 0);
    unsetenv("IFE_PLUGIN_PATH");
    MUST(ife_context_new(&context, &error));
    MUST(ife_context_load(context, ".", &error));
}

static void finish(void) {
    ife_solution_free(solution);
    ife_problem_free(problem);
    ife_context_free(context);
}

TestSuite(released_program, .init = start, .fini = finish, .timeout = 100);

static void load(const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s/tests/release/problems/%s.ini", getenv("IFE_SOURCE_ROOT"),
             name);
    MUST(ife_problem_load(context, path, &problem, &error));
    ife_problem_set_threads(problem, 1);
}

static void set(const char *section, const char *key, const char *value) {
    MUST(ife_problem_set(problem, section, key, value, &error));
}

static void use_own_disc(const char *region, const char *center, const char *radius) {
    set(region, "center", NULL);
    set(region, "radius", NULL);
    set(region, "curve", "dxf");
    set(region, "outside", center);
    set(region, "capacity", radius);
}

static void solve(void) {
    ife_solution_free(solution);
    MUST(ife_solve(problem, &solution, &error));
}

static double got(ife_quantity quantity) {
    return ife_solution_get(solution, quantity);
}

static void expect_text(char *text, const char *part) {
    cr_expect(strstr(text, part), "%s lacks %s", text, part);
    free(text);
}

Test(released_program, both_plugins_give_the_papers_first_row) {
    load("circle");
    use_own_disc("region core", "0, 0", "r0 - 0.25");
    set("region core", "reaction", "0.25 + x");
    set("method", "element", "q6");
    set("domain", "cells", "40");
    solve();
    cr_expect_str_eq(ife_solution_label(solution, IFE_LABEL_ELEMENT), "q6");
    NEAR(got(IFE_DEGREE), 1, 0);
    NEAR(got(IFE_UNKNOWNS), 39 * 39, 0);
    NEAR(got(IFE_INTERPOLATION_L2) / 2.7681e-4, 1, 0.01);
    NEAR(got(IFE_INTERPOLATION_H1) / 1.4482e-2, 1, 0.005);
    NEAR(got(IFE_ERROR_L2) / 3.7917e-4, 1, 0.025);
    NEAR(got(IFE_ERROR_H1) / 1.5276e-2, 1, 0.005);
    const double radius = M_PI / 6.28;
    cr_assert_eq(ife_solution_region_count(solution), 2);
    cr_expect_str_eq(ife_solution_region_name(solution, 1), "core");
    NEAR(ife_solution_region_get(solution, 1, IFE_REGION_AREA), M_PI * radius * radius, 1e-12);
    NEAR(ife_solution_region_get(solution, 1, IFE_REGION_PERIMETER), 2 * M_PI * radius, 1e-11);
}

Test(released_program, the_element_carries_given_jumps_exactly) {
    load("patch");
    set("region half", "exact", "3*x + y");
    set("region half", "value_jump", "exact");
    set("region half", "flux_jump", "exact");
    set("method", "element", "q6");
    solve();
    NEAR(got(IFE_ERROR_H1), 0, 1e-9);
}

/* The value of Perrins, McKenzie and McPhedran, with the fibre across the periodic sides. */
Test(released_program, the_curve_is_repeated_in_a_periodic_cell) {
    load("fibres");
    use_own_disc("region fibre", "0.9, 0.2", "sqrt(fraction/pi)");
    MUST(ife_problem_set_parameter(problem, "fraction", "0.3", &error));
    set("method", "element", "q3");
    set("domain", "cells", "12");
    MUST(ife_homogenize(problem, &solution, &error));
    NEAR(got(IFE_TENSOR_YY), 1.6520, 5e-5);
    NEAR(got(IFE_VOIGT_XX), 0.7 + 0.3 * 10, 1e-11);
    NEAR(got(IFE_REUSS_YY), 1 / (0.7 + 0.3 / 10), 1e-11);
    cr_expect_eq(ife_solution_warning_count(solution), 0);
}

Test(released_program, a_plugins_warning_and_refusal_reach_the_program) {
    load("own-plugins");
    set("region rod", "outside", "0.7, 0");
    solve();
    cr_assert_eq(ife_solution_warning_count(solution), 1);
    cr_expect(strstr(ife_solution_warning(solution, 0), "the disc passes x = 1"));
    set("region rod", "capacity", "-2");
    cr_expect_eq(ife_problem_validate(problem, NULL, &error), IFE_BAD_INPUT);
    cr_expect_eq(error.status, IFE_BAD_INPUT);
    cr_expect(strstr(error.message, "a radius of -2 is not positive"), "%s", error.message);
}

Test(released_program, both_plugins_conform) {
    static const char *const names[] = {"dxf", "q6"};
    for (int k = 0; k < 2; k++) {
        ife_report *report = NULL;
        char *text = NULL;
        MUST(ife_verify(context, names[k], &report, &error));
        MUST(ife_report_json(report, &text, &error));
        cr_expect(ife_report_passed(report), "%s", text);
        cr_expect_eq(ife_report_finding(report, 0)->verdict, IFE_PASSED);
        expect_text(text, "\"findings\"");
        ife_report_free(report);
    }
}

/* *user x^2, with its gradient. */
static void parabola(void *user, int64_t n, const double *x, const double *y, double *value,
                     double *dx, double *dy) {
    (void)y;
    const double factor = *(const double *)user;
    for (int64_t i = 0; i < n; i++) {
        value[i] = factor * x[i] * x[i];
        if (dx && dy) {
            dx[i] = 2 * factor * x[i];
            dy[i] = 0;
        }
    }
}

static void count_phase(void *user, const char *phase) {
    *(int *)user += *phase != '\0';
}

/* u = 2 x - x^4: its energy is 16/7, and 2 leaves through each end. */
Test(released_program, a_study_of_a_problem_that_is_set_in_code) {
    static double twelve = 12;
    const double x = 0.5, y = 0.25;
    const ife_probes probes = {1, &x, &y};
    int phases = 0;
    MUST(ife_problem_new(context, &problem, &error));
    set("domain", "x", "0, 1");
    set("domain", "y", "0, 1");
    set("background", "beta", "1");
    MUST(ife_problem_set_field(problem, "background", "source", parabola, &twelve, &error));
    set("boundary left", "dirichlet", "0");
    set("boundary right", "dirichlet", "1");
    ife_problem_set_progress(problem, count_phase, &phases);
    ife_study *study = NULL;
    MUST(ife_study_new(&probes, &study, &error));
    static const char *const grids[] = {"8", "16", "32"};
    for (int k = 0; k < 3; k++) {
        set("domain", "cells", grids[k]);
        solve();
        MUST(ife_study_add(study, solution, &error));
    }
    cr_expect_gt(phases, 3);
    double u = 0, dx = 0, dy = 1;
    MUST(ife_solution_evaluate(solution, 1, &x, &y, &u, &dx, &dy, &error));
    NEAR(u, 0.9375, 1e-5);
    NEAR(dx, 1.5, 0.06);
    NEAR(dy, 0, 1e-9);
    cr_expect_eq(ife_study_run_count(study), 3);
    NEAR(ife_study_get(study, 2, IFE_FLUX_RIGHT), 2, 1e-4);
    NEAR(ife_study_fitted_rate(study, 2, IFE_CELLS_X), -1, 1e-12);
    ife_estimate energy;
    cr_assert(ife_study_estimate(study, 2, 0, &energy));
    cr_expect_str_eq(energy.name, "energy");
    NEAR(energy.extrapolated, 16.0 / 7, 1e-4);
    NEAR(energy.rate, 2, 0.05);
    NEAR(energy.value, 16.0 / 7, energy.error);
    char *text = NULL;
    MUST(ife_solution_json(solution, &probes, &text, &error));
    expect_text(text, "\"gradient\"");
    MUST(ife_study_json(study, &text, &error));
    expect_text(text, "\"extrapolated\"");
    ife_study_free(study);
}
