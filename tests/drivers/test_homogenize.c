/* Effective tensors, against published values and identities. */
#include "support.h"

CORE_SUITE(homogenize);

Test(homogenize, fibres_give_the_values_of_perrins_mckenzie_and_mcphedran) {
    static const char *const methods[] = {"element=q1-robust", "element=q3 cells=12"};
    for (int32_t k = 0; k < 4; k++) {
        HOMOGENIZE("fibres", "%s fraction=%g", methods[k / 2], k % 2 ? 0.3 : 0.5);
        EXPECT_NEAR(got(IFE_TENSOR_XX), k % 2 ? 1.6520 : 2.4155, 5e-5);
        EXPECT_NEAR(got(IFE_TENSOR_YY), got(IFE_TENSOR_XX), 1e-8);
        EXPECT_NEAR(got(IFE_TENSOR_XY), 0, 1e-8);
    }
}

Test(homogenize, shifting_the_fibre_across_the_sides_changes_nothing) {
    static const char *const centres[] = {"0,0", "0.91,0.23", "-3.05,7.6"};
    for (int32_t k = 0; k < COUNT(centres); k++) {
        HOMOGENIZE("fibres", "element=q3 cells=16 fibre.center=%s", centres[k]);
        EXPECT_NEAR(got(IFE_TENSOR_XX), 2.4154674, 3e-7);
        EXPECT_NEAR(area(1), 0.5, 1e-13);
    }
    HOMOGENIZE(UNIT_SQUARE "[background]\nbeta = 1\n[region a]\ncurve = levelset\nbeta = 10\n"
                           "phi = (x - 0.9)^2 + (y - 0.2)^2 - 0.5/pi\n",
               "element=q3 cells=16");
    EXPECT_NEAR(got(IFE_TENSOR_YY), 2.4154674, 3e-7);
}

Test(homogenize, extreme_fibres_may_cover_the_corner_of_the_cell) {
    double product = 1;
    for (int32_t power = -8; power <= 8; power += 16) {
        HOMOGENIZE("fibres", "element=q3 cells=24 fibre.center=0.02,0.93 contrast=1e%d", power);
        product *= got(IFE_TENSOR_XX);
    }
    EXPECT_NEAR(got(IFE_TENSOR_XX), 3.0802, 5e-5);
    EXPECT_NEAR(product, 1, 1e-5);
}

/* In two dimensions, swapping beta for 1 / beta turns K into K / det K. */
Test(homogenize, kellers_duality_holds) {
    static const char cell[] =
        "[parameters]\nb = 1\n[domain]\nx = 0, 1.3\ny = 0, 1\ncells = 20\n"
        "[background]\nbeta = 1\n[region a]\ncurve = ellipse\ncenter = 1.1, 0.2\n"
        "radii = 0.5, 0.27\nangle = 0.6\nbeta = b\n";
    double k[4];
    HOMOGENIZE(cell, "element=q3 b=25");
    for (int32_t c = 0; c < 4; c++)
        k[c] = got((ife_quantity)(IFE_TENSOR_XX + c));
    EXPECT_NEAR(k[1], k[2], 1e-10);
    EXPECT_ABOVE(k[1], 0.1);
    HOMOGENIZE(cell, "element=q3 b=1/25");
    for (int32_t c = 0; c < 4; c++)
        EXPECT_NEAR(got((ife_quantity)(IFE_TENSOR_XX + c)), k[c] / (k[0] * k[3] - k[1] * k[2]),
                    1e-6);
}

Test(homogenize, a_laminate_attains_both_bounds) {
    /* The line leaves a second interface along the periodic sides. */
    static const char laminate[] =
        "[parameters]\nR = 0\n" UNIT_SQUARE "[background]\nbeta = 1\n[region a]\ncurve = line\n"
        "point = 0.3, 0\nnormal = 1, 0\nbeta = 4\ncontact_resistance = R\n";
    for (int32_t k = 0; k < 2 * ALL_ELEMENTS; k++) {
        const double resistance = k % 2 ? 0.2 : 0, series = 1 / (0.7 + 0.3 / 4 + 2 * resistance);
        HOMOGENIZE(laminate, "element=%s cells=%dx%d R=%g", elements[k / 2], 1 + pick(6),
                   1 + pick(4), resistance);
        EXPECT_NEAR(got(IFE_TENSOR_XX), series, 1e-11);
        EXPECT_NEAR(got(IFE_REUSS_XX), series, 1e-13);
        EXPECT_NEAR(got(IFE_TENSOR_YY), 0.7 + 0.3 * 4, 1e-11);
        EXPECT_NEAR(got(IFE_VOIGT_YY), 0.7 + 0.3 * 4, 1e-13);
    }
}

Test(homogenize, a_graded_material_gives_its_two_means) {
    HOMOGENIZE(UNIT_SQUARE "[background]\nbeta = 2 + sin(2*pi*x)\n", "element=q4 cells=12x2");
    EXPECT_NEAR(got(IFE_TENSOR_XX), sqrt(3), 1e-7);
    EXPECT_NEAR(got(IFE_REUSS_XX), sqrt(3), 1e-10);
    EXPECT_NEAR(got(IFE_TENSOR_YY), 2, 1e-12);
}

Test(homogenize, a_hole_is_an_insulator) {
    HOMOGENIZE(UNIT_SQUARE "remove = 0.25, 0.75, 0.25, 0.75\n[background]\nbeta = 1\n",
               "element=q2 cells=32");
    /* Obnosov's value for squares at a quarter of the area. */
    EXPECT_NEAR(got(IFE_TENSOR_XX), sqrt(1.0 / 3), 1e-3);
    EXPECT_NEAR(got(IFE_VOIGT_XX), 0.75, 1e-13);
}
