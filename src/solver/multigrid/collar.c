/* The collars' matrices, and their factorisation in three parallel stages: each level's matrix is
 * cut into segments; the segments of all levels are eliminated; each separator is factorised. */
#include "solver/multigrid/collar.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/direct/dissection.h"
#include "solver/queue.h"

/* The diagonal of a semidefinite matrix is raised by the first of these shares that will do. A
 * floating stiff body feels the shift times the contrast. */
static const double SHIFTS[] = {1e-15, 1e-13, 1e-10, 1e-7};
enum { SHIFT_COUNT = sizeof SHIFTS / sizeof *SHIFTS };

/* A collar's matrix, and how to eliminate it: in segments, or whole in the given order. */
typedef struct {
    collar *collar;
    bool coarse;
    sparse_matrix matrix; /* the lower triangle */
    segmentation segmentation;
    int64_t *order;
    loop_failure segments; /* of the first try */
} collar_system;

void collar_free(collar *c) {
    subset_free(&c->set);
    free(c->unknown);
    sparse_matrix_free(&c->rim);
    sparse_matrix_free(&c->inner);
    islands_free(&c->islands);
    collar_factor_free(&c->factor);
    free(c->saved);
    *c = (collar){0};
}

static void system_free(collar_system *s) {
    sparse_matrix_free(&s->matrix);
    segmentation_free(&s->segmentation);
    free(s->order);
    s->order = NULL;
}

static ife_status system_extract(collar_system *s, ife_error *error) {
    collar *c = s->collar;
    TRY(subset_list(&c->set, &s->matrix.unknown, &s->matrix.size, error));
    TRY(subset_rows(c->a, &c->set, true, &s->matrix, error));
    return subset_rows(c->a, &c->set, false, &c->rim, error);
}

static bool system_is_semidefinite(const collar_system *s) {
    return s->coarse || s->collar->islands.count > 0;
}

/* The diagonal is the last entry of a row of the lower triangle. */
static void diagonal_shift(const sparse_matrix *lower, double shift) {
    for (int64_t i = 0; i < lower->size; i++)
        lower->value[lower->start[i + 1] - 1] *= 1 + shift;
}

static ife_status system_divide(collar_system *s, ife_error *error) {
    collar *c = s->collar;
    if (c->size == c->a->free_count) {
        TRY(dissection_order(c->a, &c->set, &s->matrix, &s->order, error));
    } else {
        if (c->a->nodal)
            TRY(islands_find(c->a, &c->set, &c->islands, error));
        TRY(islands_append(&c->islands, &s->matrix, &c->rim, error));
        TRY(segmentation_new(c->a, &s->matrix, c->size, &s->segmentation, error));
    }
    subset_free(&c->set);
    if (system_is_semidefinite(s))
        diagonal_shift(&s->matrix, SHIFTS[0]);
    return collar_factor_begin(&s->matrix, &s->segmentation, &c->factor, error);
}

static ife_status system_refactorize(const collar_system *s, bool definite, ife_error *error) {
    collar_factor_free(&s->collar->factor);
    return collar_factor_new(&s->matrix, &s->segmentation, s->order, definite, &s->collar->factor,
                             error);
}

/* Ends the first try. After an unfit pivot it tries larger shifts, and then negative pivots. */
static ife_status system_factorize(const collar_system *s, ife_error *error) {
    collar *c = s->collar;
    ife_status status = loop_status(&s->segments, error);
    if (status == IFE_OK)
        status = collar_factor_end(&s->matrix, &s->segmentation, s->order, true, &c->factor, error);
    for (int k = 1; status == IFE_FAILED && system_is_semidefinite(s) && k < SHIFT_COUNT; k++) {
        diagonal_shift(&s->matrix, SHIFTS[k]);
        status = system_refactorize(s, true, error);
    }
    if (status != IFE_FAILED || s->coarse)
        return status;
    c->indefinite = true;
    return system_refactorize(s, false, error);
}

