#include "base/parallel.h"

#include "base/memory.h"
#include "base/status.h"

#include <omp.h>
#include <sched.h>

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

static void step_off(int processor) {
    cpu_set_t allowed;
    if (sched_getcpu() != processor || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t others = allowed;
    CPU_CLR(processor, &others);
    if (sched_setaffinity(0, sizeof others, &others) == 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
}

void parallel_wake(void) {
    const int threads = omp_get_max_threads(), home = sched_getcpu();
    if (threads == 1 || threads > omp_get_num_procs() || home < 0 || omp_in_parallel() ||
        omp_get_proc_bind() != omp_proc_bind_false)
        return;
        /* With one thread too many, libgomp sleeps at this first barrier instead of spinning. */
#pragma omp parallel num_threads(threads + (threads == omp_get_num_procs()))
    if (omp_get_thread_num() > 0 && omp_get_thread_num() < threads)
        step_off(home);
}
