#include "solver/direct/factor.h"

#include "base/memory.h"
#include "base/status.h"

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
