/* Sheets wherever they can lie: along grid lines, diagonals, sides, seams and interfaces. */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

CORE_SUITE(sheets);

#define UNIFORM "[background]\nbeta = 1\n"

/* Each is moved by d. The ends lie on nodes, on edges, inside cells and beyond the domain. */
static const char *const segments[] = {
    "-0.5, d, 0.5, d",          "d, -0.6, d, 0.37",          "-0.5 + d, -0.5, 0.7 + d, 0.7",
    "-2, 2 + d, 0.1, -0.1 + d", "-1 + d, -0.3, -1 + d, 0.5", "-0.2, 1 - d, 1, 1 - d",
    "0.1, 0.2, 0.3, 0.25 + d",  "-1, -0.5 + d, d, d",        "0.2, -0.7, 0.2 + d, 0.8"};
static const double offsets[] = {0, 1e-6, -1e-9, 1e-11, -1e-13, 1e-16};

/* The field runs along an insulated sheet, and across a floating one, so neither disturbs it. */
Test(sheets, patch_test_with_each_condition) {
    static const char *const cases[][2] = {{"dirichlet = exact", "1 + x + 2*y"},
                                           {"", "(x1 - x0)*x + (y1 - y0)*y"},
                                           {"robin = 3, exact", "(x1 - x0)*x + (y1 - y0)*y"},
                                           {"floating = 0", "1 + (x1 - x0)*y - (y1 - y0)*x"}};
    static const char *const names[] = {"x0 = ", "\ny0 = ", "\nx1 = ", "\ny1 = "};
    int32_t number = 0;
    for (int32_t k = 0; k < COUNT(segments); k++) {
        char ends[256] = "";
        const char *item = segments[k];
        for (int32_t n = 0; n < 4; n++) {
            const size_t used = strlen(ends), length = strcspn(item, ",");
            snprintf(ends + used, sizeof ends - used, "%s%.*s", names[n], (int)length, item);
            item += length + (n < 3);
        }
        /* Along a side the field meets only one face of a floating sheet, which then does. */
        const int32_t conditions = k == 4 || k == 5 ? 3 : 4;
        for (int32_t which = 0; which < conditions; which++)
            for (int32_t d = 0; d < COUNT(offsets) * trials(1, ALL_ELEMENTS); d++) {
                number++;
                SOLVE(source_from("[parameters]\nd = %g\n%s\n" SQUARE UNIFORM "exact = %s\n"
                                  "[sheet s]\npoints = x0, y0, x1, y1\n%s\n" EXACT_SIDES,
                                  offsets[d % COUNT(offsets)], ends, cases[which][1],
                                  cases[which][0]),
                      "cells=4 element=%s", elements[(number + d / COUNT(offsets)) % ALL_ELEMENTS]);
                EXPECT_BELOW(total_error(), 1e-9);
            }
    }
}

Test(sheets, one_that_doubles_back_is_the_same_sheet) {
    static const char *const paths[] = {"0.3, -0.3, 0.3, 0.6", "0.3, 0.1, 0.3, -0.3, 0.3, 0.6",
                                        "0.3, 0.6, 0.3, -0.3, 0.3 + 1e-14, 0.6"};
    double first = 0;
    for (int32_t k = 0; k < COUNT(paths); k++) {
        SOLVE(source_from(SQUARE UNIFORM "[sheet s]\npoints = %s\n" LEFT_TO_RIGHT, paths[k]),
              "element=q2");
        first = k ? first : got(IFE_ENERGY);
        EXPECT_NEAR(got(IFE_ENERGY), first, 1e-4);
        EXPECT_NEAR(surface(0, IFE_SURFACE_LENGTH), 0.9, 1e-12);
    }
}

Test(sheets, conductors_that_touch_are_warned_of_unless_they_agree) {
    static const char *const conditions[] = {"dirichlet = 0", "dirichlet = 2", "floating = 1"};
    for (int32_t k = 0; k < COUNT(conditions); k++) {
        SOLVE(source_from(SQUARE UNIFORM "[sheet s]\npoints = -1, 0.1, 0, 0.3\n%s\n" LEFT_TO_RIGHT,
                          conditions[k]),
              "cells=8");
        cr_expect_eq(warned_of("touch at (-1, 0.1)"), k > 0);
    }
}

