#include "base/memory.h"
#include "base/status.h"
#include "solver/direct/factor.h"

#include <string.h>
#include <suitesparse/cholmod.h>

_Static_assert(sizeof(SuiteSparse_long) == sizeof(int64_t), "indices are passed as they are");

typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_sparse matrix; /* borrowed while factorising */
    cholmod_dense right, *solution, *work[2];
} cholesky;

static ife_status cholesky_status(const cholesky *c, ife_error *error) {
    if (c->common.status == CHOLMOD_NOT_POSDEF)
        return FAIL(error, IFE_FAILED, "the matrix is not positive definite");
    if (c->common.status == CHOLMOD_OUT_OF_MEMORY)
        return FAIL_MEMORY(error);
    if (c->common.status < CHOLMOD_OK)
        return FAIL(error, IFE_TOO_LARGE, "CHOLMOD cannot take this matrix (its status is %d)",
                    c->common.status);
    return IFE_OK;
}

static void cholesky_destroy(void *self) {
    cholesky *c = self;
    if (!c)
        return;
    cholmod_l_free_factor(&c->factor, &c->common);
    cholmod_l_free_dense(&c->solution, &c->common);
    cholmod_l_free_dense(&c->work[0], &c->common);
    cholmod_l_free_dense(&c->work[1], &c->common);
    cholmod_l_finish(&c->common);
    free(c);
}

/* The factor, its largest update, a permuted copy of the matrix and the vectors of a solve. */
static double cholesky_bytes(const cholesky *c) {
    const cholmod_factor *f = c->factor;
    const double words = f->is_super ? (double)(f->xsize + f->maxcsize) : 2 * c->common.lnz;
    return 8 * (words + 2 * (double)c->matrix.nzmax + 8 * (double)f->n);
}

static void factorize_task(void *self) {
    cholesky *c = self;
    cholmod_l_factorize(&c->matrix, c->factor, &c->common);
}

static cholesky *cholesky_new(const sparse_matrix *matrix) {
    cholesky *c = NEW(cholesky, 1);
    if (!c)
        return NULL;
    cholmod_l_start(&c->common);
    c->common.print = 0;
    c->common.final_ll = true; /* LDL' would accept an indefinite matrix */
    c->common.quick_return_if_not_posdef = true;
    c->common.nmethods = 1;
    c->common.method[0].ordering = CHOLMOD_AMD;
    const size_t size = (size_t)matrix->size;
    /* The lower triangle by rows is the upper one by columns. */
    c->matrix = (cholmod_sparse){.nrow = size,
                                 .ncol = size,
                                 .nzmax = (size_t)matrix->start[size],
                                 .p = matrix->start,
                                 .i = matrix->column,
                                 .x = matrix->value,
                                 .stype = 1,
                                 .itype = CHOLMOD_LONG,
                                 .xtype = CHOLMOD_REAL,
                                 .dtype = CHOLMOD_DOUBLE,
                                 .packed = true};
    c->right = (cholmod_dense){.nrow = size,
                               .ncol = 1,
                               .nzmax = size,
                               .d = size,
                               .xtype = CHOLMOD_REAL,
                               .dtype = CHOLMOD_DOUBLE};
    return c;
}

static ife_status cholesky_analyze(cholesky *c, const int64_t *order, ife_error *error) {
    if (order)
        c->common.method[0].ordering = CHOLMOD_GIVEN;
    c->factor = cholmod_l_analyze_p(&c->matrix, (SuiteSparse_long *)order, NULL, 0, &c->common);
    return cholesky_status(c, error);
}

ife_status factor_count(const sparse_matrix *matrix, const int64_t *order, double *entries,
                        double *flops, ife_error *error) {
    cholesky *c = cholesky_new(matrix);
    if (!c)
        return FAIL_MEMORY(error);
    c->common.supernodal = CHOLMOD_SIMPLICIAL;
    const ife_status status = cholesky_analyze(c, order, error);
    *entries = c->common.lnz;
    *flops = c->common.fl;
    cholesky_destroy(c);
    return status;
}

static ife_status cholesky_factorize(cholesky *c, const int64_t *order, ife_error *error) {
    TRY(cholesky_analyze(c, order, error));
    TRY(factor_check_memory(cholesky_bytes(c), error));
    factor_run(factorize_task, c, c->common.fl);
    TRY(cholesky_status(c, error));
    cholmod_l_free_work(&c->common);
    return IFE_OK;
}

static ife_status cholesky_create(const sparse_matrix *matrix, const int64_t *order, void **factor,
                                  ife_error *error) {
    cholesky *c = *factor = cholesky_new(matrix);
    if (!c)
        return FAIL_MEMORY(error);
    /* This is the form that the supernodal method reads with no copy of its own. */
    (void)order;
    c->matrix.stype = -1;
    c->common.method[0].ordering = CHOLMOD_NATURAL;
    c->common.postorder = false;
    const ife_status status = cholesky_factorize(c, NULL, error);
    if (status != IFE_OK) {
        cholesky_destroy(c);
        *factor = NULL;
    }
    return status;
}

/* `order` has room for twice the rows. */
static ife_status order_hold(cholesky *c, int64_t held, int64_t *order, ife_error *error) {
    const int64_t size = (int64_t)c->matrix.nrow;
    for (int64_t i = size - held; i < size; i++)
        order[size + i] = 1;
    cholmod_l_camd(&c->matrix, NULL, 0, order + size, order, &c->common);
    return cholesky_status(c, error);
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
    cholmod_l_change_factor(CHOLMOD_REAL, false, false, true, true, f, &c->common);
    TRY(cholesky_status(c, error));
    const sparse_matrix columns = {
        .size = (int64_t)f->n, .start = f->p, .column = f->i, .value = f->x, .unknown = f->Perm};
    return request->take(&columns, request->user, error);
}

ife_status cholesky_columns(const sparse_matrix *lower, const cholesky_request *request,
                            ife_error *error) {
    cholesky *c = cholesky_new(lower);
    int64_t *order = request->held ? NEW(int64_t, 2 * lower->size) : NULL;
    const ife_status status = c && (order || !request->held)
                                  ? columns_find(c, request, order, error)
                                  : FAIL_MEMORY(error);
    free(order);
    cholesky_destroy(c);
    return status;
}

static void solve_task(void *self) {
    cholesky *c = self;
    cholmod_l_solve2(CHOLMOD_A, c->factor, &c->right, NULL, &c->solution, NULL, &c->work[0],
                     &c->work[1], &c->common);
}

static ife_status cholesky_solve(void *self, double *x, ife_error *error) {
    cholesky *c = self;
    c->right.x = x;
    factor_run(solve_task, c, 0);
    TRY(cholesky_status(c, error));
    memcpy(x, c->solution->x, c->right.nrow * sizeof *x);
    return IFE_OK;
}

const factor_type factor_cholesky = {.create = cholesky_create,
                                     .solve = cholesky_solve,
                                     .destroy = cholesky_destroy,
                                     .symmetric = true};
