/* Each condition on a hole's surface: patch tests, rates, and values from closed forms. */
#include "support.h"

CORE_SUITE(holes);

static const double offsets[] = {0,     1e-6,   -1e-6, 1e-8,   -1e-8, 1e-10,  -1e-10, 1e-11,
                                 1e-12, -1e-12, 3e-13, -3e-13, 1e-14, -1e-14, 1e-16,  -1e-16};

/* The line passes through (px, py), and its normal is (c, s). */
static const struct {
    const char *condition, *exact;
} linear_cases[] = {{"dirichlet = exact", "1 + x + 2*y"},
                    {"neumann = exact", "1 + x + 2*y"},
                    {"robin = 3, exact", "1 + x + 2*y"},
                    {"floating = -2*length", "1 + c*(x - px) + s*(y - py)"},
                    {"", "1 + c*y - s*x"}};

/* That of the stretch where both coordinates are within 1. */
static double length_in_square(const double point[2], const double direction[2]) {
    double from = -INFINITY, to = INFINITY;
    for (int32_t axis = 0; axis < 2; axis++) {
        if (fabs(direction[axis]) < 1e-12)
            continue;
        const double middle = -point[axis] / direction[axis], half = 1 / fabs(direction[axis]);
        from = fmax(from, middle - half);
        to = fmin(to, middle + half);
    }
    return to - from;
}

/* `line` is a point, and the angle of the normal. */
static void patch_test(const double line[3], double offset, int32_t which, const char *element) {
    const double c = cos(line[2]), s = sin(line[2]);
    const double point[2] = {line[0] + offset * c, line[1] + offset * s};
    SOLVE(source_from("[parameters]\nc = %.17g\ns = %.17g\npx = %.17g\npy = %.17g\n"
                      "length = %.17g\n" SQUARE "[background]\nbeta = 2\nexact = %s\n"
                      "[hole h]\ncurve = line\npoint = px, py\nnormal = c, s\n%s\n" EXACT_SIDES,
                      c, s, point[0], point[1], length_in_square(point, (double[]){-s, c}),
                      linear_cases[which].exact, linear_cases[which].condition),
          "cells=4 element=%s", element);
    EXPECT_BELOW(total_error(), 1e-9);
    EXPECT_BELOW(imbalance(), 1e-9);
}

Test(holes, patch_test_on_and_beside_grid_lines_nodes_and_sides) {
    static const double lines[][3] = {{0, 0, 0},          {0, 0.5, -M_PI_2}, {0, 0, M_PI_4},
                                      {0, 0, 3 * M_PI_4}, {0.5, 0, 0.3},     {0.13, 0, 2.17},
                                      {-1, 0, 0},         {0, 1, -M_PI_2},   {-1, -1, 2}};
    int32_t number = 0;
    for (int32_t line = 0; line < COUNT(lines); line++)
        for (int32_t offset = 0; offset < COUNT(offsets); offset++)
            for (int32_t which = 0; which < COUNT(linear_cases); which++)
                for (int32_t k = 0; k < trials(1, WITH_HIGHEST_ELEMENTS); k++) {
                    number++;
                    patch_test(lines[line], offsets[offset], which,
                               elements[number % trials(9, WITH_HIGHEST_ELEMENTS)]);
                }
}

Test(holes, patch_test_with_the_highest_degrees) {
    for (int32_t which = 0; which < COUNT(linear_cases); which++)
        for (int32_t k = ALL_ELEMENTS - 1; k < WITH_HIGHEST_ELEMENTS; k++)
            patch_test((double[]){0.5, 0, 0.3}, offsets[which + k - 9], which, elements[k]);
}