Test(sheets, an_exact_solution_that_misses_their_condition_is_warned_of) {
    static const char *const conditions[] = {"", "dirichlet = 0", "floating = 0"};
    for (int32_t k = 0; k < COUNT(conditions); k++) {
        SOLVE(source_from(SQUARE UNIFORM
                          "exact = x\n[sheet s]\npoints = 0, 0, 0.4, 0.3\n%s\n" EXACT_SIDES,
                          conditions[k]),
              "cells=8");
        cr_expect(warned_of("the condition on surface s"));
    }
}

Test(sheets, one_on_the_axis_is_refused) {
    expect_refusal(problem_with(UNIT_SQUARE "axisymmetric = yes\n" UNIFORM
                                            "[sheet s]\npoints = 0, 0.2, 0, 0.6\nfloating = 1\n",
                                "cells=4"),
                   "on the axis");
}

Test(sheets, the_later_holds_where_they_overlap_and_over_a_holes_own_condition) {
    SOLVE(SQUARE UNIFORM
          "[sheet a]\npoints = -0.3, 0.3, 0.1, 0.3\nneumann = 1\n"
          "[sheet b]\npoints = 0, 0.3, 0.3, 0.3\nneumann = 2\n"
          "[hole h]\ncurve = rectangle\nx = -0.3, 0.3\ny = -0.3, 0.3\nneumann = 5\n" LEFT_TO_RIGHT,
          "cells=8");
    EXPECT_NEAR(surface(0, IFE_SURFACE_FLUX), -0.3, 1e-11);
    EXPECT_NEAR(surface(1, IFE_SURFACE_FLUX), -0.6, 1e-11);
    EXPECT_NEAR(surface(2, IFE_SURFACE_FLUX), -9, 1e-11);
}

/* From the bottom to the top, or in two sheets that cross or touch. */
Test(sheets, nothing_leaks_through_an_insulated_wall) {
    static const char *const walls[] = {
        "0, -1, 0, 1",
        "1e-13, -1, -1e-13, 1",
        "1e-9, -1, -1e-9, 1",
        "-0.75, -1, 0.75, 0.5, 0.75, 1",
        "0.75, -1, -0.75, 0.5, 0.1, 0.5, 0.1, 1",
        "0.13, -3, -0.31, 3",
        "-0.5, -1, 0.5, 1",
        "0.1, -1, 0.1, 0.1\n[sheet t]\npoints = 0.1, 0.1, 0.3, 1",
        "0, -1, 0, 0\n[sheet t]\npoints = 0, 0, -0.5, 1",
        "0.1, -1, 0.1, 0.2\n[sheet t]\npoints = -0.3, 0.2, 0.4, 0.2, 0.4, 1",
        "-0.3, -1, 0.2, 0.3\n[sheet t]\npoints = 0.3, -0.2, -0.4, 1",
        "0.1, -1, 0.1, 0\n[hole t]\ncurve = circle\ncenter = 0.1, 0.6\nradius = 0.6",
        "0.1, -1, 0.1, 1\n[region t]\ncurve = line\npoint = 0.1, 0\nnormal = 1, 0\nbeta = 9"};
    for (int32_t k = 0; k < COUNT(walls); k++)
        for (int32_t element = 0; element < 8; element++) {
            SOLVE(source_from(SQUARE "%s" UNIFORM "[sheet s]\npoints = %s\n" LEFT_TO_RIGHT,
                              element % 3 == 2 ? "refine = 0.1, 0.1, 3\n" : "", walls[k]),
                  "element=%s", elements[element]);
            EXPECT_NEAR(got(IFE_FLUX_LEFT), 0, 1e-11);
        }
}

