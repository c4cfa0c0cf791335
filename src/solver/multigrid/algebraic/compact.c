#include "solver/multigrid/algebraic/compact.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/queue.h"

#include <string.h>

/* Fewer rows than 2^LEAST_SHIFT are not worth handing to a thread. */
enum { LEAST_SHIFT = 10 };

sharding sharding_of(int32_t size) {
    sharding p = {.size = size, .shift = LEAST_SHIFT};
    while (((int64_t)MOST_SHARDS << p.shift) < size)
        p.shift++;
    p.count = (int32_t)(((int64_t)size + (1 << p.shift) - 1) >> p.shift);
    return p;
}

void compact_free(compact_matrix *m) {
    for (int k = 0; k < m->rows.count; k++) {
        free(m->shards[k].start);
        free(m->shards[k].entries);
    }
    *m = (compact_matrix){0};
}

/* ---- Building */

/* What one thread needs. A shard's entries are gathered in `staged`, and then copied. */
typedef struct {
    accumulator sum, scratch;
    compact_entry *staged;
    int64_t capacity;
} builder;

/* Only the pages that are used come to be mapped, so these ask for no huge ones. */
static bool accumulator_new(int32_t columns, accumulator *sum) {
    const size_t terms = (size_t)columns + 2;
    *sum = (accumulator){.place = calloc(terms, sizeof *sum->place),
                         .column = malloc(terms * sizeof *sum->column),
                         .value = malloc(terms * sizeof *sum->value)};
    if (!sum->place || !sum->column || !sum->value)
        return false;
    accumulator_clear(sum);
    return true;
}

static void accumulator_free(accumulator *sum) {
    free(sum->place);
    free(sum->column);
    free(sum->value);
}

/* Moves the sum's terms to the staged entries after the first `count`, and returns their new count.
 */
static int64_t row_stage(builder *b, int64_t count) {
    for (int32_t k = 1; k <= b->sum.count; k++) {
        b->staged[count] = (compact_entry){b->sum.column[k], (float)b->sum.value[k]};
        if (b->staged[count].value != 0)
            count++;
    }
    accumulator_clear(&b->sum);
    return count;
}

static bool shard_build(const compact_recipe *recipe, builder *b, compact_matrix *m,
                        int64_t index) {
    compact_shard *shard = &m->shards[index];
    const int32_t first = shard_first(m->rows, index), last = shard_first(m->rows, index + 1);
    shard->start = NEW(int32_t, last - first + 1);
    if (!shard->start)
        return false;
    int64_t count = 0;
    for (int32_t row = first; row < last; row++) {
        recipe->row(recipe->job, row, &b->sum, &b->scratch);
        const int64_t most = count + b->sum.count;
        if (most > INT32_MAX || !ARRAY_RESERVE(b->staged, b->capacity, most))
            return false;
        count = row_stage(b, count);
        shard->start[row - first + 1] = (int32_t)count;
    }
    shard->entries = memory_unset(count, sizeof *shard->entries);
    if (!shard->entries)
        return false;
    shard_set reach = 0;
    for (int64_t k = 0; k < count; k++) {
        shard->entries[k] = b->staged[k];
        reach |= shard_holding(m->columns, b->staged[k].column);
    }
    shard->reach = reach;
    return true;
}

static bool thread_build(const compact_recipe *recipe, work_queue *shards, compact_matrix *m) {
    builder b = {0};
    bool room = true;
    for (queue_cursor at = {0}; queue_take(shards, &at);) {
        if (room && !b.sum.place)
            room = accumulator_new(recipe->columns, &b.sum) &&
                   accumulator_new(recipe->inner, &b.scratch);
        room = room && shard_build(recipe, &b, m, at.item);
    }
    accumulator_free(&b.sum);
    accumulator_free(&b.scratch);
    free(b.staged);
    return room;
}

ife_status compact_build(compact_recipe recipe, compact_matrix *m, ife_error *error) {
    *m = (compact_matrix){.rows = sharding_of(recipe.rows), .columns = sharding_of(recipe.columns)};
    work_queue shards = {.count = m->rows.count};
    bool room = true;
#pragma omp parallel reduction(&& : room) if (shards.count > 1)
    room = thread_build(&recipe, &shards, m);
    return room ? IFE_OK : FAIL_MEMORY(error);
}

/* ---- Transposing */

/* Goes through the entries in one shard of columns, to count them or to file them. The starts are
 * kept one along, as in sparse_build. */
