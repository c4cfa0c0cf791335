#include "solver/multigrid/island.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"

#include <string.h>

/* While islands are sought, a span's `island` is an earlier span of the same one, or itself. Span 0
 * is empty, and stands for the grid's outline. */
static int64_t span_root(island_span *spans, int64_t k) {
    while (spans[k].island != k)
        k = spans[k].island = spans[spans[k].island].island;
    return k;
}

static void spans_join(island_span *spans, int64_t one, int64_t other) {
    one = span_root(spans, one);
    other = span_root(spans, other);
    spans[one].island = spans[other].island = one < other ? one : other;
}

/* The first unknown from `from` on whose membership differs from `member`, or `last`. */
static int64_t stretch_end(const unknown_subset *band, int64_t from, int64_t last, bool member) {
    while (from < last && subset_has(band, from) == member)
        from = from % 64 == 0 && band->bits[from / 64] == 0 ? from + 64 : from + 1;
    return from < last ? from : last;
}

static bool span_append(island_set *set, int64_t *capacity, int64_t first, int64_t last) {
    if (!array_reserve(&set->spans, capacity, set->span_count + 1, sizeof *set->spans))
        return false;
    set->spans[set->span_count] = (island_span){first, last, set->span_count, 0};
    set->span_count++;
    return true;
}

static bool spans_list(const grid_operator *a, const unknown_subset *band, island_set *set) {
    int64_t capacity = 0;
    bool room = span_append(set, &capacity, 0, 0);
    for (int64_t j = 0; j <= a->ny; j++)
        for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
            const int64_t origin = j * (a->nx + 1), end = origin + a->runs[k].last;
            for (int64_t last = origin + a->runs[k].first; room && last < end;) {
                const int64_t first = stretch_end(band, last, end, true);
                last = stretch_end(band, first, end, false);
                room = first == last || span_append(set, &capacity, first, last);
            }
        }
    return room;
}

static void spans_connect(const grid_operator *a, island_set *set) {
    island_span *spans = set->spans;
    const int64_t width = a->nx + 1;
    for (int64_t k = 1, below = 1; k < set->span_count; k++) {
        const int64_t first = spans[k].first, last = spans[k].last, j = first / width;
        if (j == 1 || j == a->ny - 1 || first % width == 1 || last % width == a->nx)
            spans_join(spans, 0, k);
        if (spans[k - 1].last == first)
            spans_join(spans, k - 1, k);
        while (spans[below].last + width < first)
            below++;
        for (int64_t other = below; spans[other].first + width <= last; other++)
            spans_join(spans, other, k);
    }
}

ife_status islands_find(const grid_operator *a, const unknown_subset *band, island_set *set,
                        ife_error *error) {
    if (!spans_list(a, band, set))
        return FAIL_MEMORY(error);
    spans_connect(a, set);
    island_span *spans = set->spans;
    spans[0].island = -1;
    for (int64_t k = 1; k < set->span_count; k++)
        spans[k].island = spans[k].island == k ? set->count++ : spans[spans[k].island].island;
    set->count = set->count > 1 ? set->count : 0;
    int64_t kept = 0;
    for (int64_t k = 0; set->count > 0 && k < set->span_count; k++)
        if (spans[k].island >= 0)
            spans[kept++] = spans[k];
    set->span_count = kept;
    return IFE_OK;
}

static bool entries_reserve(sparse_matrix *m, int64_t more) {
    const int64_t used = m->start[m->size];
    int64_t *column = realloc(m->column, (size_t)(used + more) * sizeof *column);
    m->column = column ? column : m->column;
    double *value = column ? realloc(m->value, (size_t)(used + more) * sizeof *value) : NULL;
    m->value = value ? value : m->value;
    return value;
}

/* Links each island's rim rows in a list: head[island], then next[row], ending in -1. */
static void rim_link(const island_set *set, const sparse_matrix *rim, int64_t *owner, int64_t *head,
                     int64_t *next) {
    for (int64_t island = 0; island < set->count; island++)
        head[island] = -1;
    for (int64_t i = 0, k = 0; i < rim->size; i++) {
        while (k < set->span_count && set->spans[k].last <= rim->unknown[i])
            k++;
        const bool inside = k < set->span_count && set->spans[k].first <= rim->unknown[i];
        owner[i] = inside ? set->spans[k].island : -1;
        if (inside) {
            next[i] = head[owner[i]];
            head[owner[i]] = i;
        }
    }
}

