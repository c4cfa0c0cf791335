/* Behaves as OpenBLAS's build for POSIX threads does: one count for the process, whatever OpenMP's.
 * It notes the count at each call of dsyrk, passes the call on, and reports when the process ends.
 */
#include <dlfcn.h>
#include <stdio.h>

int openblas_get_parallel(void);
int openblas_get_num_threads(void);
void openblas_set_num_threads(int count);
int openblas_get_num_procs(void);
typedef void syrk_routine(const char *, const char *, const int *, const int *, const double *,
                          const double *, const int *, const double *, double *, const int *);
syrk_routine dsyrk_;

static int threads = 4, serial_calls, threaded_calls;

int openblas_get_parallel(void) {
    return openblas_get_num_procs() > 0; /* 1; the call keeps the real library linked */
}

int openblas_get_num_threads(void) {
    return threads;
}

void openblas_set_num_threads(int count) {
    threads = count;
}

void dsyrk_(const char *triangle, const char *form, const int *n, const int *k, const double *alpha,
            const double *a, const int *a_stride, const double *beta, double *c,
            const int *c_stride) {
    __atomic_add_fetch(threads == 1 ? &serial_calls : &threaded_calls, 1, __ATOMIC_RELAXED);
    syrk_routine *real = (syrk_routine *)dlsym(dlopen("libopenblas.so.0", RTLD_LAZY), "dsyrk_");
    real(triangle, form, n, k, alpha, a, a_stride, beta, c, c_stride);
}

__attribute__((destructor)) static void report(void) {
    fprintf(stderr, "%d calls on one thread, %d on more; %d threads are left\n", serial_calls,
            threaded_calls, threads);
}