SIMD_INLINE void columns_visit(const compact_matrix *m, int64_t index, bool filing,
                               compact_shard *to) {
    const int32_t first = shard_first(m->columns, index), shift = m->columns.shift;
    for (int source = 0; source < m->rows.count; source++) {
        const compact_shard *from = &m->shards[source];
        if (!(from->reach >> index & 1))
            continue;
        to->reach |= (shard_set)1 << source;
        const int32_t origin = shard_first(m->rows, source);
        const int32_t rows = shard_first(m->rows, source + 1) - origin;
        for (int32_t k = 0; !filing && k < from->start[rows]; k++)
            if (from->entries[k].column >> shift == index)
                to->start[from->entries[k].column - first + 2]++;
        for (int32_t row = 0; filing && row < rows; row++)
            for (int32_t k = from->start[row]; k < from->start[row + 1]; k++) {
                if (from->entries[k].column >> shift != index)
                    continue;
                int32_t *next = &to->start[from->entries[k].column - first + 1];
                to->entries[*next] = (compact_entry){origin + row, from->entries[k].value};
                *next += 1;
            }
    }
}

static bool shard_transpose(const compact_matrix *m, int64_t index, compact_shard *to) {
    const int32_t rows = shard_first(m->columns, index + 1) - shard_first(m->columns, index);
    to->start = NEW(int32_t, rows + 2);
    if (!to->start)
        return false;
    columns_visit(m, index, false, to);
    for (int32_t row = 0; row < rows; row++)
        to->start[row + 2] += to->start[row + 1];
    to->entries = memory_unset(to->start[rows + 1], sizeof *to->entries);
    if (!to->entries)
        return false;
    columns_visit(m, index, true, to);
    return true;
}

ife_status compact_transpose(const compact_matrix *m, compact_matrix *transpose, ife_error *error) {
    *transpose = (compact_matrix){.rows = m->columns, .columns = m->rows};
    work_queue shards = {.count = m->columns.count};
    bool room = true;
#pragma omp parallel reduction(&& : room) if (shards.count > 1)
    for (queue_cursor at = {0}; queue_take(&shards, &at);)
        if (!shard_transpose(m, at.item, &transpose->shards[at.item]))
            room = false;
    return room ? IFE_OK : FAIL_MEMORY(error);
}

/* ---- Products */

SIMD_CLONES static void shard_multiply(const compact_matrix *m, int64_t index, bool add,
                                       const double *x, double *y) {
    const int32_t first = shard_first(m->rows, index), last = shard_first(m->rows, index + 1);
    const int32_t *start = m->shards[index].start;
    const compact_entry *entries = m->shards[index].entries;
    for (int32_t k = 0; k < last - first; k++) {
        const double product = compact_dot(entries + start[k], entries + start[k + 1], x);
        y[first + k] = add ? y[first + k] + product : product;
    }
}

static void multiply(const compact_matrix *m, bool add, const double *x, double *y) {
    work_queue shards = {.count = m->rows.count};
#pragma omp parallel if (shards.count > 2)
    for (queue_cursor at = {0}; queue_take(&shards, &at);)
        shard_multiply(m, at.item, add, x, y);
}

void compact_multiply(const compact_matrix *m, const double *x, double *y) {
    multiply(m, false, x, y);
}

void compact_multiply_add(const compact_matrix *m, const double *x, double *y) {
    multiply(m, true, x, y);
}

/* ---- Sweeps */

/* Greedily: each colour takes every shard, in turn, that meets none that it has. */
shard_order shards_colour(int count, const shard_set reach[MOST_SHARDS]) {
    shard_order order = {0};
    shard_set done = 0;
    for (int placed = 0; placed < count; order.colours++) {
        shard_set members = 0, reached = 0;
        for (int shard = 0; shard < count; shard++) {
            const shard_set own = (shard_set)1 << shard;
            if (own & (done | reached) || reach[shard] & members)
                continue;
            members |= own;
            reached |= reach[shard];
            order.shards[placed] = (uint8_t)shard;
            order.colour[shard] = (uint8_t)order.colours;
            placed++;
        }
        done |= members;
        order.start[order.colours + 1] = (uint8_t)placed;
    }
    return order;
}

void shards_sweep(const shard_order *order, bool backward, void (*visit)(void *job, int shard),
                  void *job) {
    for (int step = 0; step < order->colours; step++) {
        const int colour = backward ? order->colours - 1 - step : step;
        work_queue shards = {.count = order->start[colour + 1] - order->start[colour]};
#pragma omp parallel if (shards.count > 1)
        for (queue_cursor at = {0}; queue_take(&shards, &at);)
            visit(job, order->shards[order->start[colour] + at.item]);
    }
}

void shards_each(int count, void (*visit)(void *job, int shard), void *job) {
    work_queue shards = {.count = count};
#pragma omp parallel if (shards.count > 1)
    for (queue_cursor at = {0}; queue_take(&shards, &at);)
        visit(job, (int)at.item);
}
