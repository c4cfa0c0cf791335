/* Matrices in compressed rows. */
#ifndef SOLVER_SPARSE_H
#define SOLVER_SPARSE_H

#include <ife/types.h>

typedef struct {
    int64_t size;
    int64_t *start, *column;
    double *value;
    int64_t *unknown; /* of each row */
} sparse_matrix;

void sparse_matrix_free(sparse_matrix *matrix);

/* Builds a matrix, with unsorted rows, from the entries that `visit` gives to sparse_put. It is
 * called twice, and must give the same both times. The caller frees it, after a failure too. */
ife_status sparse_build(int64_t size, void (*visit)(const void *user, sparse_matrix *matrix),
                        const void *user, sparse_matrix *matrix, ife_error *error);

static inline void sparse_put(sparse_matrix *matrix, int64_t row, int64_t column, double value) {
    if (!matrix->value) { /* still counting */
        matrix->start[row + 2]++;
        return;
    }
    const int64_t to = matrix->start[row + 1];
    matrix->start[row + 1] = to + 1;
    matrix->column[to] = column;
    matrix->value[to] = value;
}

/* Adds up the entries that share a row and a column. */
ife_status sparse_merge(sparse_matrix *matrix, ife_error *error);

#endif
