#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/direct/dissection.h"
#include "solver/preconditioner.h"
#include "solver/vector.h"

typedef struct {
    const factor_type *type;
    void *factor;
    int64_t length; /* of the operator's vectors */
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
    size->product = vector_dot(d->length, r, z, &size->largest);
    return IFE_OK;
}

static ife_status matrix_factorize(direct *d, const grid_operator *a, unknown_subset *set,
                                   sparse_matrix *matrix, ife_error *error) {
    TRY(subset_of_free(a, set, matrix, error));
    int64_t *order = NULL;
    TRY(dissection_order(a, set, matrix, &order, error));
    ife_status status = d->type->symmetric ? subset_rows_ordered(a, set, order, matrix, error)
                                           : subset_rows(a, set, false, matrix, error);
    if (status == IFE_OK)
        status = d->type->create(matrix, order, &d->factor, error);
    free(order);
    return status;
}

static ife_status direct_factorize(direct *d, const grid_operator *a, ife_error *error) {
    d->x = NEW(double, a->free_count);
    if (!d->x)
        return FAIL_MEMORY(error);
    unknown_subset set;
    sparse_matrix matrix;
    const ife_status status = matrix_factorize(d, a, &set, &matrix, error);
    d->length = a->size;
    d->size = matrix.size;
    d->unknown = matrix.unknown;
    matrix.unknown = NULL;
    sparse_matrix_free(&matrix);
    subset_free(&set);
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
