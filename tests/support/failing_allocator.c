#include "failing_allocator.h"

#include <stddef.h>

static int64_t allocations_left;

void allocator_fail_at(int64_t allocation) {
    allocations_left = allocation;
}

bool allocator_has_failed(void) {
    return allocations_left <= 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
#define WRAP(name, parameters, arguments)                                                          \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters;                                                                \
    void *__wrap_##name parameters {                                                               \
        return __atomic_sub_fetch(&allocations_left, 1, __ATOMIC_RELAXED)                          \
                   ? __real_##name arguments                                                       \
                   : NULL;                                                                         \
    }
WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *block, size_t size), (block, size))
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
