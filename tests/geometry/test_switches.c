/* Conditions on an outline that other regions share, and formulas that switch inside a face. */
#include "support.h"

CORE_SUITE(switches);

#define WALL                                                                                       \
    UNIT_SQUARE "[background]\nbeta = 1\n[region wall]\ncurve = rectangle\nx = -1, 0.6\n"          \
                "y = -1, 2\nbeta = 1\n"
#define TILE(name, x, y) "[region " name "]\ncurve = rectangle\nx = " x "\ny = " y "\nbeta = 1\n"

Test(switches, a_resistance_holds_along_all_of_its_outline) {
    static const char *const tiles[] = {
        TILE("a", "0.4, 0.6", "-1, 2"), TILE("a", "0.4, 0.6", "0.23, 0.71"),
        TILE("a", "0.6, 0.8", "0.23, 0.71"),
        TILE("a", "0.4, 0.6", "0.23, 0.71") TILE("b", "0.6, 0.9", "0.1, 0.52")};
    for (int32_t k = 0; k < COUNT(tiles); k++)
        for (int32_t element = 0; element < ALL_ELEMENTS; element++) {
            SOLVE(source_from(WALL "contact_resistance = 3\n%s" LEFT_TO_RIGHT, tiles[k]),
                  "cells=%d element=%s", 5 + element % 2 + k % 2, elements[element]);
            EXPECT_NEAR(got(IFE_FLUX_LEFT), 0.25, 1e-10);
        }
}

Test(switches, so_do_given_jumps_unless_a_later_region_states_its_own) {
    for (int32_t cells = 5; cells <= 7; cells++) {
        SOLVE(WALL "value_jump = 0.25\n" TILE("a", "0.4, 0.6", "0.2, 0.7") LEFT_TO_RIGHT,
              "cells=%d", cells);
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 0.75, 1e-10);
        SOLVE(WALL "flux_jump = 1\n" TILE("a", "0.4, 0.6", "0.2, 0.7") LEFT_TO_RIGHT, "cells=%d",
              cells);
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 0.6, 1e-10);
        SOLVE(WALL "contact_resistance = 3\n" TILE(
                  "a", "0.6, 2", "-1, 2") "contact_resistance = 1\n" LEFT_TO_RIGHT,
              "cells=%d", cells);
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 0.5, 1e-10);
        SOLVE(WALL "contact_resistance = 3\n" TILE(
                  "a", "0.6, 2", "-1, 2") "contact_resistance = 0\n" LEFT_TO_RIGHT,
              "cells=%d", cells);
        EXPECT_NEAR(got(IFE_FLUX_LEFT), 1, 1e-10);
    }
}

#define GROUNDED UNIT_SQUARE "[background]\nbeta = 1\n[boundary top]\ndirichlet = 0\n"

Test(switches, data_are_integrated_up_to_their_switch) {
    static const struct {
        const char *section;
        double inflow;
    } cases[] = {{"[boundary bottom]\nneumann = if(abs(x - 0.31) < 1e-4, 1, 0)", 2e-4},
                 {"[boundary bottom]\nneumann = max(x - 0.3, 0)", 0.245},
                 {"[boundary bottom]\nneumann = floor(7.5*x)", (21 + 3.5) / 7.5},
                 {"[boundary bottom]\nneumann = mod(100*x, 1) < 0.25", 0.25},
                 {"[boundary bottom]\nneumann = mod(1000*x, 1) < 0.25", 0.25},
                 {"[sheet s]\npoints = 0.1, 0.1, 0.9, 0.7\nneumann = x < 0.3", 0.5},
                 {"[hole h]\ncurve = circle\ncenter = 0.5, 0.5\nradius = 0.3\nneumann = y > 0.65",
                  0.2 * M_PI},
                 {"[region r]\ncurve = circle\ncenter = 0.5, 0.5\nradius = 0.3\nbeta = 2\n"
                  "flux_jump = -(y > 0.65)",
                  0.2 * M_PI}};
    for (int32_t k = 0; k < COUNT(cases); k++)
        for (int32_t element = 0; element < 8; element++) {
            SOLVE(source_from(GROUNDED "%s\n", cases[k].section), "cells=7 element=%s",
                  elements[element]);
            EXPECT_NEAR(got(IFE_FLUX_TOP), cases[k].inflow, 1e-10);
        }
}

Test(switches, too_many_in_a_face_are_refused_and_one_along_it_is_not) {
    expect_refusal(
        problem_with(GROUNDED "[boundary bottom]\nneumann = mod(1e5*x, 1) < 0.25\n", "cells=7"),
        "switches over");
    SOLVE(GROUNDED "[boundary bottom]\nneumann = if(y > 0, 5, 1) + abs(x - x)\n", "cells=7");
    EXPECT_NEAR(got(IFE_FLUX_TOP), 1, 1e-10);
    SOLVE(GROUNDED "[hole h]\ncurve = circle\ncenter = 0.5, 0.5\nradius = 0.3\n"
                   "neumann = 1 + abs(hypot(x - 0.5, y - 0.5) - 0.3) + max(y - 0.8, 0)\n",
          "cells=7");
    EXPECT_NEAR(got(IFE_FLUX_TOP), 0.6 * M_PI, 1e-10);
}

/* By reciprocity, what reaches the top from Dirichlet data on the bottom is their integral. */
Test(switches, dirichlet_data_between_two_nodes_are_not_lost) {
    for (int32_t element = 0; element < ALL_ELEMENTS; element++) {
        SOLVE(GROUNDED "[boundary bottom]\ndirichlet = abs(x - 0.31) < 0.001\n", "element=%s",
              elements[element]);
        EXPECT_NEAR(got(IFE_FLUX_TOP), 0.002, 1e-10);
    }
}

Test(switches, an_electrode_narrower_than_a_face_conducts) {
    static const char electrode[] =
        "[domain]\nx = 0, 4\ny = 0, 0.5\n%s[background]\nbeta = 1\n[boundary top]\ndirichlet = 0\n"
        "[boundary bottom]\nrobin = if(x < 0.01, 1e10, 0), 1\n";
    SOLVE(source_from(electrode, ""), "cells=64x8");
    EXPECT_NEAR(got(IFE_FLUX_TOP), 0.324088, 0.25);
    cr_expect(warned_of("switches inside a cell at (0.01, 0)"));
    SOLVE(source_from(electrode, "refine = 0.01, 0, 14\n"), "cells=64x8 element=q4");
    EXPECT_NEAR(got(IFE_FLUX_TOP), 0.324088, 2e-5);
    cr_expect_not(warned_of("switches"));
}
