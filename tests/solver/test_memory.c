/* Each allocation of a solve fails in turn. The sanitizer run finds any leak. */
#include "failing_allocator.h"
#include "fixture.h"

#include <criterion/criterion.h>

TestSuite(memory, .timeout = 120);

Test(memory, every_failed_allocation_is_reported) {
    static const solver_id kinds[] = {SOLVER_CHOLMOD, SOLVER_UMFPACK, SOLVER_MULTIGRID};
    /* The disc and its surroundings are two islands, and the collar has two segments. */
    fixture f = fixture_new((fixture_shape){.nx = 100,
                                            .ny = 80,
                                            .ends = {ENDS_INSULATED, ENDS_INSULATED},
                                            .contrast = 100,
                                            .graded = true,
                                            .pin = 1});
    for (int k = 0; k < 3; k++) {
        int64_t failures = 0;
        for (;; failures++) {
            allocator_fail_at(failures + 1);
            const ife_status status = fixture_solve(&f, kinds[k]);
            const bool failed = allocator_has_failed();
            allocator_fail_at(0);
            cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK);
            if (!failed)
                break;
        }
        cr_expect_gt(failures, kinds[k] == SOLVER_MULTIGRID ? 150 : 10);
    }
    fixture_free(&f);
}
