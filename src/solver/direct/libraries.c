#include "solver/direct/libraries.h"

#include "base/blas.h"
#include "base/status.h"

#include <dlfcn.h>
#include <pthread.h>

#define TEXT_OF(token) #token
#define LIBRARY(name, version) "lib" name ".so." TEXT_OF(version)

struct cholmod_routines cholmod;
struct umfpack_routines umfpack;

/* Fortran takes everything by address, and then the length of each string. */
typedef const int32_t *integer;
typedef const double *real;
typedef const char *letter;
typedef void triangle_routine(letter, letter, letter, letter, integer, integer, real, real, integer,
                              double *, integer, size_t, size_t, size_t, size_t);
static struct {
    void (*dpotrf_)(letter, integer, double *, integer, int32_t *, size_t);
    void (*dgetrf_)(integer, integer, double *, integer, int32_t *, int32_t *);
    void (*dgemm_)(letter, letter, integer, integer, integer, real, real, integer, real, integer,
                   real, double *, integer, size_t, size_t);
    void (*dsyrk_)(letter, letter, integer, integer, real, real, integer, real, double *, integer,
                   size_t, size_t);
    triangle_routine *dtrsm_, *dtrmm_;
} lapack;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* held only under a lease */
static bool has_lapack, has_suitesparse;

/* From a library, or without one from BLAS and LAPACK. Notes a name that is not there. */
static void *routine_find(void *library, const char *name, const char **missing) {
    void *routine = library ? dlsym(library, name) : blas_symbol(name);
    if (!routine)
        *missing = name;
    return routine;
}

#define FIND(pointer, library, name)                                                               \
    (pointer) = (__typeof__(pointer))routine_find(library, name, &missing);
#define LAPACK_FIND(name) FIND(lapack.name, NULL, #name)
#define CHOLMOD_FIND(name) FIND(cholmod.name, cholmod_library, "cholmod_l_" #name)
#define UMFPACK_FIND(name) FIND(umfpack.name, umfpack_library, "umfpack_dl_" #name)
#define LAPACK_ROUTINES(X) X(dpotrf_) X(dgetrf_) X(dgemm_) X(dsyrk_) X(dtrsm_) X(dtrmm_)

static ife_status routines_find(bool sparse, ife_error *error) {
    const char *missing = NULL;
    if (!has_lapack) {
        LAPACK_ROUTINES(LAPACK_FIND)
        has_lapack = !missing;
    }
    if (sparse && !has_suitesparse) {
        void *cholmod_library = dlopen(LIBRARY("cholmod", CHOLMOD_MAIN_VERSION), RTLD_LAZY);
        void *umfpack_library =
            cholmod_library ? dlopen(LIBRARY("umfpack", UMFPACK_MAIN_VERSION), RTLD_LAZY) : NULL;
        if (!umfpack_library)
            return FAIL(error, IFE_TOO_LARGE, "cannot load SuiteSparse: %s", dlerror());
        CHOLMOD_ROUTINES(CHOLMOD_FIND)
        UMFPACK_ROUTINES(UMFPACK_FIND)
        has_suitesparse = !missing;
    }
    return missing ? FAIL(error, IFE_TOO_LARGE, "the system's libraries lack %s", missing) : IFE_OK;
}

ife_status libraries_lease(bool sparse, int32_t wanted, int32_t *granted, ife_error *error) {
    TRY(blas_lease(wanted, granted, error));
    pthread_mutex_lock(&lock);
    const ife_status status = routines_find(sparse, error);
    pthread_mutex_unlock(&lock);
    if (status != IFE_OK)
        blas_return(*granted);
    return status;
}

static const double ZERO = 0, ONE = 1, MINUS_ONE = -1;

bool lapack_cholesky(dense_view a) {
    int32_t info = 0;
    lapack.dpotrf_("L", &a.rows, a.at, &a.stride, &info, 1);
    return info == 0;
}

bool lapack_lu(dense_view a, int32_t *swaps) {
    int32_t info = 0;
    lapack.dgetrf_(&a.rows, &a.columns, a.at, &a.stride, swaps, &info);
    return info == 0;
}

void lapack_negated_product(dense_view a, dense_view b, const char *b_form, dense_view c) {
    lapack.dgemm_("N", b_form, &c.rows, &c.columns, &a.columns, &MINUS_ONE, a.at, &a.stride, b.at,
                  &b.stride, &ZERO, c.at, &c.stride, 1, 1);
}

void lapack_square(double sign, dense_view a, dense_view c) {
    lapack.dsyrk_("L", "N", &a.rows, &a.columns, &sign, a.at, &a.stride, &ZERO, c.at, &c.stride, 1,
                  1);
}

void lapack_triangle_solve(const char form[4], dense_view t, dense_view b) {
    lapack.dtrsm_(&form[0], &form[1], &form[2], &form[3], &b.rows, &b.columns, &ONE, t.at,
                  &t.stride, b.at, &b.stride, 1, 1, 1, 1);
}

void lapack_triangle_multiply(const char form[4], dense_view t, dense_view b) {
    lapack.dtrmm_(&form[0], &form[1], &form[2], &form[3], &b.rows, &b.columns, &ONE, t.at,
                  &t.stride, b.at, &b.stride, 1, 1, 1, 1);
}
