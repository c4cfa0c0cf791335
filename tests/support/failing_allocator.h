/* Makes one of our own allocations fail. Link with --wrap for malloc, calloc and realloc. */
#ifndef TESTS_FAILING_ALLOCATOR_H
#define TESTS_FAILING_ALLOCATOR_H

#include <stdbool.h>
#include <stdint.h>

/* Counting from 1, from now; 0 lets all succeed. */
void allocator_fail_at(int64_t allocation);
/* Whether that allocation has been reached. */
bool allocator_has_failed(void);

#endif
