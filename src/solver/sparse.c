#include "solver/sparse.h"

#include "base/memory.h"
#include "base/status.h"

void sparse_matrix_free(sparse_matrix *matrix) {
    if (!matrix)
        return;
    free(matrix->start);
    free(matrix->column);
    free(matrix->value);
    free(matrix->unknown);
    *matrix = (sparse_matrix){0};
}

/* Counts are kept two rows along, so that filing the entries leaves each start in its place. */
ife_status sparse_build(int64_t size, void (*visit)(const void *user, sparse_matrix *matrix),
                        const void *user, sparse_matrix *matrix, ife_error *error) {
    *matrix = (sparse_matrix){.size = size, .start = NEW(int64_t, size + 2)};
    if (!matrix->start)
        return FAIL_MEMORY(error);
    visit(user, matrix);
    for (int64_t i = 0; i < size; i++)
        matrix->start[i + 2] += matrix->start[i + 1];
    matrix->column = NEW(int64_t, matrix->start[size + 1]);
    matrix->value = NEW(double, matrix->start[size + 1]);
    if (!matrix->column || !matrix->value)
        return FAIL_MEMORY(error);
    visit(user, matrix);
    return IFE_OK;
}

ife_status sparse_merge(sparse_matrix *m, ife_error *error) {
    int64_t *found = NEW(int64_t, m->size); /* 1 more than the entry where a column last appeared */
    if (!found)
        return FAIL_MEMORY(error);
    for (int64_t i = 0, k = 0, end = 0; i < m->size; i++) {
        for (; k < m->start[i + 1]; k++) {
            const int64_t column = m->column[k];
            if (found[column] > m->start[i]) {
                m->value[found[column] - 1] += m->value[k];
                continue;
            }
            m->column[end] = column;
            m->value[end] = m->value[k];
            found[column] = ++end;
        }
        m->start[i + 1] = end;
    }
    free(found);
    return IFE_OK;
}
