/* Curves that break the paper's hypotheses, and cuts that are nearly not there. */
#include "support.h"

#include "base/root.h"

CORE_SUITE(geometry);

#define BACKGROUND "[background]\nbeta = 1\n"
#define LEVEL_SET                                                                                  \
    UNIT_SQUARE BACKGROUND "[region a]\ncurve = levelset\nphi = 1\nbeta = 10\n" LEFT_TO_RIGHT

Test(geometry, the_patch_test_holds_on_and_beside_every_special_line) {
    static const double lines[][3] = {{0, 0.2, 0},
                                      {M_PI_2, 0, -0.4},
                                      {M_PI_4, 0, 0},
                                      {-M_PI_4, 0, 0},
                                      {0, 0.1, 0},
                                      {M_PI_4, 0.1, 0},
                                      {0, 1, 0},
                                      {0, -1, 0},
                                      {M_PI_2, 0, 1},
                                      {0, 1.5, 0},
                                      {M_PI_4, 1, 1},
                                      {1e-9, 0.2, 0},
                                      {1.1071487177940904, 0, 0}};
    for (int32_t k = 0; k < COUNT(lines) * ALL_ELEMENTS * trials(3, 40); k++) {
        const double *line = lines[k % COUNT(lines)];
        const double away = pick(8) ? (pick(2) ? 1 : -1) * pow(10, -6 - pick(11)) : 0;
        const bool traced = pick(4) == 0;
        SOLVE(
            traced
                ? "[parameters]\nangle = 0\npx = 0\npy = 0\nbeta_in = 1\n" SQUARE BACKGROUND
                  "exact = cos(angle)*(x - px + 2*y) + sin(angle)*(y - py - 2*x)\n"
                  "[region a]\ncurve = levelset\nphi = cos(angle)*(x - px) + sin(angle)*(y - py)\n"
                  "beta = beta_in\nexact = cos(angle)*((x - px)/beta_in + 2*y) + "
                  "sin(angle)*((y - py)/beta_in - 2*x)\n" EXACT_SIDES
                : "patch",
            "element=%s cells=%s angle=%.17g px=%.17g py=%.17g beta_in=%g",
            elements[k / COUNT(lines) % ALL_ELEMENTS], pick(3) ? "10x5" : "10", line[0],
            line[1] + away * cos(line[0]), line[2] + away * sin(line[0]), pick(2) ? 100 : 0.01);
        EXPECT_BELOW(got(IFE_ERROR_L2) + got(IFE_ERROR_H1) + got(IFE_ERROR_MAX), 1e-9);
        EXPECT_BELOW(imbalance(), 1e-9);
    }
}

Test(geometry, the_patch_test_holds_on_cells_of_aspect_100) {
    for (int32_t k = 0; k < trials(2, 20) * ALL_ELEMENTS; k++) {
        SOLVE("patch", "element=%s cells=%s angle=%.17g px=%.17g", elements[k / 2 % ALL_ELEMENTS],
              k % 2 ? "200x2" : "2x200", uniform(0, 7), uniform(-0.8, 0.8));
        EXPECT_BELOW(got(IFE_ERROR_L2) + got(IFE_ERROR_H1), 1e-9);
    }
}

Test(geometry, a_circle_through_nodes_converges_for_every_element) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++)
        EXPECT_OPTIMAL("dipole", e < 7 ? 20 : 8, "element=%s beta_in=10", elements[e]);
}

Test(geometry, areas_are_exact_on_coarse_grids) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++) {
        SOLVE("dipole", "element=%s cells=9x3 a=0.42", elements[e]);
        EXPECT_NEAR(area(1), M_PI * 0.42 * 0.42, 1e-13);
        EXPECT_NEAR(ife_solution_region_get(latest(), 1, IFE_REGION_PERIMETER), M_PI * 0.84, 1e-12);
        for (int32_t cells = 3; cells <= 10; cells += 7) {
            SOLVE(UNIT_SQUARE BACKGROUND
                  "[region a]\ncurve = rectangle\nx = 0.1, 0.9\ny = 0.1, 0.9\n"
                  "beta = 10\n" LEFT_TO_RIGHT,
                  "element=%s cells=%d", elements[e], cells);
            EXPECT_NEAR(area(1), 0.64, 1e-13);
            EXPECT_NEAR(ife_solution_region_get(latest(), 1, IFE_REGION_PERIMETER), 3.2, 1e-12);
        }
        SOLVE(UNIT_SQUARE BACKGROUND
              "[region a]\ncurve = rectangle\nx = 0.2, 0.4\ny = 0.2, 0.8\nbeta = 5\n"
              "[region b]\ncurve = rectangle\nx = 0.2, 0.8\ny = 0.4, 0.6\nbeta = 9\n" LEFT_TO_RIGHT,
              "element=%s cells=9", elements[e]);
        EXPECT_NEAR(area(1), 0.08, 1e-13);
        EXPECT_NEAR(area(2), 0.12, 1e-13);
        SOLVE(LEVEL_SET, "element=%s cells=7 a.phi=(x-0.5)*(y-0.5)", elements[e]);
        EXPECT_NEAR(area(1), 0.5, 1e-13);
        EXPECT_NEAR(got(IFE_UNRESOLVED_CELLS), 1, e == 1 || e == 2 || e == 4 ? 1 : 0);
    }
}