Test(holes, patch_test_in_a_gap_between_a_hole_and_a_side) {
    for (int32_t offset = 0; offset < COUNT(offsets); offset++)
        for (int32_t which = 0; which < 3; which++)
            for (int32_t k = 0; k < trials(1, ALL_ELEMENTS); k++) {
                SOLVE(source_from(SQUARE "[background]\nbeta = 2\nexact = 1 + x + 2*y\n[hole h]\n"
                                         "curve = rectangle\nx = -1 + %g, 0.2\ny = -0.3, 0.6\n"
                                         "%s\n" EXACT_SIDES,
                                  offsets[offset], linear_cases[which].condition),
                      "cells=4 element=%s", elements[(offset + which + k) % ALL_ELEMENTS]);
                /* Its ends bend round the hole's corners, where a thin piece loses a digit. */
                EXPECT_BELOW(total_error(), 1e-8);
            }
}

/* Coarse enough that the highest degrees stay above round-off. At first degree the cut cells are
 * more accurate than the rest, which holds the rate down while they are a large part of all. */
static int32_t coarsest(int32_t element) {
    static const int32_t cells[WITH_HIGHEST_ELEMENTS] = {48, 48, 48, 48, 48, 48,
                                                         48, 16, 12, 10, 12, 8};
    return cells[element];
}

/* The finest grids of the highest degrees are left to the thorough run. */
static int32_t rated_elements(void) {
    return trials(ALL_ELEMENTS - 1, WITH_HIGHEST_ELEMENTS);
}

/* The quick run takes every third element, and starts at another for each problem. */
static int32_t element_step(void) {
    return trials(3, 1);
}

#define COAX_EXACT "log(((x - a)^2 + y^2)/(a^2*((x - 1/a)^2 + y^2)))/(2*log(rho))"

Test(holes, the_coax_converges_at_optimal_rates) {
    /* The poles a and 1/a are each other's images in both circles. */
    const char *coax =
        "[parameters]\nm = (1 + 0.4^2 - 0.3^2)/0.8\na = m - sqrt(m^2 - 1)\n"
        "rho = (0.7 - a)/(1 - 0.7*a)\n[domain]\nx = -1.1, 1.1\ny = -1.1, 1.1\n"
        "[background]\nbeta = 1\nexact = " COAX_EXACT "\n"
        "[hole shield]\ncurve = circle\nradius = 1\noutside = yes\ndirichlet = 0\n"
        "[hole core]\ncurve = circle\ncenter = 0.4, 0\nradius = 0.3\ndirichlet = 1\n";
    for (int32_t k = 0; k < rated_elements(); k += element_step())
        EXPECT_OPTIMAL(coax, coarsest(k), "element=%s", elements[k]);
}

Test(holes, the_coax_and_the_tube_reach_their_closed_forms) {
    const double capacitance = 2 * M_PI / acosh((0.09 + 1 - 0.16) / 0.6);
    SOLVE("coax", "element=q4");
    EXPECT_NEAR(got(IFE_ENERGY) / capacitance, 1, 1e-9);
    EXPECT_NEAR(surface(0, IFE_SURFACE_FLUX) / capacitance, 1, 1e-9);
    EXPECT_NEAR(surface(1, IFE_SURFACE_LENGTH), 0.6 * M_PI, 1e-12);
    const double loss =
        2 * M_PI * 130 / (1 / (1000 * 0.025) + log(1.2) / 45 + log(2) / 0.05 + 1 / (10 * 0.06));
    SOLVE("tube", "element=q4");
    EXPECT_NEAR(surface(1, IFE_SURFACE_FLUX) / loss, 1, 1e-9);
    for (int32_t k = IFE_SURFACE_MEAN; k <= IFE_SURFACE_MAX; k++)
        EXPECT_NEAR(surface(1, (ife_surface_quantity)k), 20 + loss / (1.2 * M_PI), 1e-4);
}

Test(holes, the_tube_converges_at_optimal_rates) {
    const char *tube = "[parameters]\nq = 130/(1/25 + log(1.2)/45 + log(2)/0.05 + 1/0.6)\n"
                       "[domain]\nx = -0.07, 0.07\ny = -0.07, 0.07\n"
                       "[background]\nbeta = 0.05\nexact = 20 + q/0.6 - q*log(r/0.06)/0.05\n"
                       "[region steel]\ncurve = circle\nradius = 0.03\nbeta = 45\n"
                       "exact = 150 - q/25 - q*log(r/0.025)/45\n"
                       "[hole water]\ncurve = circle\nradius = 0.025\nrobin = 1000, 150\n"
                       "[hole air]\ncurve = circle\nradius = 0.06\noutside = yes\nrobin = 10, 20\n";
    for (int32_t k = trials(1, 0); k < rated_elements(); k += element_step())
        EXPECT_OPTIMAL(tube, coarsest(k), "element=%s", elements[k]);
}

