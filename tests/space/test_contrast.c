/* q1-robust and the higher degrees, at any contrast and any position of the curve. */
#include "support.h"

#include <stdio.h>

CORE_SUITE(contrast);

/* The solution vanishes on a lopsided oval, so its flux is continuous for any pair of betas. */
#define OVAL "((x/0.7)^2 + (y/0.45)^2 + 0.3*x^2*y - 1)"
static const char oval[] =
    "[parameters]\nbeta_in = 1\n" SQUARE "[background]\nbeta = 1\nsource = exact\n"
    "exact = " OVAL "*sin(x + 2*y + 0.3)\n"
    "[region a]\ncurve = levelset\nphi = " OVAL "\nbeta = beta_in\nsource = exact\n"
    "exact = " OVAL "*sin(x + 2*y + 0.3)/beta_in\n" EXACT_SIDES;

/* A circle in general position, through a node, or tangent to a grid line; or nearly so. */
static void place_circle(int32_t kind, double h, double *cx, double *cy, double *radius) {
    *cx = pick(2) ? uniform(-0.15, 0.15) : h * pick(4);
    *cy = pick(2) ? uniform(-0.15, 0.15) : h * pick(4);
    *radius = uniform(0.25, 0.7);
    if (kind % 3 == 1)
        *radius = hypot(h * round((*cx + 0.8 * *radius) / h) - *cx,
                        h * round((*cy + 0.6 * *radius) / h) - *cy);
    if (kind % 3 == 2)
        *radius = h * round((*cx + *radius) / h) - *cx;
    if (kind % 4 > 0)
        *radius += (pick(2) ? 1 : -1) * pow(10, -4 - pick(11));
}

Test(contrast, the_default_element_is_accurate_wherever_the_circle_lies) {
    static const double betas[] = {1e-8, 1e8, 1e-4, 1e4, 0.05, 20, 1e-8};
    for (int32_t k = 0; k < trials(14, 1400); k++) {
        double cx = 0, cy = 0, radius = 0;
        place_circle(k, 2.0 / 128, &cx, &cy, &radius);
        SOLVE("dipole", "cells=128 solver=cholmod beta_in=%g cx=%.17g cy=%.17g a=%.17g",
              betas[k % COUNT(betas)], cx, cy, radius);
        EXPECT_BELOW(got(IFE_ERROR_L2), 1e-4);
        EXPECT_BELOW(got(IFE_ERROR_H1) / got(IFE_INTERPOLATION_H1), 1.5);
        EXPECT_BELOW(got(IFE_ERROR_MAX), 3e-3);
        EXPECT_BELOW((double)ife_solution_warning_count(latest()), 0);
    }
}

Test(contrast, high_degrees_are_accurate_wherever_the_circle_lies) {
    static const double limits[] = {1e-3, 1e-4, 2e-5};
    for (int32_t k = 0; k < trials(18, 900); k++) {
        double cx = 0, cy = 0, radius = 0;
        place_circle(k / 3, 2.0 / 16, &cx, &cy, &radius);
        SOLVE("dipole", "cells=16 solver=cholmod element=q%d beta_in=%g cx=%.17g cy=%.17g a=%.17g",
              2 + k % 3, k % 2 ? 1e8 : 1e-8, cx, cy, radius);
        EXPECT_BELOW(got(IFE_ERROR_L2), limits[k % 3]);
        EXPECT_BELOW(got(IFE_ERROR_MAX), 50 * limits[k % 3]);
    }
}

Test(contrast, the_papers_space_locks_and_says_so) {
    SOLVE("dipole", "element=q1 beta_in=1e8 a=0.53");
    EXPECT_ABOVE(got(IFE_ERROR_L2), 5e-3);
    cr_expect(warned_of("may lock") && warned_of("q1-robust"));
    SOLVE("dipole", "element=q1 beta_in=10 cells=16");
    cr_expect(!warned_of("may lock"));
}

Test(contrast, nonconforming_elements_conserve_at_high_contrast) {
    for (int32_t k = 0; k < 8; k++) {
        SOLVE("dipole", "element=%s cells=%d beta_in=%g a=0.53", elements[2 + k % 2], 11 + k,
              k % 4 < 2 ? 1e6 : 1e-6);
        EXPECT_BELOW(imbalance(), 1e-8);
    }
}

static void expect_rates(const char *element, int32_t coarsest) {
    static const double betas[] = {1e-6, 10, 1e6};
    for (int32_t k = 0; k < 3; k++) {
        EXPECT_OPTIMAL("circle", coarsest, "element=%s beta_out=1 beta_in=%g", element, betas[k]);
        EXPECT_OPTIMAL("dipole", coarsest, "element=%s beta_in=%g", element, betas[k]);
        EXPECT_OPTIMAL(oval, coarsest, "element=%s beta_in=%g", element, betas[k]);
    }
}

Test(contrast, q1_robust_converges_optimally) {
    expect_rates("q1-robust", 16);
}

Test(contrast, q2_converges_optimally) {
    expect_rates("q2", 12);
}

Test(contrast, q3_converges_optimally) {
    expect_rates("q3", trials(10, 20));
}

Test(contrast, q4_converges_optimally) {
    expect_rates("q4", trials(6, 16));
}

Test(contrast, fluxes_balance_where_stiff_material_meets_a_dirichlet_side) {
    for (int32_t e = 6; e < ALL_ELEMENTS; e++) {
        SOLVE(UNIT_SQUARE "[background]\nbeta = 1\nsource = 1 + x\n[region a]\ncurve = circle\n"
                          "center = 1, 0.5\nradius = 0.31\nbeta = 1e8\n" LEFT_TO_RIGHT,
              "element=%s cells=21x20", elements[e]);
        EXPECT_BELOW(imbalance(), 1e-11);
    }
}

/* Its level is set by the soft material alone, through terms 1e8 times smaller than its own. */
Test(contrast, a_stiff_inclusion_floats_at_the_right_level) {
    SOLVE(SQUARE "[background]\nbeta = 1\nexact = 300 + x*(1 - 0.25/r^2)\n"
                 "[region a]\ncurve = circle\nradius = 0.5\nbeta = 1e10\nexact = 300\n" EXACT_SIDES,
          "element=q4 cells=24");
    EXPECT_NEAR(value_at(0.1, 0.2), 300, 1e-9);
}
