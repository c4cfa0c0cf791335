/* Sparse matrices at eight bytes an entry, whose rows are made and stored in shards.
 *
 * The shards depend on the size alone. They are the unit of parallel work, so that no result
 * depends on the thread count. */
#ifndef SOLVER_MULTIGRID_ALGEBRAIC_COMPACT_H
#define SOLVER_MULTIGRID_ALGEBRAIC_COMPACT_H

#include "base/simd.h"

#include <ife/types.h>

/* LANE_COUNT numbers in single precision, as doubles. */
#define LANES_WIDENED(array, k)                                                                    \
    ((lanes){(array)[k], (array)[(k) + 1], (array)[(k) + 2], (array)[(k) + 3]})

/* A set of shards is then one word. */
enum { MOST_SHARDS = 64 };
typedef uint64_t shard_set;

/* Shard k holds the indices from k 2^shift on. */
typedef struct {
    int32_t size, shift, count;
} sharding;

sharding sharding_of(int32_t size);

static inline int32_t shard_first(sharding p, int64_t shard) {
    const int64_t first = shard << p.shift;
    return first < p.size ? (int32_t)first : p.size;
}

static inline shard_set shard_holding(sharding p, int32_t index) {
    return (shard_set)1 << (index >> p.shift);
}

typedef struct {
    int32_t column;
    float value;
} compact_entry;

typedef struct {
    int32_t *start; /* of each of its rows, and of one more */
    compact_entry *entries;
    shard_set reach; /* the shards of the columns that it has entries in */
} compact_shard;

/* Starts zeroed, and goes to compact_free even after a failure. */
typedef struct {
    sharding rows, columns;
    compact_shard shards[MOST_SHARDS];
} compact_matrix;

typedef struct {
    const compact_entry *begin, *end;
} compact_row;

static inline compact_row compact_row_at(const compact_matrix *m, int32_t row) {
    const compact_shard *shard = &m->shards[row >> m->rows.shift];
    const int32_t *start = shard->start + (row & ((1 << m->rows.shift) - 1));
    return (compact_row){shard->entries + start[0], shard->entries + start[1]};
}

/* The sum of entries [begin, end) times x. */
SIMD_INLINE double compact_dot(const compact_entry *begin, const compact_entry *end,
                               const double *x) {
    double sum = 0, other = 0; /* two, so that neither waits for the last term */
    const compact_entry *entry = begin;
    for (; entry + 1 < end; entry += 2) {
        sum += entry[0].value * x[entry[0].column];
        other += entry[1].value * x[entry[1].column];
    }
    if (entry < end)
        sum += entry->value * x[entry->column];
    return sum + other;
}

/* Asks for the memory that a sweep will reach after [begin, end). The processor does not foresee
 * it across small pages, nor when rows go backward and their entries forward. */
SIMD_INLINE void sweep_prefetch(const void *begin, const void *end, bool backward) {
    enum { AHEAD = 2048, CACHE_LINE = 64 }; /* bytes */
    const uintptr_t offset = backward ? -(uintptr_t)AHEAD : AHEAD;
    for (uintptr_t at = (uintptr_t)begin; at < (uintptr_t)end; at += CACHE_LINE)
        __builtin_prefetch((const void *)(at + offset)); /* NOLINT(performance-no-int-to-ptr) */
}

/* The sparse accumulator of Gilbert, Moler and Schreiber (SIAM J. Matrix Anal. Appl. 13, 1992). Its
 * terms are 1 to count. Term 0 is spare, so that a column's place is 0 while it has no term. */
typedef struct {
    int32_t count;
    int32_t *place;
    int32_t *column;
    double *value;
} accumulator;

SIMD_INLINE void accumulator_add(accumulator *sum, int32_t column, double value) {
    /* Without a branch, which could not be predicted. The term after the last is kept zero. */
    const int32_t found = sum->place[column], fresh = found == 0;
    sum->count += fresh;
    const int32_t place = found + (-fresh & sum->count);
    sum->place[column] = place;
    sum->column[place] = column;
    sum->value[sum->count + 1] = 0;
    sum->value[place] += value;
}

SIMD_INLINE void accumulator_clear(accumulator *sum) {
    for (int32_t k = 1; k <= sum->count; k++)
        sum->place[sum->column[k]] = 0;
    sum->count = 0;
    sum->value[1] = 0;
}

typedef struct {
    int32_t rows, columns;
    int32_t inner; /* the columns that the scratch takes */
    /* Adds up one row in `sum`, which arrives clear. `scratch` is clear before and after. Terms
     * that are zero are not stored. It is called on several threads at once. */
    void (*row)(const void *job, int32_t row, accumulator *sum, accumulator *scratch);
    const void *job;
} compact_recipe;

ife_status compact_build(compact_recipe recipe, compact_matrix *m, ife_error *error);
/* Its rows ascend. */
ife_status compact_transpose(const compact_matrix *m, compact_matrix *transpose, ife_error *error);
void compact_free(compact_matrix *m);

/* y = M x, and y += M x. */
void compact_multiply(const compact_matrix *m, const double *x, double *y);
void compact_multiply_add(const compact_matrix *m, const double *x, double *y);

/* An order for a Gauss-Seidel sweep, in which shards of one colour share no entry. */
typedef struct {
    int colours;
    uint8_t start[MOST_SHARDS + 1]; /* in `shards`, of each colour */
    uint8_t shards[MOST_SHARDS];
    uint8_t colour[MOST_SHARDS]; /* of each shard */
} shard_order;

shard_order shards_colour(int count, const shard_set reach[MOST_SHARDS]);

/* Calls `visit` on every shard: colour by colour, and within a colour in parallel. */
void shards_sweep(const shard_order *order, bool backward, void (*visit)(void *job, int shard),
                  void *job);
/* Calls it on all of them in parallel. */
void shards_each(int count, void (*visit)(void *job, int shard), void *job);

#endif
