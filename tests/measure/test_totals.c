/* Energies, fluxes, means and bounds that have closed forms. */
#include "support.h"

CORE_SUITE(totals);

#define TENSOR "[background]\nbeta = 2, 0.5, 1\n"

Test(totals, the_energy_of_a_uniform_field_in_a_tensor) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++) {
        SOLVE(UNIT_SQUARE TENSOR "exact = x + 3*y\n" EXACT_SIDES, "element=%s cells=4",
              elements[e]);
        EXPECT_NEAR(got(IFE_ENERGY), 2 + 2 * 0.5 * 3 + 3 * 3, 1e-11);
    }
}

/* The slabs' own resistance is 0.496. */
Test(totals, the_energy_leaves_out_what_a_contact_dissipates) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++) {
        SOLVE("contact", "element=%s cells=5x2 R=0.2", elements[e]);
        EXPECT_NEAR(got(IFE_ENERGY), 0.496 / (0.696 * 0.696), 1e-11);
    }
}

Test(totals, a_periodic_side_has_its_own_flux_where_it_meets_a_fixed_one) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++) {
        SOLVE(UNIT_SQUARE "periodic = x\n" TENSOR "exact = y + y^2\nsource = exact\n" EXACT_SIDES,
              "element=%s cells=4", elements[e]);
        /* First degree misses the parabola, and so the flux by h^2. */
        const double margin = got(IFE_DEGREE) > 1 ? 1e-11 : 1.1 / 16;
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 0.5 * 2, margin);
        EXPECT_NEAR(got(IFE_FLUX_RIGHT), -0.5 * 2, margin);
    }
}

/* A harmonic function's mean over a ball is its value at the centre. */
Test(totals, a_body_of_revolution_weighs_its_mean_and_not_its_area) {
    SOLVE("[domain]\nx = 0, 1\ny = -1, 1\ncells = 5x9\naxisymmetric = yes\n"
          "[background]\nbeta = 1\nexact = x^2 - 2*y^2\n[region ball]\ncurve = circle\n"
          "center = 0, 0.3\nradius = 0.55\nbeta = 1\nexact = x^2 - 2*y^2\n" EXACT_SIDES,
          "element=q2");
    EXPECT_NEAR(area(1), M_PI / 2 * 0.55 * 0.55, 1e-12);
    EXPECT_NEAR(ife_solution_region_get(latest(), 1, IFE_REGION_MEAN), -2 * 0.3 * 0.3, 1e-10);
}

static void expect_bound(ife_quantity first, double xx, double xy, double yy) {
    EXPECT_NEAR(got(first), xx, 1e-12);
    EXPECT_NEAR(got((ife_quantity)(first + 1)), xy, 1e-12);
    EXPECT_NEAR(got((ife_quantity)(first + 2)), yy, 1e-12);
}

Test(totals, a_uniform_tensor_is_both_of_its_bounds) {
    HOMOGENIZE(UNIT_SQUARE TENSOR, "cells=3");
    expect_bound(IFE_VOIGT_XX, 2, 0.5, 1);
    expect_bound(IFE_REUSS_XX, 2, 0.5, 1);
}

/* Reuss's is the inverse of 1 + R sum(length n n'), over the three sides of a triangle. */
Test(totals, the_lower_bound_counts_an_oblique_resistance) {
    HOMOGENIZE(UNIT_SQUARE "[background]\nbeta = 1\n[region a]\ncurve = polygon\nbeta = 1\n"
                           "points = 0.2, 0.2, 0.6, 0.2, 0.2, 0.5\ncontact_resistance = 2\n",
               "cells=7");
    const double xx = 1 + 2 * (0.3 + 0.5 * 0.6 * 0.6), yy = 1 + 2 * (0.4 + 0.5 * 0.8 * 0.8);
    const double xy = 2 * 0.5 * 0.6 * 0.8, determinant = xx * yy - xy * xy;
    expect_bound(IFE_REUSS_XX, yy / determinant, -xy / determinant, xx / determinant);
}

Test(totals, the_lower_bound_is_zero_with_a_hole) {
    HOMOGENIZE(UNIT_SQUARE "remove = 0.25, 0.5, 0.25, 0.5\n" TENSOR, "cells=4");
    expect_bound(IFE_REUSS_XX, 0, 0, 0);
}
