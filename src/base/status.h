/* Failing with a message, and passing failure up. */
#ifndef BASE_STATUS_H
#define BASE_STATUS_H

#include <ife/types.h>

/* Writes the message, in the "C" locale, unless `error` is NULL. */
void error_write(ife_error *error, ife_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Macros, so that static analysis sees which status comes back. */
#define FAIL(error, status, ...) (error_write((error), (status), __VA_ARGS__), (status))
#define FAIL_MEMORY(error) FAIL((error), IFE_NO_MEMORY, "out of memory")

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const ife_status try_status = (call);                                                      \
        if (try_status != IFE_OK)                                                                  \
            return try_status;                                                                     \
    } while (0)

/* The failure of a parallel loop: that of its lowest index, whatever the thread count. */
typedef struct {
    int64_t index;
    ife_error error;
} loop_failure;

/* Whether an earlier index has failed, so that this one need not run. */
bool loop_failed_before(const loop_failure *failure, int64_t index);
/* Does nothing when the status is IFE_OK. */
void loop_record(loop_failure *failure, int64_t index, ife_status status, const ife_error *error);
ife_status loop_status(const loop_failure *failure, ife_error *error);

#define LOOP_FAILURE_NONE ((loop_failure){.index = INT64_MAX})

#endif
