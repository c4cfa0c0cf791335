/* The routines of SuiteSparse, BLAS and LAPACK that we call. They are found when first needed,
 * since linking to SuiteSparse would load the BLAS before base/blas.h has seen to its room. */
#ifndef SOLVER_DIRECT_LIBRARIES_H
#define SOLVER_DIRECT_LIBRARIES_H

#include "solver/sparse.h"

#include <suitesparse/cholmod.h>
#include <suitesparse/umfpack.h>

_Static_assert(sizeof(SuiteSparse_long) == sizeof(int64_t), "indices are passed as they are");

#define CHOLMOD_ROUTINES(X)                                                                        \
    X(start)                                                                                       \
    X(finish) X(analyze_p) X(camd) X(factorize) X(change_factor) X(free_factor) X(free_work)
#define UMFPACK_ROUTINES(X)                                                                        \
    X(defaults) X(qsymbolic) X(numeric) X(get_lunz) X(get_numeric) X(free_symbolic) X(free_numeric)

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is the name that is declared
#define CHOLMOD_MEMBER(name) __typeof__(cholmod_l_##name) *name;
#define UMFPACK_MEMBER(name) __typeof__(umfpack_dl_##name) *name;
// NOLINTEND(bugprone-macro-parentheses)

/* cholmod.start is cholmod_l_start, umfpack.numeric is umfpack_dl_numeric, and so on. */
extern struct cholmod_routines { CHOLMOD_ROUTINES(CHOLMOD_MEMBER) } cholmod;
extern struct umfpack_routines { UMFPACK_ROUTINES(UMFPACK_MEMBER) } umfpack;

/* blas_lease, after which the lapack_ functions may be called, and with `sparse` SuiteSparse. */
ife_status libraries_lease(bool sparse, int32_t wanted, int32_t *granted, ife_error *error);

/* A lower triangle as CHOLMOD takes it, with no copy; and CHOLMOD's status as ours. */
cholmod_sparse cholesky_matrix(const sparse_matrix *lower);
ife_status cholesky_status(int code, ife_error *error);

/* A dense matrix by columns, which are `stride` apart. */
typedef struct {
    double *at;
    int32_t rows, columns, stride;
} dense_view;

static inline dense_view view_rows(dense_view a, int32_t first, int32_t count) {
    return (dense_view){a.at + first, count, a.columns, a.stride};
}

static inline double *view_column(dense_view a, int32_t column) {
    return a.at + (int64_t)column * a.stride;
}

static inline dense_view view_columns(dense_view a, int32_t first, int32_t count) {
    return (dense_view){view_column(a, first), a.rows, count, a.stride};
}

/* a = L L' in its lower triangle. False unless it is positive definite. */
bool lapack_cholesky(dense_view a);
/* P a = L U; row k was swapped with row swaps[k] - 1. False when it is singular. */
bool lapack_lu(dense_view a, int32_t *swaps);
/* c = -a b, or with "T" -a b'. */
void lapack_negated_product(dense_view a, dense_view b, const char *b_form, dense_view c);
/* c = sign a a' in its lower triangle. */
void lapack_square(double sign, dense_view a, dense_view c);
/* `form` has BLAS's four letters: the side that t is on, its triangle, whether it is transposed,
 * and whether its diagonal is 1. So "RLTN" is b = b L'^-1 in the first, and b L' in the second. */
void lapack_triangle_solve(const char form[4], dense_view t, dense_view b);
void lapack_triangle_multiply(const char form[4], dense_view t, dense_view b);

#endif
