/* Conditions that meet or combine, on solutions that the spaces hold exactly. */
#include "support.h"

CORE_SUITE(conditions);

/* The region lies on each side of the line in turn. Along its normal, u has slope 1 inside, so
 * q = 3; outside the flux is q + 2, and u is higher by 0.5 + 0.2 q. */
Test(conditions, a_resistance_acts_on_the_inner_flux_beside_given_jumps) {
    static const char combined[] =
        "[parameters]\nangle = 0\nc = cos(angle)\ns = sin(angle)\n" SQUARE
        "[background]\nbeta = 1\nexact = 1.1 + 5*(c*x + s*y - 0.1)\n"
        "[region a]\ncurve = line\npoint = 0.1*c, 0.1*s\nnormal = c, s\nbeta = 3\n"
        "exact = c*x + s*y - 0.1\nvalue_jump = 0.5\nflux_jump = 2\ncontact_resistance = "
        "0.2\n" EXACT_SIDES;
    for (int32_t k = 0; k < 2 * ALL_ELEMENTS; k++) {
        SOLVE(combined, "element=%s cells=4 angle=%.17g", elements[k / 2], 0.4 + k % 2 * M_PI);
        EXPECT_BELOW(got(IFE_ERROR_L2) + got(IFE_ERROR_H1), 1e-9);
    }
}

Test(conditions, a_corner_between_two_values_takes_their_mean) {
    SOLVE(UNIT_SQUARE "[background]\nbeta = 1\n[boundary left]\ndirichlet = 0\n"
                      "[boundary bottom]\ndirichlet = 1\n",
          "element=q1");
    EXPECT_NEAR(value_at(0, 0), 0.5, 1e-14);
    EXPECT_NEAR(value_at(0.1, 0.1), 0.5, 1e-12);
}

Test(conditions, a_film_coefficient_of_zero_fixes_no_level) {
    expect_refusal(problem_with(UNIT_SQUARE "[background]\nbeta = 2\nsource = 1\n"
                                            "[boundary top]\nrobin = max(x - 2, 0), 20\n",
                                "cells=5"),
                   "incompatible");
}
