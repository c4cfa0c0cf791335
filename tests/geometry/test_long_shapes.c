/* Cells and regions that are far longer than wide. */
#include "support.h"

CORE_SUITE(long_shapes);

/* The trapezoidal rule converges geometrically on a periodic integrand. */
static double ellipse_perimeter(double a, double b) {
    enum { POINTS = 4000 };
    double sum = 0;
    for (int32_t k = 0; k < POINTS; k++)
        sum += hypot(a * sin(2 * M_PI * k / POINTS), b * cos(2 * M_PI * k / POINTS));
    return 2 * M_PI * sum / POINTS;
}

/* Its tips look round in these cells' coordinates, and are sharp in truth. A flux jump of 1 makes
 * the source minus the perimeter. */
Test(long_shapes, a_flat_ellipse_has_its_perimeter_on_flat_cells) {
    SOLVE(SQUARE "[background]\nbeta = 1\n[region a]\ncurve = ellipse\ncenter = 0.013, 0.021\n"
                 "radii = 0.53, 0.01\nangle = 0.01\nbeta = 2\nflux_jump = 1\n" LEFT_TO_RIGHT,
          "cells=2x200");
    const double perimeter = ellipse_perimeter(0.53, 0.01);
    EXPECT_NEAR(ife_solution_region_get(latest(), 1, IFE_REGION_PERIMETER), perimeter, 1e-12);
    EXPECT_NEAR(got(IFE_SOURCE), -perimeter, 1e-8);
}

Test(long_shapes, a_needle_five_periods_long_keeps_its_area) {
    HOMOGENIZE(UNIT_SQUARE "[background]\nbeta = 1\n[region a]\ncurve = ellipse\nbeta = 2\n"
                           "center = 0.4, 0.5\nradii = 2.5, 0.04\nangle = 0.17\n",
               "cells=12");
    EXPECT_NEAR(area(1), M_PI * 2.5 * 0.04, 1e-12);
}
