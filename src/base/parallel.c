#include "base/parallel.h"

#include "base/memory.h"
#include "base/status.h"

#include <omp.h>

enum { CACHE_LINE = 64, CHUNKS_A_THREAD = 32 };

ife_status parallel_run(parallel_loop loop, ife_error *error) {
    const int32_t threads = loop.count > 1 ? omp_get_max_threads() : 1;
    const size_t stride = (loop.scratch_size / CACHE_LINE + 2) * CACHE_LINE;
    char *scratch = memory_new(threads, stride);
    if (!scratch)
        return FAIL_MEMORY(error);
    loop_failure failure = LOOP_FAILURE_NONE;
#pragma omp parallel num_threads(threads)
    {
        void *mine = scratch + stride * (size_t)omp_get_thread_num();
        ife_error why;
#pragma omp for schedule(dynamic, 1 + loop.count / (CHUNKS_A_THREAD * threads)) nowait
        for (int64_t index = 0; index < loop.count; index++)
            if (!loop_failed_before(&failure, index))
                loop_record(&failure, index, loop.body(loop.user, mine, index, &why), &why);
    }
    for (int32_t thread = 0; loop.finish && thread < threads; thread++)
        loop.finish(loop.user, scratch + stride * (size_t)thread);
    free(scratch);
    return loop_status(&failure, error);
}
