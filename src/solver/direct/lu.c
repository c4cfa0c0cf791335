#include "base/memory.h"
#include "base/status.h"
#include "solver/direct/factor.h"

#include <string.h>
#include <suitesparse/umfpack.h>

/* UMFPACK reads by columns, so it factorises the transpose. */
typedef struct {
    double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
    void *symbolic, *numeric;
    const sparse_matrix *matrix; /* borrowed while factorising */
    int64_t size;
    double *right;
} lu;

static ife_status lu_status(const lu *f, ife_error *error) {
    const int status = (int)f->info[UMFPACK_STATUS];
    if (status == UMFPACK_WARNING_singular_matrix)
        return FAIL(error, IFE_FAILED,
                    "the matrix is singular; check that every part of the domain has a Dirichlet "
                    "or Robin condition");
    if (status == UMFPACK_ERROR_out_of_memory)
        return FAIL_MEMORY(error);
    if (status < UMFPACK_OK)
        return FAIL(error, IFE_TOO_LARGE, "UMFPACK cannot take this matrix (its status is %d)",
                    status);
    return IFE_OK;
}

static void lu_destroy(void *self) {
    lu *f = self;
    if (!f)
        return;
    umfpack_dl_free_symbolic(&f->symbolic);
    umfpack_dl_free_numeric(&f->numeric);
    free(f->right);
    free(f);
}

static void numeric_task(void *self) {
    lu *f = self;
    umfpack_dl_numeric(f->matrix->start, f->matrix->column, f->matrix->value, f->symbolic,
                       &f->numeric, f->control, f->info);
}

static ife_status lu_factorize(lu *f, const int64_t *order, ife_error *error) {
    const sparse_matrix *m = f->matrix;
    f->right = NEW(double, f->size);
    if (!f->right)
        return FAIL_MEMORY(error);
    /* UMFPACK's own estimate allows for any pivoting, and is many times too large. */
    double entries = 0, flops = 0;
    TRY(factor_count(m, order, &entries, &flops, error));
    const double bytes = 20 * entries + 32 * (double)m->start[f->size] + 300 * (double)f->size;
    TRY(factor_check_memory(bytes, error));

    umfpack_dl_defaults(f->control);
    f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC; /* or the order would be changed */
    f->control[UMFPACK_IRSTEP] = 0;
    f->control[UMFPACK_ALLOC_INIT] = -bytes / 16; /* negative: in its units, not a share */
    umfpack_dl_qsymbolic(f->size, f->size, m->start, m->column, m->value, order, &f->symbolic,
                         f->control, f->info);
    TRY(lu_status(f, error));
    factor_run(numeric_task, f, 2 * flops);
    umfpack_dl_free_symbolic(&f->symbolic);
    return lu_status(f, error);
}

static ife_status lu_create(const sparse_matrix *matrix, const int64_t *order, void **factor,
                            ife_error *error) {
    lu *f = *factor = NEW(lu, 1);
    if (!f)
        return FAIL_MEMORY(error);
    f->matrix = matrix;
    f->size = matrix->size;
    const ife_status status = lu_factorize(f, order, error);
    if (status != IFE_OK) {
        lu_destroy(f);
        *factor = NULL;
    }
    return status;
}

static ife_status lu_solve(void *self, double *x, ife_error *error) {
    lu *f = self;
    memcpy(f->right, x, (size_t)f->size * sizeof *x);
    umfpack_dl_solve(UMFPACK_At, NULL, NULL, NULL, x, f->right, f->numeric, f->control, f->info);
    return lu_status(f, error);
}

const factor_type factor_lu = {.create = lu_create, .solve = lu_solve, .destroy = lu_destroy};
