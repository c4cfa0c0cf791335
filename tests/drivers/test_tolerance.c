/* The iterative solver's tolerance buys what it says, and no more is paid for. */
#include "support.h"

CORE_SUITE(tolerance);

#define GRADED                                                                                     \
    UNIT_SQUARE "[background]\nbeta = 1 + x*y\nsource = 3\n" LEFT_TO_RIGHT "[method]\ntolerance "  \
                "= "

Test(tolerance, a_looser_one_takes_fewer_iterations_and_is_still_met) {
    SOLVE(GRADED "1e-12\n", "cells=128 solver=multigrid");
    const double u = value_at(0.3, 0.6), iterations = got(IFE_ITERATIONS);
    SOLVE(GRADED "1e-4\n", "cells=128 solver=multigrid");
    EXPECT_NEAR(value_at(0.3, 0.6), u, 1e-4);
    EXPECT_BELOW(got(IFE_ITERATIONS), 0.7 * iterations);
}
