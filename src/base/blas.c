#include "base/blas.h"

#include "base/memory.h"
#include "base/status.h"

#include <dlfcn.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <unistd.h>

/* One buffer of OpenBLAS 0.3 on x86-64, rounded up; and the code of all the libraries. */
static const double BUFFER_BYTES = 130 << 20, CODE_BYTES = 64 << 20;
/* Its table has 128 buffers or more in the distributions' builds, of which its own threads may hold
 * half. A buffer beyond the first is mapped only while there is room for SPARE_BUFFERS. */
enum { MOST_CALLERS = 64, SPARE_BUFFERS = 4 };
enum { OPENBLAS_PTHREADS = 1, OPENBLAS_OPENMP = 2 }; /* from openblas_get_parallel */

typedef struct {
    int (*get_threads)(void), (*get_levels)(void);
    void (*set_threads)(int), (*set_levels)(int);
} openmp_runtime;

/* Written once, under the lock, before any lease. */
static void *handles[2];
static openmp_runtime runtimes[2];
static struct {
    int (*get_parallel)(void), (*get_threads)(void), (*end_threads)(void);
    void (*set_threads)(int);
    void *(*take_buffer)(int);
    void (*give_buffer)(void *);
} openblas; /* all NULL under another BLAS */

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t returned = PTHREAD_COND_INITIALIZER;
static struct {
    bool loaded;
    int32_t callers;   /* under leases */
    int32_t buffers;   /* known to be mapped, and there for those callers */
    int32_t draining;  /* threads that wait for every lease to end */
    int hosts_threads; /* OpenBLAS's count before the first of the present leases */
} shared;

void *blas_symbol(const char *name) {
    void *symbol = dlsym(handles[0], name);
    return symbol ? symbol : dlsym(handles[1], name);
}

#define FIND(pointer, name) ((pointer) = (__typeof__(pointer))blas_symbol(name))

static void leases_drain(void) {
    shared.draining++;
    while (shared.callers > 0)
        pthread_cond_wait(&returned, &lock);
    shared.draining--;
    pthread_cond_broadcast(&returned);
}

/* A child process must not inherit a lock or a buffer that another thread holds. */
static void fork_prepare(void) {
    pthread_mutex_lock(&lock);
    leases_drain();
}

static void fork_parent(void) {
    pthread_mutex_unlock(&lock);
}

static void fork_child(void) {
    shared.draining = 0;
    pthread_cond_init(&returned, NULL);
    pthread_mutex_unlock(&lock);
}

static double environment_count(const char *name) {
    const char *text = getenv(name);
    const long count = text ? strtol(text, NULL, 10) : 0;
    return count > 0 ? (double)count : INFINITY;
}

/* The most that any build of OpenBLAS maps as it is loaded. The one for OpenMP reads only
 * OMP_NUM_THREADS; the one for POSIX threads prefers OPENBLAS_NUM_THREADS. */
static double loading_bytes(void) {
    const double own = environment_count("OPENBLAS_NUM_THREADS");
    const double asked = fmax(environment_count("OMP_NUM_THREADS"), isinf(own) ? 1 : own);
    const double threads = fmin(asked, (double)sysconf(_SC_NPROCESSORS_CONF));
    return CODE_BYTES + threads * BUFFER_BYTES + (threads - 1) * (double)memory_thread_stack();
}

static ife_status no_room(double needed, double room, ife_error *error) {
    if (room >= needed)
        return FAIL(
            error, IFE_TOO_LARGE,
            "the BLAS library may map %.0f MB for its threads, and the limit on address "
            "space leaves %.0f MB; set OMP_NUM_THREADS=1, or raise it (ulimit -v, ulimit -d)",
            loading_bytes() / 1e6, room / 1e6);
    return FAIL(error, IFE_TOO_LARGE,
                "the BLAS library needs %.0f MB, and the limit on address space leaves %.0f MB; "
                "raise it (ulimit -v, ulimit -d)",
                needed / 1e6, room / 1e6);
}

static void symbols_find(void) {
    FIND(openblas.get_parallel, "openblas_get_parallel");
    FIND(openblas.get_threads, "openblas_get_num_threads");
    FIND(openblas.set_threads, "openblas_set_num_threads");
    FIND(openblas.end_threads, "blas_thread_shutdown_");
    FIND(openblas.take_buffer, "blas_memory_alloc");
    FIND(openblas.give_buffer, "blas_memory_free");
    runtimes[0] = (openmp_runtime){.get_threads = omp_get_max_threads,
                                   .get_levels = omp_get_max_active_levels,
                                   .set_threads = omp_set_num_threads,
                                   .set_levels = omp_set_max_active_levels};
    runtimes[1] = runtimes[0];
#ifdef KMP_VERSION_MAJOR
    /* Ours is LLVM's. Where the host has loaded us privately, the libraries still bind to GCC's. */
    void *gomp = dlopen("libgomp.so.1", RTLD_LAZY);
    if (!gomp)
        return;
    runtimes[1] =
        (openmp_runtime){.get_threads = (int (*)(void))dlsym(gomp, "omp_get_max_threads"),
                         .get_levels = (int (*)(void))dlsym(gomp, "omp_get_max_active_levels"),
                         .set_threads = (void (*)(int))dlsym(gomp, "omp_set_num_threads"),
                         .set_levels = (void (*)(int))dlsym(gomp, "omp_set_max_active_levels")};
#endif
}

