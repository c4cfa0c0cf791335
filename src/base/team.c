#include "base/team.h"

#include "base/cgroup.h"
#include "base/memory.h"

#include <ctype.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>

/* glibc reserves this much address space for the heap of each thread that allocates. */
static const double THREAD_HEAP_BYTES = 64 << 20;
/* Of a limited address space, the threads may take this share. The rest is for the solve. */
static const double THREADS_SHARE = 0.25;
enum { MOST_THREADS = 1024 };

/* The size of the calling thread's last team, whose threads OpenMP keeps waiting. */
static _Thread_local int started = 1;

/* libgomp would wait in a child process for threads that only the parent has, so they are ended
 * before a fork. LLVM's runtime sees to this itself. */
static void fork_prepare(void) {
#ifndef KMP_VERSION_MAJOR
    omp_pause_resource(omp_pause_soft, omp_get_initial_device());
#endif
    started = 1;
}

__attribute__((constructor)) static void forks_watch(void) {
    pthread_atfork(fork_prepare, NULL, NULL);
}

static double processor_quota;

static void quota_read(void) {
    processor_quota = ceil(cgroup_processors(""));
}

/* A count that the user or the host has chosen stands. One thread a processor does not, where a
 * quota would stop them all for a part of every period. */
static int default_count(void) {
    const int count = omp_get_max_threads();
    if (count == 1 || count != omp_get_num_procs() || getenv("OMP_NUM_THREADS"))
        return count;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, quota_read);
    return (int)fmin(count, processor_quota);
}

/* Of an OpenMP thread. OMP_STACKSIZE is a number and one of B, K, M and G; K is the default. */
static size_t stack_bytes(void) {
    const char *text = getenv("OMP_STACKSIZE");
    if (!text)
        text = getenv("GOMP_STACKSIZE");
    char *unit = NULL;
    const size_t number = text ? strtoull(text, &unit, 10) : 0;
    if (number == 0)
        return memory_thread_stack();
    static const char units[] = "BKMG";
    unit += strspn(unit, " \t");
    const char *found = *unit ? strchr(units, toupper((unsigned char)*unit)) : NULL;
    return number << 10 * (found ? found - units : 1);
}

static void *gate_wait(void *gate) {
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* How many of `wanted` more threads the system lets this process have at once. OpenMP ends the
 * process when it cannot start one, so they are tried here first. */
static int threads_try(int wanted, size_t stack) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return 0;
    (void)pthread_attr_setstacksize(&attributes, stack); /* OpenMP too ignores a bad size */
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    pthread_t threads[MOST_THREADS];
    int count = 0;
    pthread_mutex_lock(&gate);
    while (count < wanted && pthread_create(&threads[count], &attributes, gate_wait, &gate) == 0)
        count++;
    pthread_mutex_unlock(&gate);
    for (int k = 0; k < count; k++)
        pthread_join(threads[k], NULL);
    pthread_attr_destroy(&attributes);
    return count;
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

/* Some kernels start a thread beside its parent, and the two then spin at each other's barriers
 * for tens of milliseconds. So the threads move away from the caller's processor. With a `spare`
 * thread, more than there are processors, libgomp sleeps at this barrier instead of spinning. */
static void threads_start(int count, bool spare) {
    const int home = sched_getcpu();
    const bool spread =
        count <= omp_get_num_procs() && home >= 0 && omp_get_proc_bind() == omp_proc_bind_false;
#pragma omp parallel num_threads(count + (spare && count == omp_get_num_procs()))
    if (omp_get_thread_num() > 0 && omp_get_thread_num() < count) {
        if (spread)
            step_off(home);
        memory_warm();
    }
}

/* Brings the team up to `count` threads, or as near as the limits on memory and processes let it.
 * Returns its size. */
static int team_grow(int count) {
    const size_t stack = stack_bytes();
    const double room = THREADS_SHARE * memory_address_space();
    const int missing = (int)fmin(count - started, room / ((double)stack + THREAD_HEAP_BYTES));
    if (missing <= 0)
        return started;
    const int granted = threads_try(missing + 1, stack);
    /* At the limit, half is left for the host, and for trial threads that are still ending. */
    const bool spare = granted > missing;
    count = started + (spare ? missing : granted / 2);
    threads_start(count, spare);
    return count;
}

team_settings team_enter(int32_t threads) {
    const team_settings callers = {.threads = omp_get_max_threads(), .dynamic = omp_get_dynamic()};
    int count = threads > 0 ? threads : default_count();
    count = (int)fmin(count, fmin(omp_get_thread_limit(), MOST_THREADS));
    if (omp_get_active_level() >= omp_get_max_active_levels())
        count = 1;
    memory_warm();
    if (threads > 0)
        omp_set_dynamic(false);
    if (count > started)
        count = team_grow(count);
    else if (count > 1)
        threads_start(count, false);
    if (count > 1)
        started = count;
    omp_set_num_threads(count);
    return callers;
}

void team_leave(team_settings callers) {
    omp_set_num_threads(callers.threads);
    omp_set_dynamic(callers.dynamic);
}
