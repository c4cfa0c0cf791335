/* Failing each allocation in turn. The sanitizer run shows that none of the failures leaks. */
#include "support.h"

#include "failing_allocator.h"

CORE_SUITE(allocation);

typedef enum { SOLVING, HOMOGENIZING, MEASURING, CHECKING } task;

static void fail_each(const ife_problem *problem, task what) {
    for (int64_t failing = 1;; failing++) {
        ife_solution *s = NULL;
        ife_report *report = NULL;
        ife_error error;
        allocator_fail_at(failing);
        const ife_status status = what == CHECKING    ? ife_check(problem, &report, &error)
                                  : what == SOLVING   ? ife_solve(problem, &s, &error)
                                  : what == MEASURING ? ife_conductance(problem, &s, &error)
                                                      : ife_homogenize(problem, &s, &error);
        const bool failed = allocator_has_failed();
        allocator_fail_at(0);
        cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK, "allocation %ld: %s", (long)failing,
                     error.message);
        cr_assert_eq(!s && !report, failed);
        ife_solution_free(s);
        ife_report_free(report);
        if (!failed) {
            EXPECT_ABOVE((double)failing, 30);
            return;
        }
    }
}

Test(allocation, solving_with_every_kind_of_term) {
    fail_each(problem_with(SQUARE
                           "remove = 0.5, 1, 0.5, 1\n[background]\nbeta = 2 + x\nexact = x\n"
                           "[region a]\ncurve = levelset\nphi = x*y - 0.1\nbeta = 9\nexact = y\n"
                           "flux_jump = 1\n[region b]\ncurve = circle\nradius = 0.6\nbeta = 3\n"
                           "exact = y\ncontact_resistance = 1\n" EXACT_SIDES
                           "[boundary top]\nrobin = 1, 0\n",
                           "cells=4 element=rq1"),
              SOLVING);
    fail_each(problem_with("patch", "cells=3 px=0.9999 angle=0 scheme=incomplete"), SOLVING);
    fail_each(problem_with(SQUARE "[background]\nbeta = 1\nsource = exp(x) - sinh(1)\n", "cells=4"),
              SOLVING);
}

#define SURFACES                                                                                   \
    SQUARE                                                                                         \
    "refine = 0.2, 0.1, 2\n[background]\nbeta = 1\n[hole h]\ncurve = circle\n"                     \
    "center = -0.5, 0\nradius = 0.3\nfloating = 0\n[sheet s]\npoints = 0.2, 0.1, 0.7, 0.8\n"       \
    "[boundary top]\ndirichlet = x < 0.1\n[boundary left]\ndirichlet = 0\n"

Test(allocation, holes_sheets_and_refined_cells) {
    for (task what = SOLVING; what <= MEASURING; what++)
        fail_each(problem_with(SURFACES, "cells=2"), what);
}

Test(allocation, homogenizing_and_checking) {
    fail_each(problem_with("fibres", "cells=3 element=p1 fibre.beta=5+x"), HOMOGENIZING);
    fail_each(problem_with("patch", "cells=1 element=q1"), CHECKING);
}
