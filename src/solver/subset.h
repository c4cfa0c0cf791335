/* A set of unknowns that numbers its members in constant time, at two bits an unknown. */
#ifndef SOLVER_SUBSET_H
#define SOLVER_SUBSET_H

#include "solver/operator.h"

typedef struct {
    int64_t words;
    uint64_t *bits;
    int64_t *before; /* members in earlier words; set by subset_list */
} unknown_subset;

/* Empty. Call subset_free even after a failure. */
ife_status subset_new(int64_t size, unknown_subset *set, ife_error *error);
void subset_free(unknown_subset *set);
void subset_add_free(unknown_subset *set, const grid_operator *a);
/* Numbers the members, and lists them in ascending order. The caller frees the list. */
ife_status subset_list(unknown_subset *set, int64_t **members, int64_t *count, ife_error *error);

static inline uint64_t subset_bit(int64_t unknown) {
    return UINT64_C(1) << (unknown & 63);
}

static inline bool subset_has(const unknown_subset *set, int64_t unknown) {
    return set->bits[unknown >> 6] & subset_bit(unknown);
}

static inline void subset_add(unknown_subset *set, int64_t unknown) {
    set->bits[unknown >> 6] |= subset_bit(unknown);
}

/* The same, while other threads add too. */
static inline void subset_add_shared(unknown_subset *set, int64_t unknown) {
    uint64_t *word = &set->bits[unknown >> 6];
    if (!(__atomic_load_n(word, __ATOMIC_RELAXED) & subset_bit(unknown)))
        __atomic_fetch_or(word, subset_bit(unknown), __ATOMIC_RELAXED);
}

/* How many members come before this unknown, in a numbered set. */
static inline int64_t subset_rank(const unknown_subset *set, int64_t unknown) {
    const uint64_t earlier = set->bits[unknown >> 6] & (subset_bit(unknown) - 1);
    return set->before[unknown >> 6] + __builtin_popcountll(earlier);
}

/* The free unknowns, numbered, and a matrix that only lists them. The caller frees both, after a
 * failure too. */
ife_status subset_of_free(const grid_operator *a, unknown_subset *set, sparse_matrix *matrix,
                          ife_error *error);
/* Fills in the rows that matrix->unknown lists, in the columns of a numbered set; `lower` keeps
 * columns <= row. The caller frees the matrix, after a failure too. */
ife_status subset_rows(const grid_operator *a, const unknown_subset *set, bool lower,
                       sparse_matrix *matrix, ife_error *error);
/* The same for a list of the whole set, with rows and columns moved to the given order. Keeps
 * columns >= row, unsorted. */
ife_status subset_rows_ordered(const grid_operator *a, const unknown_subset *set,
                               const int64_t *order, sparse_matrix *matrix, ife_error *error);

#endif
