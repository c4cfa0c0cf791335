/* Matrices of conductances, against closed forms and their own identities. */
#include "support.h"

CORE_SUITE(conductance);

static double entry(int64_t i, int64_t j) {
    return ife_solution_conductance(latest(), i, j);
}

static void expect_symmetry_and_zero_sums(int64_t count) {
    cr_assert_eq(ife_solution_electrode_count(latest()), count);
    for (int64_t i = 0; i < count; i++) {
        double sum = 0;
        for (int64_t j = 0; j < count; j++) {
            sum += entry(i, j);
            EXPECT_NEAR(entry(i, j), entry(j, i), 1e-9 * entry(i, i));
        }
        EXPECT_NEAR(sum, 0, 1e-9 * entry(i, i));
        EXPECT_ABOVE(entry(i, i), 1e-3);
    }
}

#define WIRES                                                                                      \
    "[background]\nbeta = 1\nsource = 7\n"                                                         \
    "[region board]\ncurve = line\npoint = 0, -0.3\nnormal = 0, 1\nbeta = 4\nflux_jump = 1\n"      \
    "[hole a]\ncurve = circle\ncenter = -0.4, 0.2\nradius = 0.2\ndirichlet = x\n"                  \
    "[hole b]\ncurve = circle\ncenter = 0.5, 0.5\nradius = 0.2\nfloating = 3\n"                    \
    "[sheet c]\npoints = 0.1, -0.3, 0.6, -0.3\ndirichlet = 5\n"                                    \
    "[boundary bottom]\ndirichlet = 2\n[boundary top]\nneumann = 1\n"

Test(conductance, is_symmetric_with_zero_row_sums) {
    for (int32_t k = 0; k < WITH_HIGHEST_ELEMENTS; k++) {
        CONDUCTANCE(SQUARE "refine = 0.1, -0.3, 2\n" WIRES, "element=%s", elements[k]);
        expect_symmetry_and_zero_sums(3);
    }
    cr_expect_str_eq(ife_solution_electrode_name(latest(), 0), "bottom");
    cr_expect_str_eq(ife_solution_electrode_name(latest(), 2), "c");
    CONDUCTANCE(SQUARE WIRES, "cells=64 solver=multigrid");
    expect_symmetry_and_zero_sums(3);
}

Test(conductance, stays_so_where_electrodes_touch) {
    for (int32_t k = 0; k < ALL_ELEMENTS; k++) {
        CONDUCTANCE(SQUARE WIRES
                    "[boundary left]\ndirichlet = 0\n[boundary right]\ndirichlet = 0\n",
                    "element=%s", elements[k]);
        expect_symmetry_and_zero_sums(5);
        cr_expect(warned_of("touch"));
    }
}

Test(conductance, of_plates_on_and_beside_grid_lines) {
    static const double offsets[] = {0, 1e-6, -1e-8, 1e-10, -1e-11, 1e-12, -1e-12, 1e-16};
    for (int32_t k = 0; k < ALL_ELEMENTS; k++)
        for (int32_t n = 0; n < COUNT(offsets); n++) {
            const double d = offsets[n];
            CONDUCTANCE(source_from(SQUARE "[background]\nbeta = 3\n[hole a]\ncurve = line\n"
                                           "point = -0.5 + %g, 0\nnormal = 1, 0\ndirichlet = 0\n"
                                           "[sheet b]\npoints = %g, -1, %g, 1\ndirichlet = 0\n"
                                           "[boundary right]\ndirichlet = 0\n",
                                    d, d, d),
                        "cells=4 element=%s", elements[k]);
            expect_symmetry_and_zero_sums(3);
            EXPECT_NEAR(entry(1, 2), -12, 1e-8);
            EXPECT_NEAR(entry(0, 2), -6 / (1 - d), 1e-8);
        }
}

Test(conductance, of_the_coax) {
    CONDUCTANCE("coax", "element=q4");
    EXPECT_NEAR(entry(0, 1) * acosh((0.09 + 1 - 0.16) / 0.6), -2 * M_PI, 1e-8);
}

Test(conductance, leaves_the_solution_with_the_first_electrode_at_one) {
    SOLVE("sheet-pile", "cells=31x4");
    const double energy = got(IFE_ENERGY), u = value_at(0.3, -0.2);
    CONDUCTANCE("sheet-pile", "cells=31x4");
    EXPECT_NEAR(got(IFE_ENERGY), energy, 1e-10);
    EXPECT_NEAR(value_at(0.3, -0.2), u, 1e-10);
    EXPECT_NEAR(surface(1, IFE_SURFACE_MIN), 1, 0);
    cr_expect_not(warned_of("touch"));
}

Test(conductance, a_film_leaks_to_an_ambient_of_zero) {
    CONDUCTANCE(UNIT_SQUARE "[background]\nbeta = 1\n[boundary left]\ndirichlet = 3\n"
                            "[boundary right]\nrobin = 4, 20\n",
                "cells=3");
    EXPECT_NEAR(entry(0, 0), 0.8, 1e-12);
}

Test(conductance, needs_an_electrode) {
    expect_refusal_by(ife_conductance, problem_with(SQUARE "[background]\nbeta = 1\n", "cells=2"),
                      "no electrode");
}
