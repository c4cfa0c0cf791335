/* Sparse factorisations: Cholesky by CHOLMOD, and LU by UMFPACK. */
#ifndef SOLVER_DIRECT_FACTOR_H
#define SOLVER_DIRECT_FACTOR_H

#include "solver/operator.h"

typedef struct {
    /* `order` lists the rows in their order of elimination. The matrix may be freed afterwards.
     * IFE_FAILED means that a pivot was unfit, and nothing else. */
    ife_status (*create)(const sparse_matrix *matrix, const int64_t *order, void **factor,
                         ife_error *error);
    /* Replaces a right-hand side by the solution. */
    ife_status (*solve)(void *factor, double *x, ife_error *error);
    void (*destroy)(void *factor); /* accepts NULL */
    /* Needs a definite matrix, and takes its upper triangle already moved to that order. */
    bool symmetric;
} factor_type;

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

/* Factorises a lower triangle as L D L'. */
ife_status cholesky_columns(const sparse_matrix *lower, const cholesky_request *request,
                            ife_error *error);

/* The entries of a Cholesky factor with this pattern and order, and the operations to find them. */
ife_status factor_count(const sparse_matrix *matrix, const int64_t *order, double *entries,
                        double *flops, ife_error *error);

/* IFE_TOO_LARGE unless this many more bytes are to be had. */
ife_status factor_check_memory(double bytes, ife_error *error);

/* Runs a task of about `flops` operations in SuiteSparse, on the calling thread alone. */
void factor_run(void (*task)(void *), void *argument, double flops);

#endif