#define PETALS "0.5 + 0.1*sin(5*theta)"

Test(holes, each_condition_on_a_flower_converges_at_optimal_rates) {
    /* The last is constant on the flower, and odd in x, so that nothing flows in on the whole. */
    static const char *const cases[][2] = {{"dirichlet = exact", "sin(3*x + 1)*exp(y)"},
                                           {"neumann = exact", "sin(3*x + 1)*exp(y)"},
                                           {"robin = 4 + x, exact", "sin(3*x + 1)*exp(y)"},
                                           {"", "2 + (r - (" PETALS "))^2*cos(x + 2*y)"},
                                           {"floating = 0", "2 + (r - (" PETALS "))*sin(2*x)"}};
    for (int32_t which = 0; which < COUNT(cases); which++)
        for (int32_t k = 0; k < trials(1, WITH_HIGHEST_ELEMENTS); k++) {
            const int32_t element = (which + 4 + k) % WITH_HIGHEST_ELEMENTS;
            const rates r =
                rates_from(source_from(SQUARE "[background]\nbeta = 2 + y\nsource = exact\n"
                                              "exact = %s\n[hole flower]\ncurve = polar\n"
                                              "radius = " PETALS "\n%s\n" EXACT_SIDES,
                                       cases[which][1], cases[which][0]),
                           coarsest(element), "element=%s", elements[element]);
            /* From the third degree on, round-off comes before the petals are finely resolved. */
            const double degree = got(IFE_DEGREE), margin = degree < 3 ? 0.2 : 0.4;
            EXPECT_ABOVE(r.l2, degree + 1 - margin);
            EXPECT_ABOVE(r.h1, degree - margin);
        }
    EXPECT_NEAR(surface(0, IFE_SURFACE_MEAN), 2, 1e-3);
}

/* Their upper halves, which keeps the cells square. */
Test(holes, a_pair_of_spheres) {
    static const char spheres[] =
        "[domain]\nx = 0, 1.1\ny = 0, 1.1\naxisymmetric = yes\n"
        "[background]\nbeta = 1\nexact = (1/r - 1)/1.5\n"
        "[hole outer]\ncurve = circle\nradius = 1\noutside = yes\ndirichlet = 0\n"
        "[hole inner]\ncurve = circle\nradius = 0.4\n%s\n";
    for (int32_t k = trials(2, 0); k < rated_elements(); k += element_step())
        EXPECT_OPTIMAL(source_from(spheres, k % 4 ? "floating = 2*pi/1.5" : "dirichlet = 1"),
                       coarsest(k), "element=%s", elements[k]);
    SOLVE(source_from(spheres, "dirichlet = 1"), "element=q4 cells=20");
    EXPECT_NEAR(surface(0, IFE_SURFACE_FLUX) * 1.5 / (2 * M_PI), 1, 1e-9);
}

Test(holes, every_scheme_and_solver_agrees) {
    static const char *const methods[] = {
        "scheme=incomplete", "scheme=nonsymmetric", "scheme=galerkin element=q1",
        "solver=umfpack",    "solver=multigrid",    "solver=multigrid element=p1"};
    const char *mixed =
        SQUARE "refine = 0.3, 0.8, 3\n[background]\nbeta = 1\n"
               "[hole a]\ncurve = circle\ncenter = -0.5, 0\nradius = 0.3\n"
               "floating = 1\n[hole b]\ncurve = circle\ncenter = 0.5, -0.4\n"
               "radius = 0.3\nrobin = 2, 1\n[sheet c]\npoints = 0.1, 0.2, 0.3, 0.8\n"
               "floating = -0.5\n" LEFT_TO_RIGHT;
    SOLVE(mixed, "cells=48 solver=cholmod");
    const double potential = surface(0, IFE_SURFACE_MEAN);
    for (int32_t k = 0; k < COUNT(methods); k++) {
        SOLVE(mixed, "cells=48 %s", methods[k]);
        EXPECT_NEAR(surface(0, IFE_SURFACE_MEAN), potential, k == 3 || k == 4 ? 1e-8 : 3e-3);
        EXPECT_BELOW(imbalance(), 1e-9);
    }
}

