/* Multigrid against the direct solver on assembled problems, through the public API. */
#include <ife/ife.h>

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

TestSuite(problems, .timeout = 120);

static const char *const elements[] = {"q1-robust", "q1", "p1", "cr", "rq1", "q2", "q3", "q4"};

typedef struct {
    ife_context *context;
    ife_problem *problem;
} trial;

static void set(const trial *t, const char *section, const char *key, const char *value) {
    ife_error error;
    cr_assert_eq(ife_problem_set(t->problem, section, key, value, &error), IFE_OK, "%s",
                 error.message);
}

/* The unit square, with a source and no condition yet. */
static trial trial_new(const char *cells, const char *element) {
    trial t = {0};
    cr_assert_eq(ife_context_new(&t.context, NULL), IFE_OK);
    cr_assert_eq(ife_problem_new(t.context, &t.problem, NULL), IFE_OK);
    set(&t, "domain", "x", "0, 1");
    set(&t, "domain", "y", "0, 1");
    set(&t, "domain", "cells", cells);
    set(&t, "background", "beta", "1");
    set(&t, "background", "source", "1 + x");
    set(&t, "method", "element", element);
    return t;
}

static void trial_free(trial *t) {
    ife_problem_free(t->problem);
    ife_context_free(t->context);
}

static void disc_add(const trial *t, double x, double y, const char *radius, const char *beta) {
    char section[64], center[64];
    snprintf(section, sizeof section, "region disc%d_%d", (int)(1000 * x), (int)(1000 * y));
    snprintf(center, sizeof center, "%g, %g", x, y);
    set(t, section, "curve", "circle");
    set(t, section, "center", center);
    set(t, section, "radius", radius);
    set(t, section, "beta", beta);
}

static ife_solution *solve_by(const trial *t, const char *solver) {
    set(t, "method", "solver", solver);
    ife_solution *solution = NULL;
    ife_error error;
    cr_assert_eq(ife_solve(t->problem, &solution, &error), IFE_OK, "%s", error.message);
    return solution;
}

static void trial_finish(trial *t, double most_iterations) {
    ife_solution *cycled = solve_by(t, "multigrid"), *direct = solve_by(t, "cholmod");
    const char *element = ife_solution_label(cycled, IFE_LABEL_ELEMENT);
    const double iterations = ife_solution_get(cycled, IFE_ITERATIONS);
    cr_expect_leq(iterations, most_iterations, "%s took %g", element, iterations);
    cr_expect_gt(iterations, 4, "%s was factorised whole", element);
    const double energy = ife_solution_get(direct, IFE_ENERGY);
    cr_expect_float_eq(ife_solution_get(cycled, IFE_ENERGY), energy, 1e-9 * energy, "%s", element);
    double sum = -ife_solution_get(cycled, IFE_SOURCE);
    for (ife_quantity side = IFE_FLUX_LEFT; side <= IFE_FLUX_REMOVED; side++) {
        const double flux = ife_solution_get(cycled, side);
        if (isnan(flux))
            continue;
        cr_expect_float_eq(flux, ife_solution_get(direct, side), 1e-6, "%s", element);
        sum += flux;
    }
    cr_expect_lt(fabs(sum), 1e-9, "%s: %g", element, sum);
    ife_solution_free(cycled);
    ife_solution_free(direct);
    trial_free(t);
}

Test(problems, every_element_agrees_with_the_direct_solver) {
    for (int k = 0; k < 8; k++) {
        trial t = trial_new(k < 5 ? "57x48" : "23x20", elements[k]);
        disc_add(&t, 0.45, 0.52, "0.13", "1000");
        set(&t, "boundary", "dirichlet", "300 + x*y");
        set(&t, "boundary top", "robin", "5, 299");
        trial_finish(&t, 20);
    }
}

Test(problems, periods_holes_and_varying_coefficients_agree) {
    for (int k = 0; k < 6; k++) {
        trial t = trial_new(k < 5 ? "64x60" : "40x40", elements[k]);
        disc_add(&t, 0.05, 0.3, "0.13", "0.001");
        set(&t, "domain", "periodic", "x");
        set(&t, "domain", "remove", "0.5, 0.625, 0.55, 0.75");
        set(&t, "background", "beta", "1 + y, 0.2, 1.5");
        set(&t, "boundary removed", "dirichlet", "x");
        trial_finish(&t, 20);
    }
}