static bool openblas_is(int build) {
    return openblas.get_parallel && openblas.get_parallel() == build;
}

static ife_status libraries_open(ife_error *error) {
    if (shared.loaded)
        return IFE_OK;
    const bool hosts = dlopen("libopenblas.so.0", RTLD_LAZY | RTLD_NOLOAD) != NULL;
    const double room = memory_address_space();
    if (!hosts && room < loading_bytes())
        return no_room(CODE_BYTES + BUFFER_BYTES, room, error);
    static const char *const names[] = {"libblas.so.3", "liblapack.so.3"};
    for (int k = 0; k < 2; k++) {
        handles[k] = dlopen(names[k], RTLD_LAZY);
        if (!handles[k])
            return FAIL(error, IFE_TOO_LARGE, "cannot load %s: %s", names[k], dlerror());
    }
    symbols_find();
    /* Nobody uses its threads yet, so their buffers can serve our callers. It takes them again
     * when it needs them, as it does after a fork. */
    if (!hosts && isfinite(room) && openblas_is(OPENBLAS_OPENMP) && openblas.end_threads) {
        shared.buffers = openblas.get_threads();
        openblas.end_threads();
    }
    /* After OpenBLAS's own handler, so that ours runs before it. */
    pthread_atfork(fork_prepare, fork_parent, fork_child);
    shared.loaded = true;
    return IFE_OK;
}

ife_status blas_load(ife_error *error) {
    pthread_mutex_lock(&lock);
    const ife_status status = libraries_open(error);
    pthread_mutex_unlock(&lock);
    return status;
}

static bool buffer_fits(int32_t index) {
    return index < shared.buffers ||
           memory_address_space() >= (index == 0 ? 1 : SPARE_BUFFERS) * BUFFER_BYTES;
}

/* Has OpenBLAS map up to `count` buffers now, while there is room. It keeps them for good. */
static void buffers_map(int32_t count) {
    if (count <= shared.buffers || !buffer_fits(shared.buffers))
        return;
    leases_drain();
    void *taken[MOST_CALLERS];
    int32_t held = 0;
    for (; held < count && buffer_fits(held); held++)
        taken[held] = openblas.take_buffer(0);
    for (int32_t k = 0; k < held; k++)
        openblas.give_buffer(taken[k]);
    if (held > shared.buffers)
        shared.buffers = held;
}

static int32_t least(int32_t a, int32_t b) {
    return a < b ? a : b;
}

static ife_status lease_take(int32_t wanted, int32_t *granted, ife_error *error) {
    TRY(libraries_open(error));
    int32_t most = MOST_CALLERS;
    if (openblas.take_buffer && openblas.give_buffer && isfinite(memory_address_space())) {
        buffers_map(least(shared.callers + wanted, MOST_CALLERS));
        most = least(shared.buffers, MOST_CALLERS);
    }
    if (most == 0)
        return no_room(BUFFER_BYTES, memory_address_space(), error);
    while (shared.draining > 0 || shared.callers >= most)
        pthread_cond_wait(&returned, &lock);
    /* This build has one count for the whole process, and ignores OpenMP's. */
    if (shared.callers == 0 && openblas_is(OPENBLAS_PTHREADS)) {
        shared.hosts_threads = openblas.get_threads();
        if (shared.hosts_threads > 1)
            openblas.set_threads(1);
    }
    *granted = least(wanted, most - shared.callers);
    shared.callers += *granted;
    return IFE_OK;
}

ife_status blas_lease(int32_t wanted, int32_t *granted, ife_error *error) {
    pthread_mutex_lock(&lock);
    const ife_status status = lease_take(wanted, granted, error);
    pthread_mutex_unlock(&lock);
    return status;
}

void blas_return(int32_t granted) {
    pthread_mutex_lock(&lock);
    shared.callers -= granted;
    if (shared.callers == 0 && shared.hosts_threads > 1)
        openblas.set_threads(shared.hosts_threads);
    pthread_cond_broadcast(&returned);
    pthread_mutex_unlock(&lock);
}

/* OpenBLAS for OpenMP follows the thread count. CHOLMOD has its own count compiled in, and is held
 * back only by the limit on nesting. */
blas_settings blas_confine(void) {
    blas_settings callers;
    for (int k = 0; k < 2; k++) {
        callers.threads[k] = runtimes[k].get_threads();
        callers.levels[k] = runtimes[k].get_levels();
        runtimes[k].set_threads(1);
        runtimes[k].set_levels(0);
    }
    return callers;
}

void blas_unconfine(blas_settings callers) {
    for (int k = 1; k >= 0; k--) {
        runtimes[k].set_threads(callers.threads[k]);
        runtimes[k].set_levels(callers.levels[k]);
    }
}