#define BARRIER "[hole gap]\ncurve = rectangle\nx = -0.1, 0.07\ny = -2, 2\n"

Test(holes, each_part_without_an_anchor_floats_by_itself) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        SOLVE(SQUARE "[background]\nbeta = 1\n" BARRIER "[boundary left]\ndirichlet = 5\n"
                     "[sheet in]\npoints = 0.07, 1, 1, 1\nneumann = 1\n"
                     "[sheet out]\npoints = 0.07, -1, 1, -1\nneumann = -1\n",
              "element=%s", elements[k]);
        EXPECT_NEAR(value_at(-0.5, 0.3), 5, 1e-10);
        EXPECT_NEAR(value_at(0.5, 0.3), 0.3, 1e-10);
    }
    expect_refusal(problem_with(SQUARE "[background]\nbeta = 1\nsource = 1\n" BARRIER
                                       "[boundary left]\ndirichlet = 5\n",
                                "cells=8"),
                   "incompatible in the part of the domain that holds");
}

Test(holes, a_floating_conductor_joins_the_parts_that_it_divides) {
    SOLVE(SQUARE "[background]\nbeta = 1\n" BARRIER "floating = 0\n" LEFT_TO_RIGHT, "cells=8");
    EXPECT_NEAR(got(IFE_FLUX_LEFT), 2 / 1.83, 1e-11);
    EXPECT_NEAR(surface(0, IFE_SURFACE_MEAN), 0.9 / 1.83, 1e-11);
}

Test(holes, cells_in_a_hole_cost_no_unknowns) {
    const char *ring = SQUARE "[background]\nbeta = 1\n[hole h]\ncurve = circle\nradius = 0.95\n"
                              "dirichlet = 1\n";
    SOLVE(ring, "cells=200");
    EXPECT_BELOW(got(IFE_UNKNOWNS), 200 * 200 * (1 - M_PI * 0.95 * 0.95 / 4) + 4000);
}

Test(holes, refusals) {
    static const char *const cases[][2] = {
        {"[hole h]\ncurve = circle\nradius = 5\n", "cover the whole domain"},
        {"[hole h]\nradius = 1\n", "curve"},
        {"[hole h]\ncurve = circle\nradius = 0.5\nbeta = 1\n", "unknown key"},
        {"[hole h]\ncurve = circle\nradius = 0.5\ndirichlet = 1\nfloating = 0\n", "one condition"},
        {"[hole h]\ncurve = circle\nradius = 0.5\nfloating = x\n", "floating"},
        {"[hole h]\ncurve = circle\nradius = 0.5\noutside = maybe\n", "outside"},
        {"[hole h]\ncurve = circle\nradius = 0.5\nrobin = -1, 0\n", "negative"},
        {"[hole h]\ncurve = circle\nradius = 0.5\ndirichlet = exact\n", "'exact' needs"},
        {"[region r]\ncurve = circle\nradius = 0.5\nbeta = 0\n", "[hole"},
        {"[boundary top]\nfloating = 0\n", "[sheet"},
        {"[sheet s]\npoints = 0, 0, 1\n", "two points or more"},
        {"[sheet s]\npoints = 0, 0, 0, 0\n", "no length"},
        {"[sheet s]\ndirichlet = 0\n", "points"}};
    for (int32_t k = 0; k < COUNT(cases); k++)
        expect_refusal(
            problem_with(source_from(SQUARE "[background]\nbeta = 1\n%s", cases[k][0]), "cells=8"),
            cases[k][1]);
}