static void rim_visit_transposed(const void *user, sparse_matrix *inner) {
    const sparse_matrix *rim = user;
    for (int64_t i = 0; i < rim->size; i++)
        for (int64_t k = rim->start[i]; k < rim->start[i + 1]; k++)
            sparse_put(inner, rim->column[k], rim->unknown[i], rim->value[k]);
}

static ife_status inner_build(collar *c, ife_error *error) {
    sparse_matrix *inner = &c->inner;
    TRY(sparse_build(c->factor.length, rim_visit_transposed, &c->rim, inner, error));
    inner->unknown = NEW(int64_t, inner->size);
    if (!inner->unknown)
        return FAIL_MEMORY(error);
    inner->size = 0;
    for (int64_t place = 0; place < c->factor.length; place++) {
        const int64_t end = inner->start[place + 1];
        if (end == inner->start[inner->size])
            continue;
        inner->unknown[inner->size] = place;
        inner->size++;
        inner->start[inner->size] = end;
    }
    return IFE_OK;
}

/* From now on the collar's unknowns go by their places in the factor. */
static ife_status collar_renumber(collar *c, const sparse_matrix *matrix, ife_error *error) {
    const collar_factor *f = &c->factor;
    c->unknown = NEW(int64_t, f->length);
    c->saved = NEW(double, f->length + c->rim.size);
    if (!c->unknown || !c->saved)
        return FAIL_MEMORY(error);
    c->saved_rim = c->saved + f->length;
    for (int64_t k = 0; k < c->rim.start[c->rim.size]; k++)
        c->rim.column[k] = f->place[c->rim.column[k]];
    for (int64_t place = 0; place < f->length; place++)
        c->unknown[place] = -1;
    for (int64_t i = 0; i < c->size; i++)
        c->unknown[f->place[i]] = matrix->unknown[i];
    return inner_build(c, error);
}

static ife_status system_finish(collar_system *s, ife_error *error) {
    TRY(system_factorize(s, error));
    TRY(collar_renumber(s->collar, &s->matrix, error));
    system_free(s);
    return IFE_OK;
}

static ife_status systems_each(int count, collar_system *systems,
                               ife_status (*stage)(collar_system *, ife_error *),
                               ife_error *error) {
    loop_failure failure = LOOP_FAILURE_NONE;
    work_queue levels = {.count = count};
#pragma omp parallel if (count > 1)
    for (queue_cursor at = {0}; queue_take(&levels, &at);) {
        ife_error why;
        loop_record(&failure, at.item, stage(&systems[at.item], &why), &why);
    }
    return loop_status(&failure, error);
}

/* `index` counts through the segments of one system after another. */
static void segment_eliminate(collar_system *s, int64_t index) {
    for (; index >= s->segmentation.count; s++)
        index -= s->segmentation.count;
    if (loop_failed_before(&s->segments, index))
        return;
    ife_error why;
    const ife_status status = collar_factor_segment(&s->matrix, &s->segmentation, (int32_t)index,
                                                    true, &s->collar->factor, &why);
    loop_record(&s->segments, index, status, &why);
}

static ife_status systems_factorize(int count, collar_system *systems, ife_error *error) {
    for (int k = 0; k < count; k++)
        TRY(system_extract(&systems[k], error));
    TRY(systems_each(count, systems, system_divide, error));
    work_queue segments = {0};
    for (int k = 0; k < count; k++)
        segments.count += systems[k].segmentation.count;
#pragma omp parallel if (segments.count > 1)
    for (queue_cursor at = {0}; queue_take(&segments, &at);)
        segment_eliminate(systems, at.item);
    return systems_each(count, systems, system_finish, error);
}

ife_status collars_factorize(int count, collar *const *collars, ife_error *error) {
    collar_system *systems = NEW(collar_system, count);
    if (!systems)
        return FAIL_MEMORY(error);
    int used = 0;
    for (int k = 0; k < count; k++) {
        if (collars[k]->size == 0)
            continue;
        systems[used] =
            (collar_system){.collar = collars[k], .coarse = k > 0, .segments = LOOP_FAILURE_NONE};
        used++;
    }
    const ife_status status = systems_factorize(used, systems, error);
    for (int k = 0; k < used; k++)
        system_free(&systems[k]);
    free(systems);
    return status;
}
