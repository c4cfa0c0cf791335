/* Conditions, coefficients and jumps, against exact solutions and published values. */
#include "support.h"

CORE_SUITE(physics);

static void expect_all_degrees(const char *source) {
    EXPECT_OPTIMAL(source, 16, "element=q1-robust");
    EXPECT_OPTIMAL(source, 16, "element=q1");
    EXPECT_OPTIMAL(source, 24, "element=cr");
    EXPECT_OPTIMAL(source, 12, "element=q2");
    EXPECT_OPTIMAL(source, 8, "element=q3");
}

Test(physics, the_flower_converges_for_every_element) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++)
        EXPECT_OPTIMAL("flower", e < 7 ? 32 : 12, "element=%s", elements[e]);
}

Test(physics, slabs_in_contact_give_the_series_resistance) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++)
        for (int32_t power = -12; power <= 4; power += 4) {
            /* On 100 cells the contact lies on a grid line. */
            SOLVE("contact", "element=%s R=1e%d cells=%dx2", elements[e], power,
                  power % 8 ? 16 : 100);
            EXPECT_NEAR(got(IFE_FLUX_LEFT) * (0.496 + pow(10, power)), 1, 1e-9);
        }
}

/* Inside, u = A x; the flux beta A cos(theta) crosses the coat, and u rises by R times it. */
static const char coated[] =
    "[parameters]\nR = 0.3\nb = 7\na = 0.53\nA = 2/(1 + b + R*b/a)\n" SQUARE
    "[background]\nbeta = 1\nexact = x*(1 + (1 - b*A)*a^2/r^2)\n"
    "[region core]\ncurve = circle\nradius = a\nbeta = b\ncontact_resistance = R\nexact = "
    "A*x\n" EXACT_SIDES;

Test(physics, a_coated_cylinder_converges_for_any_resistance) {
    expect_all_degrees(coated);
    EXPECT_OPTIMAL(coated, 16, "R=1e-10");
    EXPECT_OPTIMAL(coated, 12, "R=1e3 element=q2");
}

Test(physics, a_regions_resistance_holds_where_its_own_curve_runs) {
    static const char slabs[] =
        "[parameters]\nend = 0.43\n" UNIT_SQUARE "[background]\nbeta = 1\n"
        "[region a]\ncurve = rectangle\nx = -1, end\ny = -1, 2\nbeta = 1\ncontact_resistance = 2\n"
        "[region b]\ncurve = rectangle\nx = 0.43, 2\ny = -1, 2\nbeta = 1\n" LEFT_TO_RIGHT;
    SOLVE(slabs, "end=0.43");
    EXPECT_NEAR(got(IFE_FLUX_LEFT), 1.0 / 3, 1e-12);
    SOLVE(slabs, "end=0.6");
    EXPECT_NEAR(got(IFE_FLUX_LEFT), 1, 1e-12);
}

Test(physics, jumps_hold_along_grid_lines_and_through_nodes) {
    static const char jumps[] =
        "[parameters]\nc = 1\ns = 0\np = 0\n" SQUARE
        "[background]\nbeta = 2, 0.5, 1\nexact = 1 + x - 2*y\n"
        "[region a]\ncurve = line\npoint = p, 0\nnormal = c, s\nbeta = 30\nexact = 3*x + y\n"
        "value_jump = exact\nflux_jump = exact\n" EXACT_SIDES;
    static const char *const lines[] = {"p=0.25",   "p=0.125",     "s=1",          "s=-1",
                                        "c=0 s=-1", "s=0.3 p=0.1", "p=0.25+1e-10", "s=0.5"};
    for (int32_t e = 0; e < ALL_ELEMENTS; e++)
        for (int32_t k = 0; k < COUNT(lines); k++) {
            SOLVE(jumps, "element=%s %s", elements[e], lines[k]);
            EXPECT_BELOW(got(IFE_ERROR_L2) + got(IFE_ERROR_H1), 1e-9);
            EXPECT_BELOW(imbalance(), 1e-11);
        }
}

