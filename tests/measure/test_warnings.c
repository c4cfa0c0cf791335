/* Each warning, on either side of the limit that docs/method.md gives for it. */
#include "support.h"

#include <stdio.h>

CORE_SUITE(warnings);

#define REGION(curve)                                                                              \
    SQUARE "[background]\nbeta = 1\n[region a]\nbeta = 5\ncurve = " curve "\n" LEFT_TO_RIGHT

/* A regular polygon turns by 360 / sides degrees at each corner. */
static void solve_polygon(int32_t sides, int32_t cells) {
    char points[900];
    int length = 0;
    for (int32_t k = 0; k < sides; k++) {
        const double angle = 0.1 + 2 * M_PI * k / sides;
        length += snprintf(points + length, sizeof points - (size_t)length, "%s%.6f,%.6f",
                           k ? "," : "", 0.8 * cos(angle), 0.8 * sin(angle));
    }
    SOLVE(REGION("polygon"), "cells=%d a.points=%s", cells, points);
}

Test(warnings, a_corner_counts_from_twenty_degrees) {
    solve_polygon(15, 31);
    EXPECT_NEAR(got(IFE_UNRESOLVED_CELLS), 15, 0);
    solve_polygon(24, 31);
    EXPECT_NEAR(got(IFE_UNRESOLVED_CELLS), 0, 0);
}

Test(warnings, corners_are_named_when_they_are_in_a_quarter_of_the_cut_cells) {
    static const char square[] = REGION("rectangle\nx = -0.7, 0.7\ny = -0.7, 0.7");
    SOLVE(square, "cells=4");
    cr_expect(warned_of("4 of 12 cut cells hold a corner"));
    SOLVE(square, "cells=8");
    cr_expect(!warned_of("hold a corner"));
}

/* One cell holds 110 degrees of this circle, and none of the other three holds more. */
Test(warnings, a_tight_turn_is_a_feature_smaller_than_a_cell) {
    SOLVE(REGION("circle\ncenter = 0.0175, 0.0175\nradius = 0.1"), "cells=8");
    cr_expect(warned_of("smaller than a cell"));
}

Test(warnings, the_papers_spaces_may_lock_above_a_contrast_of_100_either_way) {
    for (int32_t power = -3; power <= 3; power++) {
        SOLVE("dipole", "element=q1 cells=9 beta_in=1e%d", power);
        cr_expect_eq(warned_of("may lock"), power == -3 || power == 3, "1e%d", power);
    }
}

#define LINEAR "[parameters]\nmiss = 0\n" UNIT_SQUARE "[background]\nbeta = 1\nexact = 1 + x\n"

Test(warnings, exact_is_held_to_each_kind_of_side_within_a_millionth) {
    static const char *const problems[] = {
        LINEAR EXACT_SIDES "[boundary right]\ndirichlet = 2 + miss\n",
        LINEAR EXACT_SIDES "[boundary right]\nneumann = 1 + miss\n",
        LINEAR EXACT_SIDES "[boundary right]\nrobin = 2, 2.5 + miss\n"};
    for (int32_t k = 0; k < COUNT(problems); k++) {
        SOLVE(problems[k], "miss=1e-5");
        cr_expect(warned_of("the boundary condition on side right"), "%s", problems[k]);
        SOLVE(problems[k], "miss=1e-8");
        cr_expect(!warned_of("`exact`"), "%s", problems[k]);
    }
}

Test(warnings, exact_must_be_periodic_where_the_domain_is) {
    SOLVE(UNIT_SQUARE "periodic = x\n[background]\nbeta = 1\nexact = x + y\n" EXACT_SIDES,
          "cells=4");
    cr_expect(warned_of("jump in value across the periodic sides"));
}
