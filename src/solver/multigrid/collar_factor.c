#include "solver/multigrid/collar_factor.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/direct/factor.h"
#include "solver/queue.h"

#include <assert.h>

void collar_factor_free(collar_factor *f) {
    for (int32_t k = 0; f->segments && k < f->segment_count; k++)
        segment_free(&f->segments[k]);
    free(f->x);
    free(f->place);
    free(f->segments);
    free(f->origin);
    free(f->border);
    triangle_free(&f->separator);
    *f = (collar_factor){0};
}

ife_status collar_factor_begin(const sparse_matrix *lower, const segmentation *p, collar_factor *f,
                               ife_error *error) {
    *f = (collar_factor){.place = NEW(int32_t, lower->size),
                         .segment_count = p->count,
                         .segments = NEW(segment, p->count)};
    return f->place && f->segments ? IFE_OK : FAIL_MEMORY(error);
}

ife_status collar_factor_segment(const sparse_matrix *lower, const segmentation *p, int32_t index,
                                 bool definite, const collar_factor *f, ife_error *error) {
    return segment_new(lower, p, index, definite, &f->segments[index], f->place, error);
}

typedef struct {
    const sparse_matrix *lower;
    const segmentation *segmentation;
    const segment *segments;
} separator_terms;

/* The terms of the Schur complement. */
static void separator_visit(const void *self, sparse_matrix *m) {
    const separator_terms *terms = self;
    const sparse_matrix *lower = terms->lower;
    const segmentation *p = terms->segmentation;
    for (int64_t i = 0; i < lower->size; i++) {
        if (p->segment[i] != SEPARATOR)
            continue;
        for (int64_t k = lower->start[i]; k < lower->start[i + 1]; k++)
            if (p->segment[lower->column[k]] == SEPARATOR)
                sparse_put(m, p->rank[i], p->rank[lower->column[k]], lower->value[k]);
    }
    for (int32_t k = 0; k < p->count; k++) {
        const int32_t *border = p->members + segment_border_start(p, k);
        const segment *s = &terms->segments[k];
        for (int64_t i = 0; i < s->border; i++)
            for (int64_t j = 0; j <= i; j++) {
                const double update = s->update[packed_start(i) + j];
                if (update != 0)
                    sparse_put(m, p->rank[border[i]], p->rank[border[j]], -update);
            }
    }
}

static ife_status separator_gather(const sparse_matrix *lower, const segmentation *p,
                                   collar_factor *f, sparse_matrix *m, ife_error *error) {
    const separator_terms terms = {lower, p, f->segments};
    TRY(sparse_build(p->separator_size, separator_visit, &terms, m, error));
    for (int32_t k = 0; k < p->count; k++) {
        free(f->segments[k].update);
        f->segments[k].update = NULL;
    }
    return sparse_merge(m, error);
}

static ife_status triangle_take(const sparse_matrix *columns, void *self, ife_error *error) {
    return triangle_new(columns, self, error);
}

static ife_status separator_factorize(const sparse_matrix *lower, const segmentation *p,
                                      const int64_t *order, bool definite, collar_factor *f,
                                      ife_error *error) {
    const cholesky_request request = {
        .order = order, .definite = definite, .take = triangle_take, .user = &f->separator};
    if (p->count == 0)
        return cholesky_columns(lower, &request, error);
    sparse_matrix matrix = {0};
    ife_status status = separator_gather(lower, p, f, &matrix, error);
    if (status == IFE_OK && matrix.size > 0)
        status = cholesky_columns(&matrix, &request, error);
    sparse_matrix_free(&matrix);
    return status;
}

/* x holds each segment with its border, and then the separator. */
static ife_status places_assign(int64_t size, const segmentation *p, collar_factor *f,
                                ife_error *error) {
    const int64_t origin = p->count > 0 ? segment_start(p, p->count) : 0;
    f->length = origin + f->separator.size;
    if (origin + triangle_length(&f->separator) > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "the interfaces hold too many unknowns for multigrid");
    f->x = NEW(double, origin + triangle_length(&f->separator));
    f->origin = NEW(int64_t, p->count + 1);
    f->border = NEW(int32_t, f->length - size);
    if (!f->x || !f->origin || !f->border)
        return FAIL_MEMORY(error);
    for (int64_t i = 0; i < size; i++) {
        if (p->count == 0)
            f->place[i] = f->separator.place[i];
        else if (p->segment[i] == SEPARATOR)
            f->place[i] = (int32_t)origin + f->separator.place[p->rank[i]];
    }
    int64_t next = 0;
    for (int32_t k = 0; k < p->count; k++) {
        f->origin[k + 1] = segment_start(p, k + 1);
        for (int64_t i = segment_border_start(p, k); i < f->origin[k + 1]; i++) {
            f->border[next] = f->place[p->members[i]];
            next++;
        }
    }
    assert(next == f->length - size);
    return IFE_OK;
}

ife_status collar_factor_end(const sparse_matrix *lower, const segmentation *p,
                             const int64_t *order, bool definite, collar_factor *f,
                             ife_error *error) {
    TRY(separator_factorize(lower, p, order, definite, f, error));
    return places_assign(lower->size, p, f, error);
}

ife_status collar_factor_new(const sparse_matrix *lower, const segmentation *p,
                             const int64_t *order, bool definite, collar_factor *f,
                             ife_error *error) {
    TRY(collar_factor_begin(lower, p, f, error));
    for (int32_t k = 0; k < p->count; k++)
        TRY(collar_factor_segment(lower, p, k, definite, f, error));
    return collar_factor_end(lower, p, order, definite, f, error);
}

/* Adds each segment's copy of its border to the separator, or refreshes it from there. */
static void borders_exchange(const collar_factor *f, bool inward) {
    const int32_t *border = f->border;
    for (int32_t k = 0; k < f->segment_count; k++) {
        double *copy = f->x + f->origin[k] + f->segments[k].size;
        for (int64_t i = 0; i < f->segments[k].border; i++) {
            if (inward)
                f->x[border[i]] += copy[i];
            else
                copy[i] = f->x[border[i]];
        }
        border += f->segments[k].border;
    }
}

static void segments_solve(const collar_factor *f,
                           void (*solve)(const factor_columns *, int64_t, int64_t, double *)) {
    work_queue queue = {.count = f->segment_count};
#pragma omp parallel if (queue.count > 1)
    for (queue_cursor at = {0}; queue_take(&queue, &at);) {
        const segment *s = &f->segments[at.item];
        solve(&s->columns, 0, s->size, f->x + f->origin[at.item]);
    }
}

void collar_factor_solve(const collar_factor *f) {
    segments_solve(f, columns_forward);
    borders_exchange(f, true);
    if (f->separator.size > 0)
        triangle_solve(&f->separator, f->x + f->origin[f->segment_count]);
    borders_exchange(f, false);
    segments_solve(f, columns_backward);
}
