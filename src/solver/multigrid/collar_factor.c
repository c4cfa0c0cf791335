#include "solver/multigrid/collar_factor.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/direct/factor.h"
#include "solver/queue.h"

void band_factor_free(band_factor *f) {
    for (int32_t k = 0; f->segments && k < f->segment_count; k++)
        segment_free(&f->segments[k]);
    free(f->x);
    free(f->place);
    free(f->segments);
    free(f->origin);
    free(f->border);
    triangle_free(&f->separator);
    *f = (band_factor){0};
}

static ife_status segments_factorize(const sparse_matrix *lower, const partition *p, bool definite,
                                     band_factor *f, ife_error *error) {
    loop_failure failure = LOOP_FAILURE_NONE;
#pragma omp taskloop shared(failure) num_tasks(32)
    for (int32_t k = 0; k < p->count; k++) {
        ife_error why;
        if (!loop_failed_before(&failure, k))
            loop_record(&failure, k,
                        segment_new(lower, p, k, definite, &f->segments[k], f->place, &why), &why);
    }
    return loop_status(&failure, error);
}

typedef struct {
    const sparse_matrix *lower;
    const partition *partition;
    const segment *segments;
} separator_terms;

static void separator_visit(const void *self, sparse_matrix *m) {
    const separator_terms *terms = self;
    const sparse_matrix *lower = terms->lower;
    const partition *p = terms->partition;
    for (int64_t i = 0; i < lower->size; i++)
        for (int64_t k = lower->start[i]; p->segment[i] == SEPARATOR && k < lower->start[i + 1];
             k++)
            if (p->segment[lower->column[k]] == SEPARATOR)
                sparse_put(m, p->rank[i], p->rank[lower->column[k]], lower->value[k]);
    for (int32_t k = 0; k < p->count; k++) {
        const int32_t *border = p->members + p->start[2 * k + 1];
        const double *update = terms->segments[k].update;
        for (int64_t i = 0; i < terms->segments[k].border; i++)
            for (int64_t j = 0; j <= i; j++, update++)
                if (*update != 0)
                    sparse_put(m, p->rank[border[i]], p->rank[border[j]], -*update);
    }
}

static ife_status separator_gather(const sparse_matrix *lower, const partition *p, band_factor *f,
                                   sparse_matrix *m, ife_error *error) {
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

static ife_status separator_factorize(const sparse_matrix *lower, const partition *p,
                                      const int64_t *order, bool definite, band_factor *f,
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

static ife_status places_assign(int64_t size, const partition *p, band_factor *f,
                                ife_error *error) {
    const int64_t origin = p->count ? p->start[2 * p->count] : 0;
    f->length = origin + f->separator.size;
    if (origin + triangle_length(&f->separator) > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "the interfaces hold too many unknowns for multigrid");
    f->x = NEW(double, origin + triangle_length(&f->separator));
    f->origin = NEW(int64_t, p->count + 1);
    f->border = NEW(int32_t, f->length - size);
    if (!f->x || !f->origin || !f->border)
        return FAIL_MEMORY(error);
    for (int64_t i = 0; i < size; i++)
        if (p->count == 0 || p->segment[i] == SEPARATOR)
            f->place[i] = (int32_t)origin + f->separator.place[p->count ? p->rank[i] : i];
    for (int64_t k = 0, next = 0; k < p->count; k++) {
        f->origin[k + 1] = p->start[2 * k + 2];
        for (int64_t i = p->start[2 * k + 1]; i < p->start[2 * k + 2]; i++)
            f->border[next++] = f->place[p->members[i]];
    }
    return IFE_OK;
}

static ife_status factor_fill(const sparse_matrix *lower, const partition *p, const int64_t *order,
                              bool definite, band_factor *f, ife_error *error) {
    if (!f->place || !f->segments)
        return FAIL_MEMORY(error);
    TRY(segments_factorize(lower, p, definite, f, error));
    TRY(separator_factorize(lower, p, order, definite, f, error));
    return places_assign(lower->size, p, f, error);
}

ife_status band_factor_new(const sparse_matrix *lower, const partition *p, const int64_t *order,
                           bool definite, band_factor *f, ife_error *error) {
    *f = (band_factor){.place = NEW(int32_t, lower->size),
                       .segment_count = p->count,
                       .segments = NEW(segment, p->count)};
    const ife_status status = factor_fill(lower, p, order, definite, f, error);
    if (status != IFE_OK)
        band_factor_free(f);
    return status;
}

/* Adds each segment's copy of its border to the separator, or refreshes it from there. */
static void borders_exchange(const band_factor *f, bool inward) {
    const int32_t *border = f->border;
    for (int32_t k = 0; k < f->segment_count; k++)
        for (int64_t i = f->origin[k] + f->segments[k].size; i < f->origin[k + 1]; i++, border++)
            if (inward)
                f->x[*border] += f->x[i];
            else
                f->x[i] = f->x[*border];
}

static void segments_solve(const band_factor *f,
                           void (*solve)(const factor_columns *, int64_t, int64_t, double *)) {
    work_queue queue = {.count = f->segment_count};
#pragma omp parallel if (f->segment_count > 1)
    for (queue_cursor at = {0}; queue_take(&queue, &at);)
        solve(&f->segments[at.item].columns, 0, f->segments[at.item].size,
              f->x + f->origin[at.item]);
}

void band_factor_solve(const band_factor *f) {
    segments_solve(f, columns_forward);
    borders_exchange(f, true);
    if (f->separator.size > 0)
        triangle_solve(&f->separator, f->x + f->origin[f->segment_count]);
    borders_exchange(f, false);
    segments_solve(f, columns_backward);
}
