/* Error norms, against interpolation errors that have closed forms. */
#include "support.h"

#include "written.h"

CORE_SUITE(norms);

#define PARABOLA "beta = 1\nexact = x^2\nsource = -2\n"

/* Between nodes h apart, x^2 is missed by x (h - x), whose largest value is h^2 / 4. */
static void expect_parabola_errors(double h) {
    EXPECT_NEAR(got(IFE_INTERPOLATION_L2), h * h / sqrt(30), 1e-13);
    EXPECT_NEAR(got(IFE_INTERPOLATION_H1), h / sqrt(3), 1e-13);
    EXPECT_BELOW(got(IFE_INTERPOLATION_MAX), h * h / 4 + 1e-13);
    EXPECT_ABOVE(got(IFE_INTERPOLATION_MAX), h * h / 5);
    EXPECT_ABOVE(got(IFE_ERROR_MAX), got(IFE_ERROR_L2));
}

Test(norms, a_parabola_on_uncut_cells) {
    SOLVE(UNIT_SQUARE "[background]\n" PARABOLA EXACT_SIDES, "element=q1 cells=8");
    expect_parabola_errors(1.0 / 8);
}

/* With one beta, the immersed functions are the standard ones. */
Test(norms, a_parabola_on_cut_cells) {
    SOLVE(UNIT_SQUARE
          "[background]\n" PARABOLA
          "[region a]\ncurve = line\npoint = 0, 0.4\nnormal = -0.2, 1\n" PARABOLA EXACT_SIDES,
          "element=q1 cells=4x1");
    EXPECT_NEAR(got(IFE_CUT_CELLS), 4, 0);
    expect_parabola_errors(1.0 / 4);
}

/* Edge means give each triangle the mean of the gradient, and x has variance h^2 / 18 there. */
Test(norms, edge_means_keep_the_mean_gradient) {
    SOLVE(UNIT_SQUARE "[background]\n" PARABOLA EXACT_SIDES, "element=cr-mean cells=8");
    EXPECT_NEAR(got(IFE_INTERPOLATION_H1), 2 / (8 * sqrt(18)), 1e-13);
}

Test(norms, the_interpolant_does_not_depend_on_the_unit_of_length) {
    static const char scaled[] =
        "[parameters]\nL = 1\n[domain]\nx = -L, L\ny = -L, L\ncells = 7x5\n"
        "[background]\nbeta = 1\nexact = exp(x/L)*sin(y/L)\n"
        "[region a]\ncurve = circle\nradius = 0.67*L\nbeta = 1\nexact = "
        "exp(x/L)*sin(y/L)\n" EXACT_SIDES;
    for (int32_t e = 0; e < ALL_ELEMENTS; e++) {
        SOLVE(scaled, "element=%s L=1e-3", elements[e]);
        const double l2 = got(IFE_INTERPOLATION_L2), h1 = got(IFE_INTERPOLATION_H1);
        SOLVE(scaled, "element=%s L=1e3", elements[e]);
        EXPECT_NEAR(got(IFE_INTERPOLATION_L2) / l2, 1e6, 1);
        EXPECT_NEAR(got(IFE_INTERPOLATION_H1) / h1, 1, 1e-6);
    }
}

Test(norms, without_an_anchor_the_written_error_is_shifted_too) {
    SOLVE(UNIT_SQUARE "[background]\nbeta = 1\nexact = 7 + x\n[boundary]\nneumann = exact\n",
          "cells=3");
    EXPECT_NEAR(written_largest("u"), 0.5, 1e-12);
    EXPECT_BELOW(written_largest("error"), 1e-12);
}
