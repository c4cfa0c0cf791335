/* Each allocation of a solve fails in turn. The sanitizer run finds any leak. */
#include "fixture.h"

#include <criterion/criterion.h>

TestSuite(memory, .timeout = 120);

static int64_t countdown; /* the allocation that brings it to 0 fails */

static bool allocation_fails(void) {
    return __atomic_sub_fetch(&countdown, 1, __ATOMIC_RELAXED) == 0;
}

/* The linker's --wrap sets these names. */
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

void *failing_calloc(size_t count, size_t size) {
    return allocation_fails() ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size) {
    return allocation_fails() ? NULL : real_realloc(memory, size);
}

Test(memory, every_failed_allocation_is_reported) {
    static const solver_id kinds[] = {SOLVER_CHOLMOD, SOLVER_UMFPACK, SOLVER_MULTIGRID};
    /* The disc and its surroundings are two islands. */
    fixture f = fixture_new((fixture_shape){.nx = 44,
                                            .ny = 44,
                                            .ends = {ENDS_INSULATED, ENDS_INSULATED},
                                            .contrast = 100,
                                            .graded = true,
                                            .pin = 1});
    for (int k = 0; k < 3; k++) {
        int64_t failures = 0;
        for (;; failures++) {
            countdown = failures + 1;
            const ife_status status = fixture_solve(&f, kinds[k]);
            const bool failed = countdown <= 0;
            countdown = 0;
            cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK);
            if (!failed)
                break;
        }
        cr_expect_gt(failures, kinds[k] == SOLVER_MULTIGRID ? 60 : 10);
    }
    fixture_free(&f);
}
