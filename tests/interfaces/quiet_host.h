/* A host for calling the outline code directly. It keeps the latest refusal. */
#ifndef TESTS_INTERFACES_QUIET_HOST_H
#define TESTS_INTERFACES_QUIET_HOST_H

#include "base/memory.h"
#include "base/text.h"

#include <ife/plugin.h>

typedef struct {
    ife_host host;
    arena pool; /* the caller frees it */
    char message[1024];
} quiet_host;

static inline void *quiet_allocate(ife_host *host, size_t count, size_t size) {
    return arena_new(&((quiet_host *)host)->pool, (int64_t)count, size);
}

__attribute__((format(printf, 3, 4))) static inline ife_status
quiet_refuse(ife_host *host, const char *parameter, const char *format, ...) {
    (void)parameter;
    quiet_host *quiet = (quiet_host *)host;
    va_list arguments;
    va_start(arguments, format);
    text_vformat(quiet->message, sizeof quiet->message, format, arguments);
    va_end(arguments);
    return IFE_BAD_INPUT;
}

static inline void quiet_warn(ife_host *host, const char *parameter, const char *format, ...) {
    (void)host;
    (void)parameter;
    (void)format;
}

#define QUIET_HOST                                                                                 \
    ((quiet_host){.host = {.allocate = quiet_allocate, .refuse = quiet_refuse, .warn = quiet_warn}})

#endif
