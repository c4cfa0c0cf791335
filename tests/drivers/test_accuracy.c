/* Solving to an accuracy: published values, infinities, and giving up. */
#include "support.h"

#include <string.h>

CORE_SUITE(accuracy);

static double estimate(ife_estimated what, int64_t index) {
    return ife_solution_estimate(latest(), what, index);
}

static void expect_energy(const char *source, const char *options, double energy) {
    SOLVE(source, "accuracy=1e-6 %s", options);
    EXPECT_NEAR(got(IFE_ENERGY), energy, 1e-6 * energy);
    EXPECT_NEAR(got(IFE_ENERGY), energy, estimate(IFE_ESTIMATED_ENERGY, 0) + 2e-8 * energy);
    EXPECT_BELOW(got(IFE_UNKNOWNS), 1e5);
    EXPECT_ABOVE(got(IFE_ACCURACY_REACHED), 1);
    cr_expect_eq(ife_solution_warning_count(latest()), 0, "%s", ife_solution_warning(latest(), 0));
}

Test(accuracy, junctions_at_any_contrast) {
    expect_energy("checkerboard", "c=1e-6", 1e-3);
    expect_energy("checkerboard", "c=3 cells=3", sqrt(3));
    expect_energy("checkerboard", "c=1e6 cells=7", 1e3);
    expect_energy("kellogg", "cells=5", 0.31923804);
}

Test(accuracy, a_conductor_that_touches_held_sides_at_points) {
    SOLVE(UNIT_SQUARE "[background]\nbeta = 1\n[region a]\ncurve = polygon\n"
                      "points = 0.5, 0, 1, 0.5, 0.5, 1, 0, 0.5\nbeta = 1e6\n" LEFT_TO_RIGHT,
          "accuracy=1e-9");
    EXPECT_NEAR(got(IFE_ENERGY), 1000, 1e-6);
    EXPECT_NEAR(fabs(got(IFE_FLUX_LEFT)), 1000, 1e-6);
}

Test(accuracy, gaps) {
    expect_energy("discs", "cells=5", 243.005978);
    expect_energy("coax", "d=0.6999 cells=7", 2 * M_PI / acosh((1.09 - 0.6999 * 0.6999) / 0.6));
}

Test(accuracy, tips_and_corners) {
    expect_energy("l-shape", "cells=7", 0.214075803);
    expect_energy("stripline", "w=0.1 cells=15x3", 1.93964670);
    expect_energy("sheet-pile", "cells=13x3", 0.60454803);
}

Test(accuracy, a_small_part_in_a_large_box) {
    expect_energy("buried-pipe", "", 1.7035664);
}

Test(accuracy, a_smooth_problem_reaches_ten_digits) {
    const double exact = 2 * M_PI / acosh(0.93 / 0.6);
    SOLVE("coax", "accuracy=1e-10");
    EXPECT_NEAR(got(IFE_ENERGY), exact, 1e-10 * exact);
    cr_expect_null(ife_solution_shortfall(latest()));
}

Test(accuracy, a_stated_element_is_kept) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        SOLVE("checkerboard", "accuracy=1e-2 cells=5 element=%s", elements[k]);
        cr_expect_str_eq(ife_solution_label(latest(), IFE_LABEL_ELEMENT), elements[k]);
        EXPECT_NEAR(got(IFE_ENERGY), 10, fmin(0.1, estimate(IFE_ESTIMATED_ENERGY, 0)));
    }
}

Test(accuracy, the_solution_can_be_read_in_a_core) {
    SOLVE("kellogg", "accuracy=1e-6 cells=5");
    const double g = 0.1, s = -14.92256510455152, r = 1e-9 * M_SQRT2;
    EXPECT_NEAR(value_at(1e-9, 1e-9), pow(r, g) * cos((M_PI / 2 - s) * g), 1e-6);
}

/* By symmetry, the mean is a quarter of the top's value. */
Test(accuracy, where_dirichlet_values_meet_the_flux_is_infinite) {
    SOLVE(UNIT_SQUARE
          "[background]\nbeta = 1\n[boundary]\ndirichlet = 0\n[boundary top]\ndirichlet = 1\n",
          "accuracy=1e-5");
    cr_expect(isinf(got(IFE_ENERGY)) && isinf(got(IFE_FLUX_TOP)) && isinf(got(IFE_FLUX_LEFT)));
    cr_expect(warned_of("infinite"));
    EXPECT_NEAR(ife_solution_region_get(latest(), 0, IFE_REGION_MEAN), 0.25, 1e-5);
    EXPECT_NEAR(got(IFE_FLUX_BOTTOM), log(2) / M_PI, 1e-5);
    cr_expect_null(ife_solution_shortfall(latest()));
}

Test(accuracy, round_off_is_not_chased) {
    SOLVE("patch", "accuracy=1e-15 cells=4 element=q2");
    cr_expect(warned_of("round-off") && ife_solution_shortfall(latest()));
}

Test(accuracy, what_is_out_of_reach_is_said_to_be) {
    SOLVE(UNIT_SQUARE "[background]\nbeta = 1\nsource = 1/((x-0.3)^2+(y-0.4)^2)\n" LEFT_TO_RIGHT,
          "accuracy=1e-3");
    const char *why = ife_solution_shortfall(latest());
    cr_assert_not_null(why);
    cr_expect(strstr(why, "(0.3") || strstr(why, "(0.29"), "%s", why);
    EXPECT_BELOW(got(IFE_ACCURACY_REACHED), 0);
}
