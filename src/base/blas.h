/* The system's BLAS and LAPACK, each call on one thread, and kept from hanging the process.
 *
 * OpenBLAS maps a large buffer for each of its threads as it is loaded, and one for each caller,
 * and retries for ever when a mapping fails. So it is not linked, but loaded once there is known to
 * be room, and its callers take leases on its buffers. The state is the process's, as is theirs. */
#ifndef BASE_BLAS_H
#define BASE_BLAS_H

#include <ife/types.h>

/* Loads the libraries unless that has been done. They are never unloaded. */
ife_status blas_load(ife_error *error);
/* A routine by its linker's name, or NULL. They must have been loaded. */
void *blas_symbol(const char *name);

/* Loads them, and lets from 1 to `wanted` threads call them until blas_return(*granted). May wait
 * for other leases to end, so a thread must not take two. */
ife_status blas_lease(int32_t wanted, int32_t *granted, ife_error *error);
void blas_return(int32_t granted);

/* The settings of our OpenMP runtime and of the libraries', which may be another. */
typedef struct {
    int threads[2], levels[2];
} blas_settings;

/* Under a lease: keeps what this thread calls, SuiteSparse included, on this thread, until
 * blas_unconfine is given the result. */
blas_settings blas_confine(void);
void blas_unconfine(blas_settings callers);

#endif
