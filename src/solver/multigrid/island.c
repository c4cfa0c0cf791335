/* Finding the islands, by joining the stretches of runs that lie outside the collar. */
#include "solver/multigrid/island.h"

#include "base/memory.h"
#include "base/status.h"

/* While islands are sought, a span's `island` is an earlier span of the same one, or itself. Span
 * OUTLINE is empty, and stands for the grid's outline: what touches that is no island. */
enum { OUTLINE = 0, NO_ISLAND = -1 };

void islands_free(island_set *set) {
    free(set->spans);
    *set = (island_set){0};
}

static int64_t span_root(island_span *spans, int64_t k) {
    while (spans[k].island != k) {
        spans[k].island = spans[spans[k].island].island;
        k = spans[k].island;
    }
    return k;
}

static void spans_join(island_span *spans, int64_t one, int64_t other) {
    one = span_root(spans, one);
    other = span_root(spans, other);
    if (one < other)
        spans[other].island = one;
    else
        spans[one].island = other;
}

/* The first unknown from `from` on whose membership differs from `member`, or `last`. */
static int64_t stretch_end(const unknown_subset *collar, int64_t from, int64_t last, bool member) {
    while (from < last) {
        const uint64_t word = collar->bits[from / 64];
        const uint64_t differing = (member ? ~word : word) >> from % 64;
        if (differing) {
            from += __builtin_ctzll(differing);
            break;
        }
        from += 64 - from % 64;
    }
    return from < last ? from : last;
}

static bool span_append(island_set *set, int64_t *capacity, island_span span) {
    if (!array_reserve(&set->spans, capacity, set->span_count + 1, sizeof span))
        return false;
    span.island = set->span_count;
    set->spans[set->span_count] = span;
    set->span_count++;
    return true;
}

static bool spans_list(const unknown_subset *collar, island_set *set) {
    const grid_operator *a = set->a;
    int64_t capacity = 0;
    if (!span_append(set, &capacity, (island_span){0}))
        return false;
    for (int64_t j = 0; j <= a->ny; j++)
        for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
            const int64_t origin = j * (a->nx + 1), end = origin + a->runs[k].last;
            island_span span = {.last = origin + a->runs[k].first, .stencil = a->runs[k].stencil};
            while (span.last < end) {
                span.first = stretch_end(collar, span.last, end, true);
                span.last = stretch_end(collar, span.first, end, false);
                if (span.first < span.last && !span_append(set, &capacity, span))
                    return false;
            }
        }
    return true;
}

static bool span_meets_outline(const grid_operator *a, const island_span *span) {
    const int64_t width = a->nx + 1, j = span->first / width;
    return j == 1 || j == a->ny - 1 || span->first % width == 1 || span->last % width == a->nx;
}

/* Joins each span to those that its stencils reach: before it on its line, and on the one below. */
static void spans_connect(island_set *set) {
    island_span *spans = set->spans;
    const int64_t width = set->a->nx + 1;
    int64_t below = 1;
    for (int64_t k = 1; k < set->span_count; k++) {
        if (span_meets_outline(set->a, &spans[k]))
            spans_join(spans, OUTLINE, k);
        if (spans[k - 1].last == spans[k].first)
            spans_join(spans, k - 1, k);
        while (spans[below].last + width < spans[k].first)
            below++;
        for (int64_t other = below; spans[other].first + width <= spans[k].last; other++)
            spans_join(spans, other, k);
    }
}

/* Each span points to an earlier one, which has its number by then. */
static void islands_number(island_set *set) {
    island_span *spans = set->spans;
    spans[OUTLINE].island = NO_ISLAND;
    for (int64_t k = 1; k < set->span_count; k++) {
        if (spans[k].island == k) {
            spans[k].island = set->count;
            set->count++;
        } else {
            spans[k].island = spans[spans[k].island].island;
        }
    }
}

ife_status islands_find(const grid_operator *a, const unknown_subset *collar, island_set *set,
                        ife_error *error) {
    set->a = a;
    if (!spans_list(collar, set))
        return FAIL_MEMORY(error);
    spans_connect(set);
    islands_number(set);
    if (set->count < 2) {
        islands_free(set);
        return IFE_OK;
    }
    int64_t kept = 0;
    for (int64_t k = 0; k < set->span_count; k++)
        if (set->spans[k].island != NO_ISLAND) {
            set->spans[kept] = set->spans[k];
            kept++;
        }
    set->span_count = kept;
    return IFE_OK;
}
