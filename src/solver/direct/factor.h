/* Sparse factorisations: Cholesky by CHOLMOD, and LU by UMFPACK. */
#ifndef SOLVER_DIRECT_FACTOR_H
#define SOLVER_DIRECT_FACTOR_H

#include "solver/operator.h"

/* For direct_new. Cholesky's needs a symmetric and definite matrix. */
typedef struct factor_type factor_type;
extern const factor_type factor_cholesky, factor_lu;

typedef struct {
    const int64_t *order; /* NULL asks for minimum degree */
    int64_t held;         /* under minimum degree, this many last rows follow their neighbours */
    bool definite;        /* or else D may have negative entries */
    /* Is lent the rows of L', each with D in place of its leading 1; `unknown` is the order of
     * elimination. */
    ife_status (*take)(const sparse_matrix *columns, void *user, ife_error *error);
    void *user;
} cholesky_request;

/* Factorises a lower triangle as L D L', on the calling thread. */
ife_status cholesky_columns(const sparse_matrix *lower, const cholesky_request *request,
                            ife_error *error);

/* The entries of a Cholesky factor with this pattern and order, and the operations to find them. */
ife_status factor_count(const sparse_matrix *matrix, const int64_t *order, double *entries,
                        double *flops, ife_error *error);

/* IFE_TOO_LARGE unless this many more bytes are to be had. */
ife_status factor_check_memory(double bytes, ife_error *error);

#define FAIL_INDEFINITE(error) FAIL((error), IFE_FAILED, "the matrix is not positive definite")
#define FAIL_SINGULAR(error)                                                                       \
    FAIL((error), IFE_FAILED,                                                                      \
         "the matrix is singular; check that every part of the domain has a Dirichlet or Robin "   \
         "condition")

#endif
