#include "assembly/owned_rows.h"

#include "assembly/sort_keys.h"
#include "base/parallel.h"
#include "base/status.h"

#include <assert.h>
#include <string.h>

/* While sorting, a range's length rides in the low bits of its first column. */
enum { RANGE_LIMIT = 2 * MOST_BLOCK_ROWS };

typedef struct {
    int64_t *keys;
    column_range *ranges;
    int64_t key_capacity, range_capacity;
    arena pool;
} column_work;

/* How many of a block's unknowns, from this one on, are consecutive. */
static int32_t range_length(const block *b, int32_t first) {
    int32_t length = 1;
    while (first + length < b->count &&
           b->unknowns[first + length].index == b->unknowns[first].index + length)
        length++;
    return length;
}

/* Joins sorted ranges that overlap or touch. */
static void join_ranges(const int64_t *keys, int64_t count, column_range *ranges,
                        body_pattern *pattern) {
    int64_t end = -1;
    for (int64_t k = 0; k < count; k++) {
        const int64_t first = keys[k] / RANGE_LIMIT, last = first + keys[k] % RANGE_LIMIT;
        if (first > end) {
            ranges[pattern->range_count] = (column_range){first, 0, pattern->count};
            pattern->range_count++;
            end = first;
        }
        if (last > end) {
            ranges[pattern->range_count - 1].count += (int32_t)(last - end);
            pattern->count += (int32_t)(last - end);
            end = last;
        }
    }
}

static ife_status find_columns(void *user, void *scratch, int64_t index, ife_error *error) {
    const owned_rows *rows = user;
    column_work *work = scratch;
    int64_t count = 0;
    for (const block_rows *r = rows->incidence->owned[index]; r; r = r->next) {
        const block *b = r->block;
        if (!ARRAY_RESERVE(work->keys, work->key_capacity, count + b->count))
            return FAIL_MEMORY(error);
        for (int32_t k = 0, length = 0; k < b->count; k += length) {
            length = range_length(b, k);
            work->keys[count] = b->unknowns[k].index * RANGE_LIMIT + length;
            count++;
        }
    }
    if (count == 0)
        return IFE_OK;
    if (!ARRAY_RESERVE(work->ranges, work->range_capacity, count))
        return FAIL_MEMORY(error);
    sort_keys(count, work->keys);
    body_pattern *pattern = &rows->patterns[index];
    join_ranges(work->keys, count, work->ranges, pattern);
    pattern->ranges = arena_unset(&work->pool, pattern->range_count, sizeof *pattern->ranges);
    if (!pattern->ranges)
        return FAIL_MEMORY(error);
    memcpy(pattern->ranges, work->ranges, (size_t)pattern->range_count * sizeof *work->ranges);
    return IFE_OK;
}

static void keep_columns(void *user, void *scratch) {
    column_work *work = scratch;
    arena_adopt(&((owned_rows *)user)->pool, &work->pool);
    free(work->keys);
    free(work->ranges);
}

/* A pinned constant has no row. */
static int32_t rows_skipped(const linear_system *sys, int64_t index) {
    return sys->state[sys->space->lattice + index] != UNKNOWN_FREE;
}

ife_status owned_rows_plan(owned_rows *rows, int64_t *row_count, int64_t *entry_count,
                           ife_error *error) {
    const int64_t count = rows->sys->space->size - rows->sys->space->lattice;
    rows->patterns = NEW(body_pattern, count);
    if (!rows->patterns)
        return FAIL_MEMORY(error);
    TRY(parallel_run((parallel_loop){count, rows, find_columns, sizeof(column_work), keep_columns},
                     error));
    for (int64_t index = 0; index < count; index++) {
        const block_rows *list = rows->incidence->owned[index];
        if (!list)
            continue;
        body_pattern *pattern = &rows->patterns[index];
        const int32_t stored = list->count - rows_skipped(rows->sys, index);
        pattern->first_row = *row_count;
        pattern->first_entry = *entry_count;
        *row_count += stored;
        *entry_count += (int64_t)stored * pattern->count;
    }
    return IFE_OK;
}

/* A column's entry within a row. */
static int64_t place_of(const body_pattern *pattern, int64_t column) {
    const column_range *range = pattern->ranges;
    for (int32_t count = pattern->range_count; count > 1; count -= count / 2)
        range += range[count / 2].first <= column ? count / 2 : 0;
    assert(column >= range->first && column < range->first + range->count);
    return range->place + column - range->first;
}

static void add_block(grid_operator *a, const body_pattern *pattern, const block_rows *r,
                      int32_t skipped) {
    const block *b = r->block;
    for (int32_t k = 0, length = 0; k < b->count; k += length) {
        length = range_length(b, k);
        double *to = a->value + pattern->first_entry + place_of(pattern, b->unknowns[k].index);
        for (int32_t row = skipped; row < r->count; row++, to += pattern->count) {
            const double *from = b->matrix + (r->first + row) * b->count + k;
#pragma omp simd
            for (int32_t c = 0; c < length; c++)
                to[c] += from[c];
        }
    }
    for (int32_t row = skipped; block_holds_level(b) && row < r->count; row++)
        a->row_sum[pattern->first_row + row - skipped] += block_row_sum(b, r->first + row);
}

static void write_columns(const body_pattern *pattern, int64_t *columns) {
    for (const column_range *r = pattern->ranges; r < pattern->ranges + pattern->range_count; r++)
        for (int32_t k = 0; k < r->count; k++)
            columns[r->place + k] = r->first + k;
}

static ife_status fill_body(void *user, void *scratch, int64_t index, ife_error *error) {
    (void)scratch, (void)error;
    const owned_rows *rows = user;
    const block_rows *list = rows->incidence->owned[index];
    if (!list)
        return IFE_OK;
    grid_operator *a = &rows->sys->matrix;
    const body_pattern *pattern = &rows->patterns[index];
    const int32_t skipped = rows_skipped(rows->sys, index);
    const int64_t stored = list->count - skipped;
    for (int64_t k = 0; k < stored; k++) {
        const int64_t row = pattern->first_row + k;
        const int64_t start = pattern->first_entry + k * pattern->count;
        a->row_unknown[row] = a->lattice + index + skipped + k;
        a->row_start[row + 1] = start + pattern->count;
        if (k == 0)
            write_columns(pattern, a->column + start);
        else
            memcpy(a->column + start, a->column + pattern->first_entry,
                   (size_t)pattern->count * sizeof *a->column);
    }
    memset(a->value + pattern->first_entry, 0,
           (size_t)(stored * pattern->count) * sizeof *a->value);
    for (const block_rows *r = list; r; r = r->next)
        add_block(a, pattern, r, skipped);
    return IFE_OK;
}

ife_status owned_rows_fill(owned_rows *rows, ife_error *error) {
    const int64_t count = rows->sys->space->size - rows->sys->space->lattice;
    return parallel_run((parallel_loop){count, rows, .body = fill_body}, error);
}

void owned_rows_free(owned_rows *rows) {
    free(rows->patterns);
    arena_free(&rows->pool);
}
