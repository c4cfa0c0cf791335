/* The islands' terms in the collar's equations. island.h derives them. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/island.h"
#include "solver/operator_row.h"
#include "solver/queue.h"

enum { NONE = -1 };

static bool islands_have_mass(const island_set *set) {
    return set->count > 0 && (set->a->stencil_sums || set->a->varying_sums);
}

static double site_mass(const island_set *set, const island_span *span, int64_t site) {
    return stencil_sum(set->a, span->stencil, site, 0);
}

/* ---- The matrix */

/* The rim's rows, in a linked list for each island. */
typedef struct {
    int64_t *island; /* of each row, or NONE */
    int64_t *head;   /* of each island: its last row */
    int64_t *next;   /* of each row: the one before, or NONE */
} rim_lists;

static void rim_link(const island_set *set, const sparse_matrix *rim, const rim_lists *lists) {
    for (int64_t island = 0; island < set->count; island++)
        lists->head[island] = NONE;
    const island_span *span = set->spans, *end = span + set->span_count;
    for (int64_t i = 0; i < rim->size; i++) {
        while (span < end && span->last <= rim->unknown[i])
            span++;
        lists->island[i] = NONE;
        if (span == end || span->first > rim->unknown[i])
            continue;
        lists->island[i] = span->island;
        lists->next[i] = lists->head[span->island];
        lists->head[span->island] = i;
    }
}

static bool entries_reserve(sparse_matrix *m, int64_t more) {
    const size_t entries = (size_t)(m->start[m->size] + more);
    int64_t *column = realloc(m->column, entries * sizeof *column);
    if (!column)
        return false;
    m->column = column;
    double *value = realloc(m->value, entries * sizeof *value);
    if (!value)
        return false;
    m->value = value;
    return true;
}

static bool rows_reserve(sparse_matrix *m, int64_t more) {
    int64_t *start = realloc(m->start, (size_t)(m->size + more + 1) * sizeof *start);
    if (!start)
        return false;
    m->start = start;
    return true;
}

/* An island's row is the sum of its rim rows, with a diagonal that makes it sum to zero. `found`
 * has, for each column, 1 more than the entry where it last appeared. */
static void row_append(sparse_matrix *m, const sparse_matrix *rim, const rim_lists *lists,
                       int64_t island, int64_t *found) {
    const int64_t start = m->start[m->size];
    int64_t end = start;
    double diagonal = 0;
    for (int64_t i = lists->head[island]; i != NONE; i = lists->next[i])
        for (int64_t k = rim->start[i]; k < rim->start[i + 1]; k++) {
            const int64_t column = rim->column[k];
            if (found[column] <= start) {
                m->column[end] = column;
                m->value[end] = 0;
                end++;
                found[column] = end;
            }
            m->value[found[column] - 1] += rim->value[k];
            diagonal -= rim->value[k];
        }
    m->column[end] = m->size;
    m->value[end] = diagonal;
    m->size++;
    m->start[m->size] = end + 1;
}

static void diagonals_add_mass(const island_set *set, int64_t first_island, sparse_matrix *m) {
    for (const island_span *span = set->spans; span < set->spans + set->span_count; span++) {
        double *diagonal = &m->value[m->start[first_island + span->island + 1] - 1];
        for (int64_t site = span->first; site < span->last; site++)
            *diagonal += site_mass(set, span, site);
    }
}

/* From the last row back, each row moves up to make room for its island's column. */
static void rim_widen(sparse_matrix *rim, const int64_t *island, int64_t first_island) {
    int64_t shift = 0;
    for (int64_t i = 0; i < rim->size; i++)
        if (island[i] != NONE)
            shift++;
    for (int64_t i = rim->size - 1; i >= 0; i--) {
        const int64_t end = rim->start[i + 1];
        rim->start[i + 1] += shift;
        if (island[i] != NONE)
            shift--;
        double sum = 0;
        for (int64_t k = end - 1; k >= rim->start[i]; k--) {
            sum += rim->value[k];
            rim->column[k + shift] = rim->column[k];
            rim->value[k + shift] = rim->value[k];
        }
        if (island[i] != NONE) {
            rim->column[end + shift] = first_island + island[i];
            rim->value[end + shift] = -sum;
        }
    }
}

