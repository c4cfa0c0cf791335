#include "base/status.h"

#include "base/text.h"

#include <ife/ife.h>

const char *ife_version(void) {
    return IFE_VERSION;
}

const char *ife_status_text(ife_status status) {
    static const char *const texts[] = {
        [IFE_OK] = "success",
        [IFE_BAD_INPUT] = "bad input",
        [IFE_BAD_PLUGIN] = "bad plugin",
        [IFE_TOO_LARGE] = "too large for this machine's memory",
        [IFE_NO_MEMORY] = "out of memory",
        [IFE_FAILED] = "the computation failed",
        [IFE_WRITE_FAILED] = "an output could not be written",
    };
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}

void error_write(ife_error *error, ife_status status, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    text_vformat(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
}

bool loop_failed_before(const loop_failure *failure, int64_t index) {
    return __atomic_load_n(&failure->index, __ATOMIC_RELAXED) < index;
}

void loop_record(loop_failure *failure, int64_t index, ife_status status, const ife_error *error) {
    if (status == IFE_OK)
        return;
#pragma omp critical(ife_loop_record)
    if (index < failure->index) {
        failure->error = *error;
        failure->error.status = status;
        __atomic_store_n(&failure->index, index, __ATOMIC_RELAXED);
    }
}

ife_status loop_status(const loop_failure *failure, ife_error *error) {
    if (failure->index == INT64_MAX)
        return IFE_OK;
    if (error)
        *error = failure->error;
    return failure->error.status;
}