Test(problems, stiff_plates_at_two_potentials_give_their_flux) {
    trial t = trial_new("101x100", "q1-robust");
    set(&t, "region plates", "curve", "levelset");
    set(&t, "region plates", "phi", "0.2 + 0.05*y - abs(x - 0.5)");
    set(&t, "region plates", "beta", "1e8");
    set(&t, "boundary left", "dirichlet", "0");
    set(&t, "boundary right", "dirichlet", "1");
    trial_finish(&t, 20);
}

Test(problems, stiff_bodies_that_nearly_touch_float_apart) {
    trial t = trial_new("240", "q1-robust");
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            disc_add(&t, 0.17 + 0.22 * i + 0.002 * j, 0.17 + 0.22 * j, "0.105", "1e6");
    set(&t, "boundary", "dirichlet", "x");
    trial_finish(&t, 20);
}

Test(problems, multigrid_bears_negative_modes_within_its_band) {
    trial t = trial_new("128", "q1");
    disc_add(&t, 0.47, 0.52, "0.26", "1e-4");
    set(&t, "boundary", "dirichlet", "x");
    set(&t, "method", "penalty", "0.3");
    ife_solution *cycled = solve_by(&t, "multigrid"), *direct = solve_by(&t, "umfpack");
    bool warned = false;
    for (int64_t k = 0; k < ife_solution_warning_count(cycled); k++)
        warned |= strstr(ife_solution_warning(cycled, k), "not positive definite") != NULL;
    cr_expect(warned);
    const double energy = ife_solution_get(direct, IFE_ENERGY);
    cr_expect_float_eq(ife_solution_get(cycled, IFE_ENERGY), energy, 1e-9 * energy);
    ife_solution_free(cycled);
    ife_solution_free(direct);
    trial_free(&t);
}

/* Blobs of about eight cells across, with necks and gaps of every width. */
static const char texture[] = "sin(41*x + 2*sin(23*y)) * sin(37*y + 2*sin(29*x)) - 0.1";

/* It jumps only at multiples of 1/16. */
static const char patchwork[] =
    "if(sin(16*pi*x) * sin(8*pi*y) > 0, if(sin(4*pi*y) > 0, 1e4, 30), 1)";

Test(problems, interfaces_everywhere_take_few_iterations) {
    static const char *const betas[] = {"1e4", "0.01"};
    for (int k = 0; k < 2; k++) {
        trial t = trial_new("101x96", "q1-robust");
        set(&t, "region blobs", "curve", "levelset");
        set(&t, "region blobs", "phi", texture);
        set(&t, "region blobs", "beta", betas[k]);
        set(&t, "boundary bottom", "dirichlet", "0");
        if (k == 1)
            set(&t, "region blobs", "contact_resistance", "10");
        trial_finish(&t, 40);
    }
}

Test(problems, a_formula_that_jumps_takes_few_iterations) {
    char beta[200];
    snprintf(beta, sizeof beta, "if(%s > 0, 1e4, 1)", texture);
    for (int k = 0; k < 3; k++) {
        trial t = trial_new("100x97", elements[k]);
        set(&t, "background", "beta", beta);
        set(&t, "boundary left", "dirichlet", "y");
        if (k == 0)
            disc_add(&t, 0.45, 0.52, "0.13", "10");
        trial_finish(&t, 40);
    }
}

/* Point sweeps cannot reach the soft part of a cell that is mostly stiff. */
Test(problems, a_jump_inside_cells_that_are_not_nodal_goes_to_cholmod) {
    char beta[200];
    snprintf(beta, sizeof beta, "if(%s > 0, 1e4, 1)", texture);
    trial t = trial_new("180", "q2");
    set(&t, "background", "beta", beta);
    set(&t, "boundary left", "dirichlet", "y");
    ife_solution *solution = solve_by(&t, "auto");
    cr_expect_str_eq(ife_solution_label(solution, IFE_LABEL_SOLVER), "cholmod");
    ife_solution_free(solution);
    trial_free(&t);
}

Test(problems, a_jump_between_cells_takes_few_iterations_with_every_element) {
    for (int k = 0; k < 8; k++) {
        trial t = trial_new(k < 6 ? "64" : "32", elements[k]);
        set(&t, "background", "beta", patchwork);
        set(&t, "boundary left", "dirichlet", "y");
        trial_finish(&t, k == 3 || k == 4 ? 40 : 30); /* the nonconforming ones take longer */
    }
}