ife_status islands_append(const island_set *set, sparse_matrix *matrix, sparse_matrix *rim,
                          ife_error *error) {
    if (set->count == 0)
        return IFE_OK;
    const int64_t first_island = matrix->size;
    if (!rows_reserve(matrix, set->count) ||
        !entries_reserve(matrix, rim->start[rim->size] + set->count) ||
        !entries_reserve(rim, rim->size))
        return FAIL_MEMORY(error);
    int64_t *scratch = NEW(int64_t, 2 * rim->size + set->count + matrix->size);
    if (!scratch)
        return FAIL_MEMORY(error);
    const rim_lists lists = {
        .island = scratch, .next = scratch + rim->size, .head = scratch + 2 * rim->size};
    int64_t *found = lists.head + set->count;
    rim_link(set, rim, &lists);
    for (int64_t island = 0; island < set->count; island++)
        row_append(matrix, rim, &lists, island, found);
    if (islands_have_mass(set))
        diagonals_add_mass(set, first_island, matrix);
    rim_widen(rim, lists.island, first_island);
    free(scratch);
    return IFE_OK;
}

/* ---- Products */

static work_queue spans_queue(const island_set *set) {
    enum { SPAN_WORK = 100 }; /* a typical length */
    return queue_over(set->span_count, SPAN_WORK);
}

/* e . v over a span; or m . v, if weighted. */
static double span_total(const island_set *set, const island_span *span, bool weighted,
                         const double *v) {
    double sum = 0;
    if (weighted) {
        for (int64_t site = span->first; site < span->last; site++)
            sum += site_mass(set, span, site) * v[site];
        return sum;
    }
#pragma omp simd reduction(+ : sum)
    for (int64_t site = span->first; site < span->last; site++)
        sum += v[site];
    return sum;
}

/* x += sign e . v; or the same with m, if weighted. */
static void islands_gather(const island_set *set, bool weighted, double sign, const double *v,
                           const int32_t *place, double *x) {
    work_queue strips = spans_queue(set);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t k = at.first; k < at.last; k++)
            set->spans[k].sum = span_total(set, &set->spans[k], weighted, v);
    for (int64_t k = 0; k < set->span_count; k++)
        x[place[set->spans[k].island]] += sign * set->spans[k].sum;
}

/* v += sign x e; or the same with m, if weighted. */
static void islands_spread(const island_set *set, bool weighted, double sign, const double *x,
                           const int32_t *place, double *v) {
    work_queue strips = spans_queue(set);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t k = at.first; k < at.last; k++) {
            const island_span span = set->spans[k];
            const double constant = sign * x[place[span.island]];
            for (int64_t site = span.first; site < span.last; site++)
                v[site] += weighted ? constant * site_mass(set, &span, site) : constant;
        }
}

void islands_sum(const island_set *set, const double *r, const int32_t *place, double *x) {
    if (set->count > 0)
        islands_gather(set, false, 1, r, place, x);
}

void islands_raise(const island_set *set, const double *x, const int32_t *place, double *z) {
    if (set->count > 0)
        islands_spread(set, false, 1, x, place, z);
}

void islands_lower_residual(const island_set *set, const double *x, const int32_t *place,
                            double *r) {
    if (islands_have_mass(set))
        islands_spread(set, true, -1, x, place, r);
}

void islands_restore_residual(const island_set *set, const double *x, const int32_t *place,
                              double *r) {
    if (islands_have_mass(set))
        islands_spread(set, true, 1, x, place, r);
}

void islands_subtract_mass(const island_set *set, const double *z, const int32_t *place,
                           double *x) {
    if (islands_have_mass(set))
        islands_gather(set, true, -1, z, place, x);
}
