/* Curves as the solver sees them. */
#include "support.h"

#include <png.h>
#include <unistd.h>

CURVE_SUITE(solve);

/* The caller frees the solution. Region 1 has beta = 4, in a background of 1. */
static ife_solution *homogenized(const char *curve, const char *file, const char *cells) {
    const char *const keys[][3] = {{"domain", "x", "0, 1"},    {"domain", "y", "0, 1"},
                                   {"domain", "cells", cells}, {"background", "beta", "1"},
                                   {"region a", "beta", "4"},  {"region a", "curve", curve},
                                   {"region a", "file", file}};
    ife_context *context = specimen_context();
    ife_problem *problem = NULL;
    ife_solution *solution = NULL;
    ife_error error;
    cr_assert_eq(ife_problem_new(context, &problem, &error), IFE_OK);
    for (size_t k = 0; k < COUNT(keys); k++)
        cr_assert_eq(ife_problem_set(problem, keys[k][0], keys[k][1], keys[k][2], &error), IFE_OK);
    cr_assert_eq(ife_homogenize(problem, &solution, &error), IFE_OK, "%s", error.message);
    ife_problem_free(problem);
    return solution;
}

static void expect_laminate(const char *curve, const char *file) {
    static const char *const grids[] = {"10", "7x9"};
    for (size_t k = 0; k < COUNT(grids); k++) {
        ife_solution *s = homogenized(curve, file, grids[k]);
        EXPECT_NEAR(ife_solution_region_get(s, 1, IFE_REGION_AREA), 0.3, 1e-13);
        EXPECT_NEAR(ife_solution_get(s, IFE_TENSOR_XX), 0.7 + 0.3 * 4, 1e-9);
        EXPECT_NEAR(ife_solution_get(s, IFE_TENSOR_YY), 1 / (0.7 + 0.3 / 4), 1e-9);
        ife_solution_free(s);
    }
}

Test(solve, a_stripe_gives_the_means_of_a_laminate) {
    const uint8_t column[10] = {255, 255, 255};
    png_image image = {.version = PNG_IMAGE_VERSION, .width = 1, .height = 10};
    cr_assert(png_image_write_to_file(&image, "stripe.png", 0, column, 0, NULL));
    expect_laminate("image", "stripe.png");
    static const char stripe[] = "0 0.85\n1 0.85\n1 1.15\n0 1.15\n";
    file_write("stripe.dat", stripe, strlen(stripe));
    expect_laminate("polygon", "stripe.dat");
}

Test(solve, a_micrograph_homogenises_within_its_bounds) {
    const char *path = path_under("IFE_SOURCE_ROOT", "../shared/data/aluminum_micro.png");
    if (access(path, F_OK) != 0)
        cr_skip_test("no sample data");
    ife_solution *s = homogenized("image", path, "40");
    /* The share of its pixels that are brighter than one half. */
    EXPECT_NEAR(ife_solution_region_get(s, 1, IFE_REGION_AREA), 0.8037, 1e-3);
    cr_expect_gt(ife_solution_get(s, IFE_TENSOR_XX), ife_solution_get(s, IFE_REUSS_XX));
    cr_expect_lt(ife_solution_get(s, IFE_TENSOR_XX), ife_solution_get(s, IFE_VOIGT_XX));
    ife_solution_free(s);
}
