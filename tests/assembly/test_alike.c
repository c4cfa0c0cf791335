/* A constant beta takes short cuts: moments in place of quadrature, and one block for all the
 * leaves and faces that are alike. A formula for the same beta takes none of them. */
#include "support.h"

CORE_SUITE(alike);

/* Leaves at several levels in two materials, beside an interface and three kinds of side. Each %s
 * is added to a beta. */
#define LEAVES                                                                                     \
    "[domain]\nx = -1, 1.5\ny = -1, 1\ncells = 5\n"                                                \
    "refine = -1, -1, 5\nrefine = 0.1, 0.05, 6\nrefine = 0.45, 0.3, 3\nrefine = 1.5, 0.7, 4\n"     \
    "[background]\nbeta = 2%s, 0.5, 1\nsource = 1 + x*y\n"                                         \
    "[region core]\ncurve = circle\ncenter = 0.03, 0.01\nradius = 0.53\nbeta = 30%s\n"             \
    "[boundary left]\ndirichlet = y\n[boundary right]\ndirichlet = 1\n"                            \
    "[boundary top]\nneumann = x\n"

static const char *const names[] = {"p1", "rq1", "q1-robust", "q3", "q6"};
static const ife_quantity results[] = {IFE_ENERGY, IFE_FLUX_LEFT, IFE_FLUX_RIGHT};

static void solve_leaves(const char *added, const char *element, int32_t threads, double *values) {
    SOLVE(source_from(LEAVES, added, added), "element=%s threads=%d solver=cholmod", element,
          threads);
    EXPECT_ABOVE(got(IFE_LEAVES), 50);
    for (int32_t k = 0; k < COUNT(results); k++)
        values[k] = got(results[k]);
}

Test(alike, a_constant_beta_gives_what_its_formula_does) {
    for (int32_t e = 0; e < COUNT(names); e++) {
        double constant[COUNT(results)], formula[COUNT(results)];
        solve_leaves("", names[e], 1, constant);
        solve_leaves(" + 1e-30*x", names[e], 1, formula);
        for (int32_t k = 0; k < COUNT(results); k++)
            EXPECT_NEAR(constant[k] / formula[k], 1, 1e-10);
    }
}

Test(alike, no_bit_depends_on_which_thread_met_a_cell_first) {
    for (int32_t e = 0; e < COUNT(names); e++) {
        double one[COUNT(results)], several[COUNT(results)];
        solve_leaves("", names[e], 1, one);
        solve_leaves("", names[e], 5, several);
        for (int32_t k = 0; k < COUNT(results); k++)
            EXPECT_NEAR(several[k], one[k], 0);
    }
}
