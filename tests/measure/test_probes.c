/* Probes on jumps and on surfaces. */
#include "support.h"

CORE_SUITE(probes);

static const ife_problem *with_probe(const ife_problem *problem, double x, double y,
                                     const char *region) {
    const ife_probes probes = {1, &x, &y};
    cr_assert_eq(ife_problem_set_probes((ife_problem *)problem, &probes, &region, NULL), IFE_OK);
    return problem;
}

static double reading(void) {
    return ife_solution_probe(latest(), 0)->u;
}

/* The flux is 1/4, so u is x/4 in the wall and jumps by 3/4. */
#define WALL                                                                                       \
    UNIT_SQUARE "[background]\nbeta = 1\n[region wall]\ncurve = line\npoint = 0.6, 0\n"            \
                "normal = 1, 0\nbeta = 1\ncontact_resistance = 3\n" LEFT_TO_RIGHT

Test(probes, a_name_chooses_the_side_of_a_jump_and_its_lack_is_warned_of) {
    for (int32_t cells = 5; cells <= 6; cells++) {
        solve_problem(with_probe(problem_with(WALL, "cells=%d", cells), 0.6, 0.4, "Wall"), false);
        EXPECT_NEAR(reading(), 0.15, 1e-11);
        cr_expect_not(warned_of("jump"));
        solve_problem(with_probe(problem_with(WALL, "cells=%d", cells), 0.6, 1, "background"),
                      false);
        EXPECT_NEAR(reading(), 0.9, 1e-11);
        solve_problem(with_probe(problem_with(WALL, "cells=%d", cells), 0.6, 0.4, NULL), false);
        cr_expect(warned_of("lies on a jump"));
        solve_problem(with_probe(problem_with(WALL, "cells=%d", cells), 0.61, 0.4, NULL), false);
        cr_expect_not(warned_of("jump"));
    }
    expect_refusal(with_probe(problem_with(WALL, "cells=5"), 0.9, 0.4, "wall"), "not in or beside");
    expect_refusal(with_probe(problem_with(WALL, "cells=5"), 0.6, 0.4, "wal"), "no region 'wal'");
}

Test(probes, a_kink_is_no_jump) {
    solve_problem(
        with_probe(problem_with(WALL, "wall.contact_resistance=0 wall.beta=9"), 0.6, 0.4, NULL),
        false);
    cr_expect_not(warned_of("jump"));
}

Test(probes, on_a_hole_they_read_its_surface_and_in_it_they_are_refused) {
    for (int32_t k = 0; k < 5; k++) {
        const double x = rint(6e6 * cos(1.1 * k)) / 1e8, y = rint(6e6 * sin(1.1 * k)) / 1e8;
        solve_problem(with_probe(problem_with("tube", "element=q3 cells=28"), x, y, NULL), false);
        EXPECT_NEAR(reading(), 20 + 52.44842843 / (1.2 * M_PI), 1e-3);
    }
    expect_refusal(with_probe(problem_with("tube", "cells=8"), 0, 0.01, NULL),
                   "outside the domain");
}

Test(probes, on_an_insulated_sheet_they_are_warned_of) {
    for (int32_t cells = 31; cells <= 32; cells++) {
        solve_problem(with_probe(problem_with("sheet-pile", "cells=%dx4", cells), 0, -0.1, NULL),
                      false);
        cr_expect(warned_of("lies on sheet pile"));
        solve_problem(with_probe(problem_with("sheet-pile", "cells=%dx4", cells), 0, -0.7, NULL),
                      false);
        cr_expect_not(warned_of("lies on"));
        EXPECT_NEAR(reading(), 0.5, 0.02);
    }
}
