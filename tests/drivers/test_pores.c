/* Periodic cells with pores, cracks and floating conductors. */
#include "support.h"

CORE_SUITE(pores);

#define CELL UNIT_SQUARE "[background]\nbeta = 1\n"

/* Of a square array of perfect conductors that fill the fraction f (Perrins, McKenzie and
 * McPhedran, Proc. R. Soc. Lond. A 369, 1979). Pores give its inverse, by Keller's theorem. */
static double square_array(double f) {
    return 1 +
           2 * f /
               (1 - f - 0.305827 * pow(f, 4) / (1 - 1.402958 * pow(f, 8)) - 0.013362 * pow(f, 8));
}

Test(pores, discs_anywhere_in_the_cell_give_the_arrays_value) {
    static const char *const centres[] = {"0.5, 0.5", "0, 0", "0.93, 0.4", "0.25, 0.5",
                                          "3.1, -1.95"};
    const double expected = square_array(M_PI / 16);
    for (int32_t k = 0; k < COUNT(centres); k++)
        for (int32_t floats = 0; floats < 2; floats++) {
            HOMOGENIZE(source_from(CELL "[hole h]\ncurve = circle\ncenter = %s\nradius = 0.25\n%s",
                                   centres[k], floats ? "floating = 0\n" : ""),
                       "cells=12 element=q4");
            EXPECT_NEAR(got(IFE_TENSOR_XX), floats ? expected : 1 / expected, 1e-7);
            EXPECT_NEAR(got(IFE_TENSOR_YY), got(IFE_TENSOR_XX), 1e-7);
            EXPECT_NEAR(got(IFE_TENSOR_XY), 0, 1e-7);
            EXPECT_BELOW(got(IFE_REUSS_XX), got(IFE_TENSOR_XX));
            cr_expect_not(got(IFE_VOIGT_XX) < got(IFE_TENSOR_XX));
            EXPECT_NEAR(surface(0, IFE_SURFACE_LENGTH), M_PI / 2, 1e-10);
        }
}

Test(pores, a_shift_by_whole_cells_changes_nothing) {
    static const char *const shapes[] = {
        "[hole h]\ncurve = rectangle\nx = d + 0.25, d + 0.5\ny = d + 0.25, d + 0.5\nfloating = 0",
        "[hole h]\ncurve = ellipse\ncenter = d + 0.4, d + 0.4\nradii = 0.3, 0.11\nfloating = 0",
        "[hole h]\ncurve = levelset\nphi = hypot(x - d - 0.3, y - d - 0.3) - 0.19\nfloating = 0",
        "[sheet s]\npoints = d + 0.1, d + 0.2, d + 0.7, d + 0.6\nfloating = 0",
        "[sheet s]\npoints = d + 0.25, d + 0.1, d + 0.25, d + 0.5, d + 0.6, d + 0.5\nfloating = 0",
        "[sheet s]\npoints = d + 0.25, d + 0.1, d + 0.25, d + 0.5, d + 0.6, d + 0.5"};
    for (int32_t k = 0; k < COUNT(shapes); k++)
        for (int32_t element = 0; element < trials(3, ALL_ELEMENTS); element++) {
            double first[2] = {0, 0};
            for (int32_t shift = 0; shift < 4; shift++) {
                HOMOGENIZE(source_from("[parameters]\nd = %g\n" CELL "%s\n",
                                       shift ? 0.375 + 0.125 * shift : 0, shapes[k]),
                           "element=%s", elements[(7 * element + 6) % ALL_ELEMENTS]);
                for (int32_t n = 0; n < 2; n++) {
                    const double value = got((ife_quantity)(IFE_TENSOR_XX + n));
                    first[n] = shift ? first[n] : value;
                    EXPECT_NEAR(value, first[n], 1e-8);
                }
            }
        }
}

Test(pores, a_level_set_that_touches_a_seam) {
    HOMOGENIZE(CELL
               "[hole h]\ncurve = levelset\nphi = hypot(x - 0.75, y - 0.25) - 0.25\nfloating = 0\n",
               "cells=12 element=q3");
    EXPECT_NEAR(got(IFE_TENSOR_XX), square_array(M_PI / 16), 1e-5);
}

Test(pores, a_slot_or_a_crack_blocks_one_direction) {
    HOMOGENIZE(CELL "[hole h]\ncurve = rectangle\nx = -1, 2\ny = 0.3, 0.6\n", "cells=5");
    EXPECT_NEAR(got(IFE_TENSOR_XX), 0.7, 1e-11);
    EXPECT_NEAR(got(IFE_TENSOR_YY), 0, 1e-11);
    HOMOGENIZE(CELL "[sheet s]\npoints = 0, 0, 1, 0\n", "cells=5");
    EXPECT_NEAR(got(IFE_TENSOR_XX), 1, 1e-11);
    EXPECT_NEAR(got(IFE_TENSOR_YY), 0, 1e-11);
    HOMOGENIZE(CELL "[hole h]\ncurve = circle\nradius = 0.3\noutside = yes\n", "cells=5");
    EXPECT_NEAR(got(IFE_TENSOR_XX), 0, 1e-11);
}

Test(pores, a_conductor_that_meets_its_own_copy_is_refused) {
    static const char *const shapes[] = {
        "[hole h]\ncurve = circle\nradius = 0.55\n",
        "[sheet s]\npoints = 0, 0.3, 1, 0.3\n",
        "[sheet s]\npoints = 0.1, 0.3, 1.4, 0.3\n",
        "[hole h]\ncurve = circle\ncenter = 0.3, 0.3\nradius = 0.5\n",
        "[hole h]\ncurve = circle\nradius = 0.3\noutside = yes\n",
        "[hole h]\ncurve = rectangle\nx = 0, 1\ny = 0.2, 0.5\n",
        "[hole h]\ncurve = levelset\nphi = abs(y - 0.5) - 0.1\n"};
    for (int32_t k = 0; k < COUNT(shapes); k++)
        expect_refusal_by(ife_homogenize,
                          problem_with(source_from(CELL "%sfloating = 0\n", shapes[k]), "cells=5"),
                          "infinite");
}

/* Longer than the cell, but slanting past its copies. */
Test(pores, a_long_conductor_that_misses_its_copies_is_not) {
    HOMOGENIZE(CELL "[hole h]\ncurve = ellipse\nradii = 0.65, 0.05\nangle = 0.4\nfloating = 0\n",
               "cells=24 element=q3");
    const double conductor = got(IFE_TENSOR_XX);
    HOMOGENIZE(CELL "[region h]\ncurve = ellipse\nradii = 0.65, 0.05\nangle = 0.4\nbeta = 1e8\n",
               "cells=24 element=q3");
    EXPECT_NEAR(conductor / got(IFE_TENSOR_XX), 1, 1e-4);
}

Test(pores, an_electrode_becomes_a_pore_with_a_warning) {
    HOMOGENIZE(CELL "[hole h]\ncurve = circle\nradius = 0.25\ndirichlet = 1\n", "element=q3");
    cr_expect(warned_of("insulated"));
    EXPECT_NEAR(got(IFE_TENSOR_XX) * square_array(M_PI / 16), 1, 1e-5);
}
