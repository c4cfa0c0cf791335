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
    if (omp_in_parallel()) {
        task(argument);
        return;
    }
    const int allowed = omp_get_max_threads();
    const int threads = flops > 2e9 ? allowed : 1;
    /* OpenBLAS follows the thread count. CHOLMOD has its own compiled in, and obeys only a limit.
     */
    omp_set_num_threads(threads);
#pragma omp teams num_teams(1) thread_limit(threads)
    task(argument);
    omp_set_num_threads(allowed);
}
