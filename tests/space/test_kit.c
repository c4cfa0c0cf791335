/* The immersed constructions, on a cut that is written out by hand. */
#include "support.h"

#include <ife/kit.h>

#include <string.h>

CORE_SUITE(kit);

/* The linear triangle, with its corner (1, 0) cut off as piece 1. */
static const ife_polynomial standard[3] = {{{{1, 0}, {-1}}}, {{{0, -1}, {1}}}, {{{0, 1}}}};
static const struct ife_share shares[3][2] = {{{1, {{0, 0}, {0, 0}}}, {0, {{0, 0}, {0, 0}}}},
                                              {{0, {{1, 0}, {1, 0}}}, {1, {{1, 0}, {1, 0}}}},
                                              {{1, {{1, 1}, {1, 1}}}, {0, {{1, 1}, {1, 1}}}}};
static const ife_cut corner = {.size = sizeof corner,
                               .hx = 1,
                               .hy = 1,
                               .ends = {{0.2, 0}, {1, 0.3}},
                               .count = 3,
                               .standard = standard,
                               .share = shares};

Test(kit, along_has_its_end_values_and_no_slope_across_a_long_cell) {
    ife_cut cut = corner;
    cut.hx = 3;
    const ife_kit_affine f = ife_kit_along(&cut, 2, 7);
    EXPECT_NEAR(ife_kit_value(&cut, f, cut.ends[0]), 2, 1e-14);
    EXPECT_NEAR(ife_kit_value(&cut, f, cut.ends[1]), 7, 1e-14);
    const double normal[2] = {0.3 * cut.hy, -0.8 * cut.hx};
    EXPECT_NEAR(normal[0] * f.slope[0] / cut.hx + normal[1] * f.slope[1] / cut.hy, 0, 1e-14);
}

/* As a strongly anisotropic beta turns, the Sherman-Morrison denominator passes through zero. */
Test(kit, a_cell_is_declined_before_its_functions_blow_up) {
    static ife_cut_basis basis;
    const double length = hypot(0.8, 0.3);
    int32_t declined = 0, tried = 0;
    double largest = 0;
    for (; tried < 2000; tried++) {
        const double c = cos(M_PI * tried / 2000), s = sin(M_PI * tried / 2000);
        ife_cut cut = corner;
        cut.parallel =
            (ife_arc_point){.at = {0.6, 0.15},
                            .normal = {0.3 / length, -0.8 / length},
                            .beta = {{1 + 99 * c * c, 99 * c * s, 1 + 99 * s * s}, {1, 0, 1}}};
        basis = (ife_cut_basis){.size = sizeof basis};
        declined += !ife_kit_immerse_parallel(NULL, &cut, &basis);
        for (int32_t k = 0; k < basis.count; k++)
            largest = fmax(largest, fabs(basis.functions[k][1].c[0][1]));
    }
    EXPECT_ABOVE(declined, 1);
    EXPECT_BELOW(declined, tried / 4.0);
    EXPECT_BELOW(largest, 500);
}

/* q1-robust divides by the flux of L. Where the arc leans away from its chord, a strongly
 * anisotropic beta takes that flux through zero. */
Test(kit, the_default_element_declines_where_the_flux_across_the_chord_is_reversed) {
    static ife_cut_basis basis = {.size = sizeof basis};
    int64_t index = 0;
    while (strcmp(ife_context_plugin(support_context(), index)->name, "q1-robust") != 0)
        index++;
    const ife_element *element = (const ife_element *)ife_context_plugin(support_context(), index);
    const double middle = 0.5, half = 0.5;
    ife_cut cut = {.size = sizeof cut, .hx = 1, .hy = 1, .ends = {{0, 0.45}, {1, 0.55}}};
    cut.area[0] = cut.area[1] = (ife_rule){.count = 1, .s = &middle, .t = &middle, .weight = &half};
    for (int32_t lean = -1; lean <= 1; lean += 2) {
        cut.midway = (ife_arc_point){.at = {0.5, 0.5},
                                     .normal = {lean * sin(0.1), cos(0.1)},
                                     .beta = {{1000, 0, 1}, {1, 0, 1}}};
        cr_expect_eq(element->immerse(NULL, &cut, &basis), lean < 0);
    }
}
