/* Refined cells: hanging nodes, deep trees, periodic sides, and curves through the leaves. */
#include "support.h"

CORE_SUITE(leaves);

/* Linear on each side of a line through (0.13, 0.1). */
#define KINKED                                                                                     \
    "[background]\nbeta = 1\nexact = 0.6*(x - 0.13) + 0.8*(y - 0.1) + 0.8*x - 0.6*y\n"             \
    "[region a]\ncurve = line\npoint = 0.13, 0.1\nnormal = 0.6, 0.8\nbeta = 10\n"                  \
    "exact = 0.06*(x - 0.13) + 0.08*(y - 0.1) + 0.8*x - 0.6*y\n" EXACT_SIDES

Test(leaves, patch_test_with_hanging_nodes_and_deep_trees) {
    static const char *const points[] = {"0.13, 0.1, 3", "-1, -1, 20", "0, 0, 12", "0.13, 0.1, 24",
                                         "1, 0.3, 2\nrefine = 0.9, 0.3, 6"};
    for (int32_t k = 0; k < WITH_HIGHEST_ELEMENTS; k++)
        for (int32_t point = 0; point < COUNT(points); point++) {
            if (k >= ALL_ELEMENTS - 1 && point > trials(0, COUNT(points)))
                continue;
            SOLVE(source_from(SQUARE "refine = %s\n" KINKED, points[point]), "cells=4 element=%s",
                  elements[k]);
            EXPECT_BELOW(total_error(), 1e-9);
            EXPECT_BELOW(imbalance(), 1e-9);
            EXPECT_NEAR(area(0) + area(1), 4, 1e-12);
            EXPECT_ABOVE(got(IFE_LEVELS), 3);
        }
}

Test(leaves, each_condition_holds_on_a_refined_side) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        SOLVE(SQUARE "refine = 1, 1, 5\nrefine = 0.5, -0.5, 4\nremove = 0.5, 1, -1, -0.5\n" KINKED
                     "[boundary top]\nrobin = 2, exact\n[boundary right]\nneumann = exact\n",
              "cells=4 element=%s", elements[k]);
        EXPECT_BELOW(total_error(), 1e-9);
    }
}

Test(leaves, a_laminate_keeps_its_tensor_when_refined_across_the_seams) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        HOMOGENIZE(UNIT_SQUARE
                   "refine = 0, 0, 4\nrefine = 0.95, 0.3, 3\n[background]\nbeta = 1\n"
                   "[region a]\ncurve = rectangle\nx = -1, 2\ny = 0.02, 0.32\nbeta = 9\n",
                   "cells=%d element=%s", 1 + k % 4, elements[k]);
        EXPECT_NEAR(got(IFE_TENSOR_XX), 0.7 + 2.7, 1e-9);
        EXPECT_NEAR(got(IFE_TENSOR_YY), 1 / (0.7 + 0.3 / 9), 1e-9);
        EXPECT_NEAR(got(IFE_TENSOR_XY), 0, 1e-9);
    }
}

/* u goes as r^(2/3), so each level takes 2^(-2/3) off the corner's part of the H1 error. */
Test(leaves, refining_a_reentrant_corner_removes_its_error) {
    double errors[2];
    for (int32_t k = 0; k < 2; k++) {
        SOLVE(source_from(SQUARE "remove = 0, 1, -1, 0\nrefine = 0, 0, %d\n[background]\nbeta = 1\n"
                                 "exact = r^(2/3)*sin(2/3*(pi - atan2(y, -x)))\n" EXACT_SIDES,
                          1 + 6 * k),
              "element=q4");
        errors[k] = got(IFE_ERROR_H1);
    }
    EXPECT_NEAR(errors[0] / errors[1], 16, 1);
}

Test(leaves, a_contact_resistance_holds_in_them) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        SOLVE(source_from(UNIT_SQUARE "refine = 0.5, 0.5, 5\n[background]\nbeta = 1\n[region a]\n"
                                      "curve = line\npoint = %s, 0\nnormal = 1, 0\nbeta = 1\n"
                                      "contact_resistance = 3\n" LEFT_TO_RIGHT,
                          k % 2 ? "0.5" : "0.53125"),
              "element=%s", elements[k]);
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 0.25, 1e-11);
    }
}

Test(leaves, check_passes_with_them_and_with_surfaces) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        ife_report *report = NULL;
        const ife_problem *problem = problem_with(
            SQUARE "refine = 0.6, 0, 2\nrefine = 0.2, 0.1, 2\n[background]\nbeta = 1\n"
                   "[region a]\ncurve = circle\nradius = 0.6\nbeta = 10\n"
                   "[hole h]\ncurve = circle\ncenter = -0.5, 0.1\nradius = 0.3\ndirichlet = 1\n"
                   "[hole air]\ncurve = circle\nradius = 1.2\noutside = yes\n"
                   "[sheet s]\npoints = 0.2, 0.1, 0.7, 0.8\n",
            "element=%s", elements[k]);
        cr_assert_eq(ife_check(problem, &report, NULL), IFE_OK);
        for (int64_t n = 0; n < ife_report_count(report); n++) {
            const ife_finding *f = ife_report_finding(report, n);
            cr_expect_neq(f->verdict, IFE_NOT_PASSED, "%s: %s is %g", elements[k], f->name,
                          f->value);
        }
        EXPECT_BELOW(finding_named(report, "areas against GSL")->value, 1e-9);
        ife_report_free(report);
    }
}

Test(leaves, refusals_and_warnings) {
    static const char *const cases[][2] = {{"0, 0", "refine"},
                                           {"0, 0, 1.5", "whole"},
                                           {"0, 0, -1", "levels"},
                                           {"3, 0, 1", "outside the domain"}};
    for (int32_t k = 0; k < COUNT(cases); k++)
        expect_refusal(
            problem_with(source_from(SQUARE "refine = %s\n" KINKED, cases[k][0]), "cells=4"),
            cases[k][1]);
    SOLVE(SQUARE "refine = 0.3, 0.7, 50\n" KINKED, "cells=4");
    cr_expect(warned_of("allows only"));
    EXPECT_BELOW(total_error(), 1e-9);
}