Test(physics, a_sphere_in_a_uniform_field_converges) {
    static const char sphere[] =
        "[parameters]\nb = 20\nk = (1 - b)/(2 + b)\n"
        "[domain]\nx = 0, 1.5\ny = -1, 1\ncells = 8\naxisymmetric = yes\n"
        "[background]\nbeta = 1\nexact = y*(1 + k*0.55^3/r^3)\n"
        "[region ball]\ncurve = circle\nradius = 0.55\nbeta = b\nexact = (1 + k)*y\n" EXACT_SIDES;
    expect_all_degrees(sphere);
    EXPECT_NEAR(ife_solution_region_get(latest(), 1, IFE_REGION_VOLUME),
                4 * M_PI / 3 * pow(0.55, 3), 1e-12);
}

Test(physics, varying_tensors_converge) {
    expect_all_degrees(
        SQUARE
        "[background]\nbeta = 2 + x^2, 0.7*sin(y), 1.5\nexact = sin(x + y)*exp(y/2)\nsource = "
        "exact\n"
        "[region a]\ncurve = ellipse\nradii = 0.7, 0.45\nangle = 0.5\nbeta = 30, -8, 9\n"
        "exact = cos(2*x)*y\nsource = exact\nvalue_jump = exact\nflux_jump = exact\n" EXACT_SIDES);
}

/* The circle meets the removed sides, and two of the outer ones. */
#define CROSSING_CIRCLE                                                                            \
    "[background]\nbeta = 1\nexact = sin(x + 2*y)*(1 - ((x - 0.3)^2 + (y + 0.4)^2)/0.81)\nsource " \
    "= exact\n"                                                                                    \
    "[region a]\ncurve = circle\ncenter = 0.3, -0.4\nradius = 0.9\nbeta = 12\nsource = exact\n"    \
    "exact = sin(x + 2*y)*(1 - ((x - 0.3)^2 + (y + 0.4)^2)/0.81)/12\n"

Test(physics, an_l_shaped_domain_converges) {
    expect_all_degrees(SQUARE "remove = 0, 1, 0, 1\n" CROSSING_CIRCLE EXACT_SIDES);
    EXPECT_NEAR(area(0) + area(1), 3, 1e-13);
}

Test(physics, mixed_conditions_converge_where_the_interface_meets_them) {
    expect_all_degrees(SQUARE "remove = 0, 0.5, 0, 0.5\n" CROSSING_CIRCLE
                              "[boundary]\nneumann = exact\n[boundary left]\ndirichlet = exact\n"
                              "[boundary bottom]\nrobin = 3 + x, exact\n");
}

Test(physics, a_problem_without_an_anchor_has_mean_zero) {
    expect_all_degrees(SQUARE CROSSING_CIRCLE "[boundary]\nneumann = exact\n");
    double integral = 0;
    for (int32_t k = 0; k < 2; k++)
        integral += area(k) * ife_solution_region_get(latest(), k, IFE_REGION_MEAN);
    EXPECT_NEAR(integral, 0, 1e-13);
    SOLVE(UNIT_SQUARE
          "[background]\nbeta = 2\n[boundary left]\nneumann = 1\n[boundary right]\nneumann = -1\n",
          "cells=5");
    EXPECT_NEAR(value_at(0, 0.3), 0.25, 1e-13);
}

Test(physics, problems_without_a_solution_are_refused) {
    expect_refusal(problem_with(UNIT_SQUARE "[background]\nbeta = 1\nsource = 1\n", "cells=8"),
                   "incompatible");
    expect_refusal(problem_with(UNIT_SQUARE "remove = 0.25, 0.5, 0, 1\n[background]\nbeta = 1\n"
                                            "[boundary left]\ndirichlet = 1\n",
                                "cells=8"),
                   "divides the domain into 2 parts");
    SOLVE(UNIT_SQUARE "remove = 0.25, 0.5, 0, 1\n[background]\nbeta = 1\n" LEFT_TO_RIGHT,
          "cells=8");
    EXPECT_NEAR(value_at(0.7, 0.5), 1, 1e-13);
}

Test(physics, a_periodic_problem_converges_with_a_region_across_the_seam) {
#define WAVE "(y - 0.1 - 0.3*sin(pi*x + 1))"
    expect_all_degrees(SQUARE "periodic = x\n[background]\nbeta = 1\nsource = exact\nexact = " WAVE
                              "*(2 + cos(pi*x))\n[region a]\ncurve = levelset\nphi = " WAVE
                              "\nbeta = 9\nsource = exact\nexact = " WAVE
                              "*(2 + cos(pi*x))/9\n" EXACT_SIDES);
}

