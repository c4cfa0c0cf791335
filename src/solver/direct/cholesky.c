/* Sparse Cholesky factors by CHOLMOD alone, for matrices that are not an operator's. */
#include "base/blas.h"
#include "base/memory.h"
#include "base/status.h"
#include "solver/direct/factor.h"
#include "solver/direct/libraries.h"

typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_sparse matrix; /* borrowed */
    blas_settings callers;
} cholesky;

cholmod_sparse cholesky_matrix(const sparse_matrix *lower) {
    const size_t size = (size_t)lower->size;
    /* The lower triangle by rows is the upper one by columns. */
    return (cholmod_sparse){.nrow = size,
                            .ncol = size,
                            .nzmax = (size_t)lower->start[size],
                            .p = lower->start,
                            .i = lower->column,
                            .x = lower->value,
                            .stype = 1,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .packed = true};
}

ife_status cholesky_status(int code, ife_error *error) {
    if (code == CHOLMOD_NOT_POSDEF)
        return FAIL_INDEFINITE(error);
    if (code == CHOLMOD_OUT_OF_MEMORY)
        return FAIL_MEMORY(error);
    if (code < CHOLMOD_OK)
        return FAIL(error, IFE_TOO_LARGE, "CHOLMOD cannot take this matrix (its status is %d)",
                    code);
    return IFE_OK;
}

/* The factor, its largest update, a permuted copy of the matrix and the vectors of a solve. */
static double cholesky_bytes(const cholesky *c) {
    const cholmod_factor *f = c->factor;
    const double words = f->is_super ? (double)(f->xsize + f->maxcsize) : 2 * c->common.lnz;
    return 8 * (words + 2 * (double)c->matrix.nzmax + 8 * (double)f->n);
}

/* After a success, cholesky_release and cholesky_free must follow. */
static ife_status cholesky_begin(const sparse_matrix *matrix, cholesky *c, ife_error *error) {
    int32_t granted = 0;
    TRY(libraries_lease(true, 1, &granted, error));
    *c = (cholesky){.callers = blas_confine()};
    cholmod.start(&c->common);
    c->common.print = 0;
    c->common.final_ll = true; /* LDL' would accept an indefinite matrix */
    c->common.quick_return_if_not_posdef = true;
    c->common.nmethods = 1;
    c->common.method[0].ordering = CHOLMOD_AMD;
    c->matrix = cholesky_matrix(matrix);
    return IFE_OK;
}

/* After this, the factor may be read at leisure. */
static void cholesky_release(const cholesky *c) {
    blas_unconfine(c->callers);
    blas_return(1);
}

static void cholesky_free(cholesky *c) {
    cholmod.free_factor(&c->factor, &c->common);
    cholmod.finish(&c->common);
}

static ife_status cholesky_analyze(cholesky *c, const int64_t *order, ife_error *error) {
    if (order)
        c->common.method[0].ordering = CHOLMOD_GIVEN;
    c->factor = cholmod.analyze_p(&c->matrix, (SuiteSparse_long *)order, NULL, 0, &c->common);
    return cholesky_status(c->common.status, error);
}

ife_status factor_count(const sparse_matrix *matrix, const int64_t *order, double *entries,
                        double *flops, ife_error *error) {
    cholesky c;
    TRY(cholesky_begin(matrix, &c, error));
    c.common.supernodal = CHOLMOD_SIMPLICIAL;
    const ife_status status = cholesky_analyze(&c, order, error);
    *entries = c.common.lnz;
    *flops = c.common.fl;
    cholesky_release(&c);
    cholesky_free(&c);
    return status;
}

static ife_status cholesky_factorize(cholesky *c, const int64_t *order, ife_error *error) {
    TRY(cholesky_analyze(c, order, error));
    TRY(factor_check_memory(cholesky_bytes(c), error));
    cholmod.factorize(&c->matrix, c->factor, &c->common);
    TRY(cholesky_status(c->common.status, error));
    cholmod.free_work(&c->common);
    return IFE_OK;
}

/* `order` has room for twice the rows. */
static ife_status order_hold(cholesky *c, int64_t held, int64_t *order, ife_error *error) {
    const int64_t size = (int64_t)c->matrix.nrow;
    for (int64_t i = size - held; i < size; i++)
        order[size + i] = 1;
    cholmod.camd(&c->matrix, NULL, 0, order + size, order, &c->common);
    return cholesky_status(c->common.status, error);
}

static ife_status columns_find(cholesky *c, const cholesky_request *request, int64_t *order,
                               ife_error *error) {
    c->common.supernodal_switch = 80; /* the dense blocks of a thin band are too small for BLAS */
    c->common.supernodal = request->definite ? CHOLMOD_AUTO : CHOLMOD_SIMPLICIAL;
    c->common.final_ll = request->definite;
    c->common.grow2 = 0;
    if (order)
        TRY(order_hold(c, request->held, order, error));
    TRY(cholesky_factorize(c, order ? order : request->order, error));
    cholmod_factor *f = c->factor;
    TRY(factor_check_memory(f->is_super ? 20 * (double)f->xsize : 12 * c->common.lnz, error));
    cholmod.change_factor(CHOLMOD_REAL, false, false, true, true, f, &c->common);
    return cholesky_status(c->common.status, error);
}

ife_status cholesky_columns(const sparse_matrix *lower, const cholesky_request *request,
                            ife_error *error) {
    cholesky c;
    TRY(cholesky_begin(lower, &c, error));
    int64_t *order = request->held ? NEW(int64_t, 2 * lower->size) : NULL;
    ife_status status =
        order || !request->held ? columns_find(&c, request, order, error) : FAIL_MEMORY(error);
    free(order);
    cholesky_release(&c);
    if (status == IFE_OK) {
        const cholmod_factor *f = c.factor;
        const sparse_matrix columns = {.size = (int64_t)f->n,
                                       .start = f->p,
                                       .column = f->i,
                                       .value = f->x,
                                       .unknown = f->Perm};
        status = request->take(&columns, request->user, error);
    }
    cholesky_free(&c);
    return status;
}