/* No continuous coarse function can jump there, so the geometric cycle must give way. */
Test(problems, a_curve_that_insulates_takes_few_iterations) {
    for (int k = 0; k < 2; k++) {
        trial t = trial_new(k ? "80" : "260", k ? "q2" : "q1-robust");
        disc_add(&t, 0.5, 0.5, "0.3", "1");
        set(&t, "region disc500_500", "contact_resistance", "100");
        set(&t, "boundary left", "dirichlet", "y");
        trial_finish(&t, 30);
    }
}

static void hole_add(const trial *t, const char *section, const char *center, const char *radius,
                     const char *key, const char *value) {
    set(t, section, "curve", "circle");
    set(t, section, "center", center);
    set(t, section, "radius", radius);
    set(t, section, key, value);
}

/* Without the sides' fluxes, which do not balance alone. */
static void surfaces_finish(trial *t, double most_iterations) {
    ife_solution *cycled = solve_by(t, "multigrid"), *direct = solve_by(t, "cholmod");
    const char *element = ife_solution_label(cycled, IFE_LABEL_ELEMENT);
    const double iterations = ife_solution_get(cycled, IFE_ITERATIONS);
    cr_expect(iterations > 4 && iterations <= most_iterations, "%s took %g", element, iterations);
    const double energy = ife_solution_get(direct, IFE_ENERGY);
    cr_expect_float_eq(ife_solution_get(cycled, IFE_ENERGY), energy, 1e-9 * energy, "%s", element);
    ife_solution_free(cycled);
    ife_solution_free(direct);
    trial_free(t);
}

Test(problems, conductors_on_curves_take_few_iterations_fixed_or_floating) {
    for (int k = 0; k < 6; k++) {
        static const int kinds[] = {0, 1, 5};
        trial t = trial_new(k / 2 < 2 ? "120" : "50", elements[kinds[k / 2]]);
        hole_add(&t, "hole shield", "0.5, 0.5", "0.47", "dirichlet", "0");
        set(&t, "hole shield", "outside", "yes");
        hole_add(&t, "hole core", "0.6, 0.5", "0.15", k % 2 ? "floating" : "dirichlet", "1");
        surfaces_finish(&t, 20);
    }
}

/* The wall is thinner than a coarse cell, and nothing fixes the level on either side of it. */
Test(problems, parts_that_a_thin_hole_divides_take_few_iterations) {
    trial t = trial_new("150", "q1-robust");
    set(&t, "background", "source", "sin(2*pi*y) * (1 + x)");
    set(&t, "hole wall", "curve", "levelset");
    set(&t, "hole wall", "phi", "abs(x - 0.43) - 0.004");
    surfaces_finish(&t, 30);
}

Test(problems, a_crack_and_a_hole_in_a_beta_that_jumps_take_few_iterations) {
    trial t = trial_new("112", "q1-robust");
    set(&t, "background", "beta", patchwork);
    set(&t, "sheet crack", "points", "0.1, 0.1, 0.2, 0.9");
    hole_add(&t, "hole pipe", "0.6, 0.5", "0.15", "robin", "3, 1");
    surfaces_finish(&t, 40);
}

Test(problems, refined_cells_and_high_degrees_take_few_iterations) {
    static const char *const kinds[][2] = {{"q1-robust", "90"}, {"q2", "40"}, {"q6", "20"}};
    for (int k = 0; k < 3; k++) {
        trial t = trial_new(kinds[k][1], kinds[k][0]);
        disc_add(&t, 0.45, 0.52, "0.08", "1000");
        set(&t, "domain", "refine", k < 2 ? "0.53, 0.52, 20" : "0.53, 0.52, 2");
        set(&t, "boundary left", "dirichlet", "y");
        trial_finish(&t, 25);
    }
}

Test(problems, auto_picks_by_size) {
    for (int k = 0; k < 4; k++) {
        const bool large = k % 2;
        trial t = trial_new(large ? "180" : "110", k < 2 ? "q1-robust" : "q2");
        set(&t, "boundary", "dirichlet", "0");
        ife_solution *solution = solve_by(&t, "auto");
        cr_expect_str_eq(ife_solution_label(solution, IFE_LABEL_SOLVER),
                         large ? "multigrid" : "cholmod");
        ife_solution_free(solution);
        trial_free(&t);
    }
}
