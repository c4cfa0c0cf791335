/* Solves with a factorisation: up the tree with L, and down it with U. Each substructure works on
 * a vector of its own, so that no sum depends on the threads. */
#include "base/status.h"
#include "solver/direct/factorization.h"
#include "solver/preconditioner.h"
#include "solver/vector.h"

#include <omp.h>

typedef struct {
    factorization factors;
    int64_t length; /* of the operator's vectors */
} direct;

typedef struct {
    const factorization *f;
    const double *r;
    double *z;
} substitution;

static double scale_of(const factorization *f, int32_t unknown) {
    return f->scale ? f->scale[unknown] : 1;
}

static ife_status forward_visit(void *user, int32_t index, int32_t thread, ife_error *error) {
    (void)thread;
    (void)error;
    const substitution *work = user;
    const substructure *s = &work->f->tree.nodes[index];
    for (int32_t k = 0; k < s->size; k++)
        s->vector[k] = scale_of(work->f, s->unknowns[k]) * work->r[s->unknowns[k]];
    for (int32_t k = 0; k < s->border; k++)
        s->vector[s->size + k] = 0;
    for (const substructure *child = s->child; child; child = child->sibling)
        for (int32_t k = 0; k < child->border; k++)
            s->vector[child->in_parent[k]] += child->vector[child->size + k];
    method_of(work->f, s)->forward(s);
    return IFE_OK;
}

static ife_status backward_visit(void *user, int32_t index, int32_t thread, ife_error *error) {
    (void)thread;
    (void)error;
    const substitution *work = user;
    const substructure *s = &work->f->tree.nodes[index];
    for (int32_t k = 0; k < s->border; k++)
        s->vector[s->size + k] = s->parent->vector[s->in_parent[k]];
    method_of(work->f, s)->backward(s);
    for (int32_t k = 0; k < s->size; k++)
        work->z[s->unknowns[k]] = scale_of(work->f, s->unknowns[k]) * s->vector[k];
    return IFE_OK;
}

static ife_status direct_apply(void *self, double *r, double *z, correction_size *size,
                               ife_error *error) {
    const direct *d = self;
    const factorization *f = &d->factors;
    const int32_t threads = omp_get_max_threads();
    substitution work = {f, r, z};
    TRY(task_tree_ascend(&f->tree.tasks, (tree_walk){threads, &work, forward_visit}, error));
    TRY(task_tree_descend(&f->tree.tasks, (tree_walk){threads, &work, backward_visit}, error));
    size->product = vector_dot(d->length, r, z, &size->largest);
    return IFE_OK;
}

static void direct_destroy(void *self) {
    direct *d = self;
    factorization_free(&d->factors);
    free(d);
}

ife_status direct_new(const grid_operator *a, const factor_type *type, preconditioner *inverse,
                      ife_error *error) {
    direct *d = NEW(direct, 1);
    if (!d)
        return FAIL_MEMORY(error);
    d->length = a->size;
    const ife_status status = factorization_new(a, type, &d->factors, error);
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
