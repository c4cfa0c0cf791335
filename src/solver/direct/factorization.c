#include "solver/direct/factorization.h"

#include "base/blas.h"
#include "base/parallel.h"
#include "base/status.h"
#include "solver/direct/libraries.h"
#include "solver/operator_row.h"

#include <math.h>
#include <omp.h>

/* The subdomains' sizes are the quickest, as measured. */
const factor_type factor_cholesky = {.symmetric = true,
                                     .front = &cholesky_front,
                                     .subdomain = &cholmod_subdomain,
                                     .subdomain_limit = 256};

const factor_type factor_lu = {
    .front = &lu_front, .subdomain = &umfpack_subdomain, .subdomain_limit = 1024};

typedef struct {
    int32_t *number; /* as in matrix_source */
    arena pool;
} thread_room;

typedef struct {
    const grid_operator *a;
    factorization *f;
    thread_room *rooms;
} eliminator;

static ife_status scale_find(void *user, void *scratch, int64_t unknown, ife_error *error) {
    (void)scratch;
    (void)error;
    const eliminator *e = user;
    if (e->a->state[unknown] != UNKNOWN_FREE)
        return IFE_OK;
    const operator_row row = row_find(e->a, unknown);
    int exponent = 0;
    for (int64_t k = 0; k < row.count; k++)
        if (row_column(e->a, &row, k) == unknown && isfinite(row_value(&row, k)))
            frexp(row_value(&row, k), &exponent);
    e->f->scale[unknown] = ldexp(1, -exponent / 2);
    return IFE_OK;
}

static ife_status substructure_eliminate(void *user, int32_t index, int32_t thread,
                                         ife_error *error) {
    const eliminator *e = user;
    substructure *s = &e->f->tree.nodes[index];
    thread_room *room = &e->rooms[thread];
    if (!room->number)
        room->number = NEW(int32_t, e->a->size);
    int32_t *number = room->number;
    s->update = memory_unset((int64_t)s->border * s->border, sizeof *s->update);
    if (!number || !s->update)
        return FAIL_MEMORY(error);
    for (int32_t k = 0; k < s->size + s->border; k++)
        number[s->unknowns[k]] = k + 1;
    const matrix_source source = {.a = e->a, .number = number, .scale = e->f->scale};
    const blas_settings callers = blas_confine();
    const ife_status status = method_of(e->f, s)->eliminate(&source, s, &room->pool, error);
    blas_unconfine(callers);
    for (int32_t k = 0; k < s->size + s->border; k++)
        number[s->unknowns[k]] = 0;
    for (substructure *child = s->child; child; child = child->sibling) {
        free(child->update);
        child->update = NULL;
    }
    return status;
}

/* The most that is held at once in updates and in the panels at work. Further threads are allowed
 * as much again in all, since they work on neighbouring subtrees. */
static double update_bytes(const substructure_tree *tree) {
    double held = 0, most = 0;
    for (const substructure *s = tree->nodes; s < tree->nodes + tree->count; s++) {
        held += (double)s->border * s->border;
        most = fmax(most, held + (double)s->entries);
        for (const substructure *child = s->child; child; child = child->sibling)
            held -= (double)child->border * child->border;
    }
    return (omp_get_max_threads() > 1 ? 2 : 1) * most * sizeof(double);
}

static ife_status storage_new(const grid_operator *a, factorization *f, ife_error *error) {
    substructure *const end = f->tree.nodes + f->tree.count;
    int64_t length = 0;
    double bytes = update_bytes(&f->tree) + 4.0 * omp_get_max_threads() * (double)a->size;
    for (const substructure *s = f->tree.nodes; s < end; s++) {
        length += s->size + s->border;
        bytes += method_of(f, s)->kept_bytes(s);
    }
    TRY(factor_check_memory(bytes + 8 * (double)length, error));
    double *vector = f->vectors = memory_unset(length, sizeof *f->vectors);
    if (!vector)
        return FAIL_MEMORY(error);
    for (substructure *s = f->tree.nodes; s < end; s++) {
        s->vector = vector;
        vector += s->size + s->border;
    }
    return IFE_OK;
}

static ife_status tree_eliminate(const grid_operator *a, factorization *f, ife_error *error) {
    bool sparse = false;
    for (int32_t k = 0; k < f->tree.count; k++)
        sparse = sparse || f->tree.nodes[k].sparse;
    int32_t threads = 0;
    TRY(libraries_lease(sparse, omp_get_max_threads(), &threads, error));
    eliminator e = {.a = a, .f = f, .rooms = NEW(thread_room, threads)};
    const tree_walk walk = {.threads = threads, .user = &e, .visit = substructure_eliminate};
    ife_status status = e.rooms ? storage_new(a, f, error) : FAIL_MEMORY(error);
    if (status == IFE_OK)
        status = task_tree_ascend(&f->tree.tasks, walk, error);
    blas_return(threads);
    for (int32_t k = 0; e.rooms && k < threads; k++) {
        free(e.rooms[k].number);
        arena_adopt(&f->tree.pool, &e.rooms[k].pool);
    }
    free(e.rooms);
    return status;
}

static void factors_drop(factorization *f) {
    substructures_free(&f->tree);
    free(f->vectors);
    f->vectors = NULL;
}

static ife_status factors_find(const grid_operator *a, int32_t limit, factorization *f,
                               ife_error *error) {
    dissection d;
    ife_status status = dissection_new(a, &d, error);
    if (status == IFE_OK)
        status = substructures_new(&d, limit, &f->tree, error);
    dissection_free(&d);
    return status == IFE_OK ? tree_eliminate(a, f, error) : status;
}

ife_status factorization_new(const grid_operator *a, const factor_type *type, factorization *f,
                             ife_error *error) {
    *f = (factorization){.type = type};
    if (!type->symmetric) {
        f->scale = NEW(double, a->size);
        if (!f->scale)
            return FAIL_MEMORY(error);
        eliminator e = {.a = a, .f = f};
        TRY(parallel_run((parallel_loop){.count = a->size, .user = &e, .body = scale_find}, error));
    }
    const ife_status status = factors_find(a, type->subdomain_limit, f, error);
    if (status != IFE_FAILED || type->symmetric)
        return status;
    /* A substructure can be singular when the matrix is not. As one subdomain, it may take its
     * pivots anywhere. */
    factors_drop(f);
    return factors_find(a, WHOLE_SUBDOMAINS, f, error);
}

void factorization_free(factorization *f) {
    factors_drop(f);
    free(f->scale);
    *f = (factorization){0};
}
