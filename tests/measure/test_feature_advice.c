/* A plain solve warns where a junction, gap or tip costs it over a hundredth, and only there. */
#include "support.h"

CORE_SUITE(feature_advice);

static void expect_warning(const char *source, const char *options, double energy,
                           const char *place) {
    SOLVE(source, "%s", options);
    EXPECT_ABOVE(fabs(got(IFE_ENERGY) / energy - 1), 0.01);
    cr_expect(warned_of("--accuracy") && warned_of(place), "%s %s", source, options);
}

static void expect_quiet(const char *source, const char *options) {
    SOLVE(source, "%s", options);
    cr_expect(!warned_of("--accuracy"), "%s %s: %s", source, options,
              ife_solution_warning(latest(), 0));
}

Test(feature_advice, junctions_on_and_off_the_nodes) {
    expect_warning("checkerboard", "c=1e4 cells=64", 100, "(0.5, 0.5)");
    expect_warning("checkerboard", "c=1e4 cells=63", 100, "(0.5, 0.5)");
    expect_warning("checkerboard", "c=1e-2 cells=31 element=q3", 0.1, "(0.5, 0.5)");
    expect_warning("kellogg", "", 0.31923804, "junction");
}

Test(feature_advice, gaps_and_tips) {
    expect_warning("discs", "", 243.005978, "gap");
    expect_warning("discs", "cells=22 element=q2", 243.005978, "gap");
    expect_warning("stripline", "w=0.1", 1.93964670, "tip");
}

Test(feature_advice, smooth_problems_and_mild_corners_are_quiet) {
    const char *const cases[] = {"circle", "flower",         "fibres", "coax",
                                 "tube",   "thermal-bridge", "l-shape"};
    for (int32_t k = 0; k < COUNT(cases); k++)
        expect_quiet(cases[k], "");
    expect_quiet("checkerboard", "c=1.5");
}