Test(sheets, both_faces_take_the_condition) {
    static const char *const places[] = {"0", "0.13"};
    for (int32_t k = 0; k < COUNT(places); k++) {
        static const char format[] = SQUARE UNIFORM "[sheet s]\npoints = %s, -1, %s, 1\n%s\n"
                                                    "[boundary left]\ndirichlet = 0\n"
                                                    "[boundary right]\ndirichlet = 0\n";
        const double left = 1 + strtod(places[k], NULL), right = 2 - left;
        SOLVE(source_from(format, places[k], places[k], "neumann = 3"), "cells=8");
        EXPECT_NEAR(surface(0, IFE_SURFACE_FLUX), -12, 1e-11);
        EXPECT_NEAR(surface(0, IFE_SURFACE_LENGTH), 2, 1e-12);
        EXPECT_NEAR(surface(0, IFE_SURFACE_MAX), 3 * left, 1e-11);
        EXPECT_NEAR(surface(0, IFE_SURFACE_MIN), 3 * right, 1e-11);
        SOLVE(source_from(format, places[k], places[k], "robin = 2, 1"), "cells=8");
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 2 / (left + 0.5), 1e-11);
        SOLVE(source_from(format, places[k], places[k], "floating = 3"), "cells=8");
        EXPECT_NEAR(surface(0, IFE_SURFACE_MEAN), 1.5 / (1 / left + 1 / right), 1e-11);
    }
}

Test(sheets, on_and_across_a_periodic_side) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        SOLVE(source_from(SQUARE "periodic = x\n" UNIFORM "[sheet seam]\npoints = %d, -1, %d, 1\n"
                                 "dirichlet = 1\n[sheet inner]\npoints = 0.2, -1, 0.2, 1\n"
                                 "dirichlet = 0\n",
                          k % 2 ? 1 : -1, k % 2 ? 1 : -1),
              "element=%s", elements[k]);
        EXPECT_NEAR(surface(1, IFE_SURFACE_FLUX), 2 / 1.2 + 2 / 0.8, 1e-10);
        EXPECT_NEAR(surface(0, IFE_SURFACE_LENGTH), 2, 1e-12);
    }
    double energy[2];
    for (int32_t k = 0; k < 2; k++) {
        SOLVE(source_from(SQUARE
                          "periodic = x\n" UNIFORM "[sheet s]\ndirichlet = 1\n"
                          "points = %d - 0.3, 0.1, %d + 0.4, 0.3\n[boundary]\ndirichlet = 0\n",
                          k, k),
              "element=q2");
        energy[k] = got(IFE_ENERGY);
    }
    EXPECT_NEAR(energy[1], energy[0], 1e-9);
}

/* At a tip u goes as the root of the distance, so the energy's error halves with the cells there.
 */
Test(sheets, the_stripline_converges_on_a_grid_line_and_off_it) {
    for (int32_t rows = 7; rows <= 8; rows++) {
        double errors[2];
        for (int32_t level = 0; level < 2; level++) {
            SOLVE("stripline", "cells=%dx%d", level ? 256 : 64, level ? 3 * rows + 8 : rows);
            errors[level] = fabs(got(IFE_ENERGY) / 5.76448992 - 1);
        }
        EXPECT_BELOW(errors[1], fmin(0.5 * errors[0], 0.01));
        SOLVE("[domain]\nx = -4, 4\ny = -0.5, 0.5\nrefine = -0.5, 0, 16\nrefine = 0.5, 0, "
              "16\n" UNIFORM "[sheet strip]\npoints = -0.5, 0, 0.5, 0\ndirichlet = 1\n"
              "[boundary bottom]\ndirichlet = 0\n[boundary top]\ndirichlet = 0\n",
              "element=q4 cells=%dx%d", 5 * rows, rows);
        EXPECT_NEAR(got(IFE_ENERGY) / 5.76448992, 1, 1e-5);
    }
}

Test(sheets, the_pile_converges_on_a_grid_line_and_off_it) {
    for (int32_t odd = 0; odd < 2; odd++) {
        double errors[2];
        for (int32_t level = 0; level < 2; level++) {
            SOLVE("sheet-pile", "cells=%dx%d", (level ? 512 : 128) - odd, level ? 32 : 8);
            errors[level] = fabs(surface(2, IFE_SURFACE_FLUX) / 0.60454803 - 1);
            EXPECT_BELOW(imbalance(), 1e-9);
        }
        EXPECT_BELOW(errors[1], fmin(0.5 * errors[0], 0.015));
    }
}
