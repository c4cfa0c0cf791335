#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/dissection.h"
#include "solver/preconditioner.h"
#include "solver/vector.h"

typedef struct {
    const factor_type *type;
    void *factor;
    int64_t size, *unknown;
    double *x;
} direct;

static void direct_destroy(void *self) {
    direct *d = self;
    d->type->destroy(d->factor);
    free(d->unknown);
    free(d->x);
    free(d);
}

static ife_status direct_apply(void *self, double *r, double *z, correction_size *size,
                               ife_error *error) {
    direct *d = self;
#pragma omp parallel for if (d->size > PARALLEL_WORK)
    for (int64_t i = 0; i < d->size; i++)
        d->x[i] = r[d->unknown[i]];
    TRY(d->type->solve(d->factor, d->x, error));
#pragma omp parallel for if (d->size > PARALLEL_WORK)
    for (int64_t i = 0; i < d->size; i++)
        z[d->unknown[i]] = d->x[i];
    size->product = vector_dot(d->unknown[d->size - 1] + 1, r, z, &size->largest);
    return IFE_OK;
}

static ife_status direct_factorize(direct *d, const grid_operator *a, ife_error *error) {
    d->x = NEW(double, a->free_count);
    if (!d->x)
        return FAIL_MEMORY(error);
    sparse_matrix matrix;
    TRY(operator_to_sparse(a, d->type->symmetric, &matrix, error));
    int64_t *order = NULL;
    ife_status status = dissection_order(a, &matrix, &order, error);
    if (status == IFE_OK)
        status = d->type->create(&matrix, order, &d->factor, error);
    free(order);
    d->size = matrix.size;
    d->unknown = matrix.unknown;
    matrix.unknown = NULL;
    sparse_matrix_free(&matrix);
    return status;
}

ife_status direct_new(const grid_operator *a, const factor_type *type, preconditioner *inverse,
                      ife_error *error) {
    direct *d = NEW(direct, 1);
    if (!d)
        return FAIL_MEMORY(error);
    d->type = type;
    const ife_status status = direct_factorize(d, a, error);
    if (status != IFE_OK) {
        direct_destroy(d);
        return status;
    }
    *inverse = (preconditioner){.self = d,
                                .apply = direct_apply,
                                .destroy = direct_destroy,
                                .exact = true,
                                .definite = type->symmetric};
    return IFE_OK;
}