Test(physics, each_side_gets_its_own_flux_and_the_energy_agrees) {
    /* u = exp(x) sin(y) on the unit square. */
    const double e = exp(1), fluxes[4] = {1 - cos(1), -e * (1 - cos(1)), e - 1, -(e - 1) * cos(1)};
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        SOLVE(UNIT_SQUARE "[background]\nbeta = 1\nexact = exp(x)*sin(y)\n" EXACT_SIDES,
              "element=%s cells=24", elements[k]);
        for (int32_t side = 0; side < 4; side++)
            EXPECT_NEAR(got((ife_quantity)(IFE_FLUX_LEFT + side)), fluxes[side],
                        k < 7 ? 5e-3 : 2e-6);
        SOLVE(UNIT_SQUARE "[background]\nbeta = 1\n[region a]\ncurve = circle\ncenter = 0.1, 0.6\n"
                          "radius = 0.33\nbeta = 40\n" LEFT_TO_RIGHT,
              "element=%s", elements[k]);
        EXPECT_NEAR(got(IFE_ENERGY) / got(IFE_FLUX_LEFT), 1, k == 3 ? 1e-2 : 1e-11);
    }
}

Test(physics, a_huge_film_coefficient_is_a_dirichlet_condition) {
    static const char film[] = "[parameters]\nh = 1\n" UNIT_SQUARE
                               "[background]\nbeta = 1\n[region a]\ncurve = line\npoint = 0, 0.3\n"
                               "normal = 0, 1\nbeta = 5\n[boundary left]\nrobin = h, 20\n"
                               "[boundary right]\nrobin = h, 21\n";
    for (int32_t k = 0; k < 2 * ALL_ELEMENTS; k++) {
        SOLVE(film, "element=%s h=%s", elements[k / 2], k % 2 ? "1e30" : "1e12");
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 0.7 + 0.3 * 5, 1e-5);
    }
}

Test(physics, data_are_never_asked_for_outside_the_domain) {
    for (int32_t cells = 40; cells < 60; cells++) {
        SOLVE("[domain]\nx = 0.1, 0.7\ny = 0, 1\ncells = 1\n[background]\nbeta = 1\n"
              "exact = sqrt(0.7 - x)\nsource = exact\n" EXACT_SIDES,
              "cells=%dx2", cells);
        EXPECT_BELOW(got(IFE_INTERPOLATION_L2), 1e-2);
    }
}

Test(physics, the_thermal_bridge_meets_iso_10211) {
    static const double points[][3] = {{0, 47.5, 7.1},   {500, 47.5, 0.8}, {0, 41.5, 7.9},
                                       {15, 41.5, 6.3},  {500, 41.5, 0.8}, {0, 36.5, 16.4},
                                       {15, 36.5, 16.3}, {0, 0, 16.8},     {500, 0, 18.3}};
    for (int32_t grid = 0; grid < 2; grid++) {
        SOLVE("thermal-bridge", "cells=%s", grid ? "997x97" : "1000x95");
        EXPECT_NEAR(got(IFE_FLUX_TOP), 9.5, 0.1);
        EXPECT_BELOW(imbalance(), 1e-9);
        for (int32_t k = 0; k < COUNT(points); k++)
            EXPECT_NEAR(value_at(points[k][0] / 1000, points[k][1] / 1000), points[k][2], 0.1);
    }
}

Test(physics, an_exact_solution_that_is_wrong_gets_a_warning) {
    SOLVE("circle", "cells=10 core.source=-24*r^3");
    cr_expect(warned_of("the equation with the stated source in core"));
    SOLVE("circle", "cells=10 core.exact=r^5+0.01");
    cr_expect(warned_of("jump in value across core") && !warned_of("jump in flux"));
    SOLVE("circle", "cells=10 core.flux_jump=0.01");
    cr_expect(warned_of("jump in flux across core") && !warned_of("jump in value"));
    SOLVE(SQUARE "[background]\nbeta = 1\nexact = x + y\n[boundary left]\ndirichlet = exact\n",
          "cells=4");
    cr_expect(warned_of("the boundary condition on side"));
}
