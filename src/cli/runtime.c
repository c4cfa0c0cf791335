#include "runtime.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *variable_find(const char *name) {
    const size_t length = strlen(name);
    for (char **entry = environ; entry && *entry; entry++)
        if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')
            return *entry + length + 1;
    return NULL;
}

/* A waiting thread of libgomp spins for milliseconds, and keeps the processor from the thread that
 * it waits for when another job runs too. This many turns last about as long as a sleep and a
 * waking. libgomp reads the count before main begins, and has no call to set it; so we answer its
 * question, unless the user has. */
char *getenv(const char *name) {
    static char spin_count[] = "2000";
    char *value = variable_find(name);
    if (!value && strcmp(name, "GOMP_SPINCOUNT") == 0 && !variable_find("OMP_WAIT_POLICY"))
        return spin_count;
    return value;
}

/* OpenBLAS maps 128 MB for each thread that these variables promise it, or else for each processor,
 * and we use none of them. */
ife_status runtime_context_new(ife_context **context, ife_error *error) {
    (void)omp_get_max_threads();                          /* OpenMP has now read its own settings */
    const char *users = variable_find("OMP_NUM_THREADS"); /* glibc keeps a value that is replaced */
    setenv("OPENBLAS_NUM_THREADS", "1", true);
    setenv("OMP_NUM_THREADS", "1", true);
    const ife_status status = ife_context_new(context, error);
    if (users)
        setenv("OMP_NUM_THREADS", users, true);
    else
        unsetenv("OMP_NUM_THREADS");
    return status;
}
