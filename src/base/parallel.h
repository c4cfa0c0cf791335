/* A parallel loop whose iterations may fail, and may keep scratch space per thread. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <ife/types.h>

typedef struct {
    int64_t count;
    void *user;
    ife_status (*body)(void *user, void *scratch, int64_t index, ife_error *error);
    size_t scratch_size; /* each thread's arrives zeroed */
    /* Called on each thread's scratch after the loop, failed or not, one at a time. Optional. */
    void (*finish)(void *user, void *scratch);
} parallel_loop;

/* Returns the failure of the lowest index, so that it does not depend on the thread count. */
ife_status parallel_run(parallel_loop loop, ife_error *error);

#endif