/* An island's row is the sum of its rim rows, and sums to zero. `found` has, for each column, 1
 * more than the entry where it last appeared. */
static void row_append(sparse_matrix *m, const sparse_matrix *rim, int64_t head,
                       const int64_t *next, int64_t *found) {
    const int64_t start = m->start[m->size];
    int64_t end = start;
    double diagonal = 0;
    for (int64_t i = head; i >= 0; i = next[i])
        for (int64_t k = rim->start[i]; k < rim->start[i + 1]; k++) {
            const int64_t column = rim->column[k];
            if (found[column] <= start) {
                m->column[end] = column;
                m->value[end] = 0;
                found[column] = ++end;
            }
            m->value[found[column] - 1] += rim->value[k];
            diagonal -= rim->value[k];
        }
    m->column[end] = m->size;
    m->value[end] = diagonal;
    m->start[++m->size] = end + 1;
}

/* From the last row back, each row moves up to make room for one more entry. */
static void rim_widen(sparse_matrix *rim, const int64_t *owner, int64_t first_island) {
    int64_t shift = 0;
    for (int64_t i = 0; i < rim->size; i++)
        shift += owner[i] >= 0;
    for (int64_t i = rim->size - 1; i >= 0; i--) {
        const int64_t end = rim->start[i + 1];
        rim->start[i + 1] += shift;
        shift -= owner[i] >= 0;
        double sum = 0;
        for (int64_t k = end - 1; k >= rim->start[i]; k--) {
            sum += rim->value[k];
            rim->column[k + shift] = rim->column[k];
            rim->value[k + shift] = rim->value[k];
        }
        if (owner[i] >= 0) {
            rim->column[end + shift] = first_island + owner[i];
            rim->value[end + shift] = -sum;
        }
    }
}

ife_status islands_append(const island_set *set, sparse_matrix *matrix, sparse_matrix *rim,
                          ife_error *error) {
    if (set->count == 0)
        return IFE_OK;
    const int64_t size = matrix->size;
    int64_t *start = realloc(matrix->start, (size_t)(size + set->count + 1) * sizeof *start);
    matrix->start = start ? start : matrix->start;
    if (!start || !entries_reserve(matrix, rim->start[rim->size] + set->count) ||
        !entries_reserve(rim, rim->size))
        return FAIL_MEMORY(error);
    int64_t *owner = NEW(int64_t, 2 * rim->size + set->count + size);
    if (!owner)
        return FAIL_MEMORY(error);
    int64_t *next = owner + rim->size, *head = next + rim->size, *found = head + set->count;
    rim_link(set, rim, owner, head, next);
    for (int64_t island = 0; island < set->count; island++)
        row_append(matrix, rim, head[island], next, found);
    rim_widen(rim, owner, size);
    free(owner);
    return IFE_OK;
}

void islands_sum(const island_set *set, const double *r, double *sums) {
    if (set->count == 0)
        return;
#pragma omp parallel for schedule(static) if (100 * set->span_count > PARALLEL_WORK)
    for (int64_t k = 0; k < set->span_count; k++) {
        island_span *span = &set->spans[k];
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int64_t i = span->first; i < span->last; i++)
            sum += r[i];
        span->sum = sum;
    }
    memset(sums, 0, (size_t)set->count * sizeof *sums);
    for (int64_t k = 0; k < set->span_count; k++)
        sums[set->spans[k].island] += set->spans[k].sum;
}

void islands_raise(const island_set *set, const double *x, const int32_t *place, double *z) {
    if (set->count == 0)
        return;
#pragma omp parallel for schedule(static) if (100 * set->span_count > PARALLEL_WORK)
    for (int64_t k = 0; k < set->span_count; k++) {
        const island_span span = set->spans[k];
        const double constant = x[place[span.island]];
        for (int64_t i = span.first; i < span.last; i++)
            z[i] += constant;
    }
}
