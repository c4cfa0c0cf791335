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

/* The first visit counts row i in start[i + 2]. After the running sum, start[i + 1] is where row i
 * begins; the second visit advances it to where that row ends, which is its final meaning. */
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
    int64_t from = 0, to = 0;
    for (int64_t i = 0; i < m->size; i++) {
        for (; from < m->start[i + 1]; from++) {
            const int64_t column = m->column[from];
            if (found[column] > m->start[i]) {
                m->value[found[column] - 1] += m->value[from];
                continue;
            }
            m->column[to] = column;
            m->value[to] = m->value[from];
            to++;
            found[column] = to;
        }
        m->start[i + 1] = to;
    }
    free(found);
    return IFE_OK;
}
