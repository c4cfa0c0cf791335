#include "solver/direct/factor.h"

#include "base/memory.h"
#include "base/status.h"

#include <omp.h>

ife_status factor_check_memory(double bytes, ife_error *error) {
    /* Asking the system takes longer than a small factorisation. */
    if (bytes < 32e6)
        return IFE_OK;
    const double available = memory_available();
    if (bytes <= available)
        return IFE_OK;
    return FAIL(
        error, IFE_TOO_LARGE,
        "factorising the matrix needs %.3g GB of memory, and %.3g GB is available; use fewer cells",
        bytes / 1e9, available / 1e9);
}

void factor_run(void (*task)(void *), void *argument, double flops) {
    (void)flops;
    const int threads = omp_get_max_threads(), levels = omp_get_max_active_levels();
    /* OpenBLAS follows the thread count. CHOLMOD has its own compiled in. */
    omp_set_num_threads(1);
    omp_set_max_active_levels(0);
    task(argument);
    omp_set_max_active_levels(levels);
    omp_set_num_threads(threads);
}