Test(geometry, no_feature_of_a_level_set_is_lost) {
    static const struct {
        const char *phi;
        double area;
    } cases[] = {{"(x-0.53)^2+(y-0.57)^2-1e-10", M_PI * 1e-10},
                 {"0.5-exp(-1e6*((x-0.53)^2+(y-0.57)^2))", M_PI * M_LN2 * 1e-6},
                 {"min(x-0.55,(x-0.58)^2+(y-0.57)^2-1e-6)", 0.55 + M_PI * 1e-6},
                 {"max(abs(x-0.5),abs(y-0.5))-0.37", 0.74 * 0.74},
                 {"abs(x-0.5)+abs(y-0.5)-0.375", 2 * 0.375 * 0.375},
                 {"abs(x-0.5)-1e-5", 2e-5},
                 {"abs(r-0.5)-1e-6", M_PI * 0.5e-6},
                 {"if(r<0.5,-1,1)", M_PI / 16},
                 {"sqrt(x)-0.5", 0.25},
                 {"1e-12*(r-0.7)", M_PI * 0.49 / 4},
                 {"1e12*(r-0.7)", M_PI * 0.49 / 4}};
    for (int32_t k = 0; k < COUNT(cases); k++) {
        SOLVE(LEVEL_SET, "cells=6x13 a.phi=%s", cases[k].phi);
        EXPECT_NEAR(area(1) / cases[k].area, 1, 1e-8);
    }
}

static double distance_from(const void *root, double x) {
    return *(const double *)root - x;
}

Test(geometry, a_root_on_the_end_of_its_bracket_is_found_exactly) {
    for (int32_t k = 0; k < 200; k++) {
        const double root = uniform(0, 0.01), far = uniform(0.1, 1), value = root - far;
        EXPECT_NEAR(root_find(distance_from, &root, root, 0, far, value, 1e-16), root, 0);
        EXPECT_NEAR(root_find(distance_from, &root, far, value, root, 0, 1e-16), root, 0);
    }
}

Test(geometry, doubtful_resolution_is_counted_and_named) {
    SOLVE(LEVEL_SET, "cells=10 a.phi=(x-0.53)^2+(y-0.57)^2-1e-4");
    EXPECT_NEAR(got(IFE_UNRESOLVED_CELLS), 1, 0);
    cr_expect(warned_of("smaller than a cell, the first near (0.55, 0.55)"));
    SOLVE(LEVEL_SET, "cells=10 a.phi=r+1");
    cr_expect(warned_of("has no area"));
    SOLVE(LEVEL_SET, "cells=40 a.phi=max(abs(x-0.5),abs(y-0.5))-0.31");
    EXPECT_NEAR(got(IFE_UNRESOLVED_CELLS), 4, 0);
    EXPECT_BELOW((double)ife_solution_warning_count(latest()), 0);
    expect_refusal(problem_with(LEVEL_SET, "a.phi=sqrt(x-0.5)-0.2"), "not a number at");
}

Test(geometry, a_layer_thinner_than_a_cell_has_its_resistance) {
    static const double starts[] = {0.52, 0.49, 0.5};
    for (int32_t k = 0; k < 3 * COUNT(starts); k++) {
        const double from = starts[k % 3], width = 0.02 * pow(1e-2, floor(k / 3.0));
        SOLVE(UNIT_SQUARE BACKGROUND
              "[region a]\ncurve = rectangle\nx = 0, 1\ny = -1, 2\nbeta = 1e-4\n" LEFT_TO_RIGHT,
              "cells=10 a.x=%.17g,%.17g", from, from + width);
        EXPECT_NEAR(got(IFE_FLUX_LEFT) * (1 - width + 1e4 * width), 1, 1e-9);
    }
}

Test(geometry, units_and_origin_change_nothing) {
    static const char scaled[] =
        "[parameters]\nL = 1\nO = 0\n[domain]\nx = O - L, O + L\ny = -L, L\ncells = 13\n" BACKGROUND
        "[region a]\ncurve = circle\ncenter = O, 0\nradius = L/2\nbeta = 1e3\n[region b]\ncurve = "
        "levelset\n"
        "phi = ((x - O)/L - 0.5)^2 + 3*(y/L)^2 - 0.1\nbeta = 0.1\n" LEFT_TO_RIGHT;
    static const double frames[][2] = {{1, 0}, {1e-9, 0}, {1e6, 0}, {1, 1e4}};
    for (int32_t e = 0; e < ALL_ELEMENTS; e++) {
        double flux = 0;
        for (int32_t k = 0; k < COUNT(frames); k++) {
            SOLVE(scaled, "element=%s L=%g O=%g", elements[e], frames[k][0], frames[k][1]);
            flux = k == 0 ? got(IFE_FLUX_LEFT) : flux;
            EXPECT_NEAR(got(IFE_FLUX_LEFT) / flux, 1, 1e-9);
        }
    }
}
