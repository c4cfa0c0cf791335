#include "assembly/owned_rows.h"

#include "base/parallel.h"
#include "base/status.h"

#include <string.h>

typedef struct {
    int64_t *columns;
    int64_t capacity;
    arena pool;
} column_work;

static int compare_columns(const void *left, const void *right) {
    const int64_t *p = left, *q = right;
    return (*p > *q) - (*p < *q);
}

static ife_status find_columns(void *user, void *scratch, int64_t index, ife_error *error) {
    const owned_rows *rows = user;
    column_work *work = scratch;
    const block_rows *list = rows->incidence->owned[index];
    if (!list)
        return IFE_OK;
    int64_t count = 0;
    for (const block_rows *r = list; r; r = r->next) {
        if (!ARRAY_RESERVE(work->columns, work->capacity, count + r->block->count))
            return FAIL_MEMORY(error);
        /* The body's own columns are in every block, and are taken from the first. */
        for (int32_t k = 0; k < r->block->count; k++)
            if (r == list || k < r->first || k >= r->first + r->count)
                work->columns[count++] = r->block->unknowns[k].index;
    }
    qsort(work->columns, (size_t)count, sizeof *work->columns, compare_columns);
    body_pattern *pattern = &rows->patterns[index];
    for (int64_t k = 0; k < count; k++)
        if (k == 0 || work->columns[k] != work->columns[pattern->count - 1])
            work->columns[pattern->count++] = work->columns[k];
    pattern->columns = ARENA_NEW(&work->pool, int64_t, pattern->count);
    if (!pattern->columns)
        return FAIL_MEMORY(error);
    memcpy(pattern->columns, work->columns, (size_t)pattern->count * sizeof *work->columns);
    return IFE_OK;
}

static void keep_columns(void *user, void *scratch) {
    column_work *work = scratch;
    arena_adopt(&((owned_rows *)user)->pool, &work->pool);
    free(work->columns);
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
        *entry_count += stored * pattern->count;
    }
    return IFE_OK;
}

static void add_block(grid_operator *a, const body_pattern *pattern, const block_rows *r,
                      int32_t skipped) {
    const block *b = r->block;
    int64_t places[MOST_BLOCK_ROWS];
    for (int32_t k = 0; k < b->count; k++) {
        const int64_t *column = &b->unknowns[k].index;
        if (k > 0 && *column == b->unknowns[k - 1].index + 1)
            places[k] = places[k - 1] + 1;
        else
            places[k] = (const int64_t *)bsearch(column, pattern->columns, (size_t)pattern->count,
                                                 sizeof *column, compare_columns) -
                        pattern->columns;
    }
    for (int32_t row = skipped; row < r->count; row++) {
        double *values = a->value + pattern->first_entry + (row - skipped) * pattern->count;
        for (int32_t k = 0; k < b->count; k++)
            values[places[k]] += b->matrix[(r->first + row) * b->count + k];
        a->row_sum[pattern->first_row + row - skipped] += block_row_sum(b, r->first + row);
    }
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
    for (int32_t k = 0; k < list->count - skipped; k++) {
        const int64_t row = pattern->first_row + k,
                      start = pattern->first_entry + k * pattern->count;
        a->row_unknown[row] = a->lattice + index + skipped + k;
        a->row_start[row + 1] = start + pattern->count;
        memcpy(a->column + start, pattern->columns, (size_t)pattern->count * sizeof *a->column);
        /* Written before it is added to, so that its page is mapped only once. */
        memset(a->value + start, 0, (size_t)pattern->count * sizeof *a->value);
    }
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
