#include "solver/subset.h"

#include "base/memory.h"
#include "base/simd.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/operator_row.h"

#include <string.h>

ife_status subset_new(int64_t size, unknown_subset *set, ife_error *error) {
    set->words = size / 64 + 1;
    set->bits = NEW(uint64_t, set->words);
    set->before = NEW(int64_t, set->words);
    return set->bits && set->before ? IFE_OK : FAIL_MEMORY(error);
}

void subset_free(unknown_subset *set) {
    free(set->bits);
    free(set->before);
    *set = (unknown_subset){0};
}

void subset_add_free(unknown_subset *set, const grid_operator *a) {
    work_queue words = queue_over(set->words, 64);
#pragma omp parallel if (words.count > 1)
    for (queue_cursor at = {0}; queue_take(&words, &at);)
        for (int64_t unknown = 64 * at.first; unknown < 64 * at.last; unknown++)
            if (unknown < a->size && a->state[unknown] == UNKNOWN_FREE)
                subset_add(set, unknown);
}

SIMD_CLONES static int64_t members_count(unknown_subset *set) {
    int64_t count = 0;
    for (int64_t word = 0; word < set->words; word++) {
        set->before[word] = count;
        count += __builtin_popcountll(set->bits[word]);
    }
    return count;
}

static void word_list(const unknown_subset *set, int64_t word, int64_t *members) {
    int64_t next = set->before[word];
    for (uint64_t left = set->bits[word]; left; left &= left - 1) {
        members[next] = 64 * word + __builtin_ctzll(left);
        next++;
    }
}

ife_status subset_list(unknown_subset *set, int64_t **members, int64_t *count, ife_error *error) {
    *count = members_count(set);
    *members = NEW(int64_t, *count);
    if (!*members)
        return FAIL_MEMORY(error);
    work_queue words = queue_over(set->words, 1 + 4 * *count / set->words);
#pragma omp parallel if (words.count > 1)
    for (queue_cursor at = {0}; queue_take(&words, &at);)
        for (int64_t word = at.first; word < at.last; word++)
            word_list(set, word, *members);
    return IFE_OK;
}

typedef struct {
    const grid_operator *a;
    const unknown_subset *set;
    bool lower;
    const int64_t *place; /* of each member, or NULL for its rank */
} row_filter;

/* Counts the entries that a row keeps, and copies them once the matrix has room. */
SIMD_CLONES static int64_t row_export(row_filter f, int64_t index, const sparse_matrix *matrix) {
    const int64_t unknown = matrix->unknown[index];
    const operator_row row = row_find(f.a, unknown);
    int64_t *restrict columns = matrix->value ? matrix->column + matrix->start[index] : NULL;
    double *restrict values = matrix->value ? matrix->value + matrix->start[index] : NULL;
    int64_t count = 0;
    for (int64_t k = 0; k < row.count; k++) {
        const int64_t column = row_column(f.a, &row, k);
        if (f.lower && column > unknown)
            break;
        if (!subset_has(f.set, column) || (row_value(&row, k) == 0 && column != unknown))
            continue;
        const int64_t rank = subset_rank(f.set, column);
        if (f.place && f.place[rank] < index)
            continue;
        if (values) {
            columns[count] = f.place ? f.place[rank] : rank;
            values[count] = row_value(&row, k);
        }
        count++;
    }
    return count;
}

static ife_status rows_export(row_filter f, sparse_matrix *matrix, ife_error *error) {
    const int64_t size = matrix->size;
    matrix->start = NEW(int64_t, size + 1);
    if (!matrix->start)
        return FAIL_MEMORY(error);
    work_queue counting = queue_over(size, ROW_WORK), copying = counting;
#pragma omp parallel if (counting.count > 1)
    for (queue_cursor at = {0}; queue_take(&counting, &at);)
        for (int64_t i = at.first; i < at.last; i++)
            matrix->start[i + 1] = row_export(f, i, matrix);
    for (int64_t i = 0; i < size; i++)
        matrix->start[i + 1] += matrix->start[i];
    matrix->column = NEW(int64_t, matrix->start[size]);
    matrix->value = NEW(double, matrix->start[size]);
    if (!matrix->column || !matrix->value)
        return FAIL_MEMORY(error);
#pragma omp parallel if (copying.count > 1)
    for (queue_cursor at = {0}; queue_take(&copying, &at);)
        for (int64_t i = at.first; i < at.last; i++)
            row_export(f, i, matrix);
    return IFE_OK;
}

ife_status subset_rows(const grid_operator *a, const unknown_subset *set, bool lower,
                       sparse_matrix *matrix, ife_error *error) {
    return rows_export((row_filter){a, set, lower, NULL}, matrix, error);
}

ife_status subset_rows_ordered(const grid_operator *a, const unknown_subset *set,
                               const int64_t *order, sparse_matrix *matrix, ife_error *error) {
    int64_t *place = NEW(int64_t, 2 * matrix->size);
    if (!place)
        return FAIL_MEMORY(error);
    int64_t *listed = place + matrix->size;
    memcpy(listed, matrix->unknown, (size_t)matrix->size * sizeof *listed);
    for (int64_t i = 0; i < matrix->size; i++) {
        place[order[i]] = i;
        matrix->unknown[i] = listed[order[i]];
    }
    const ife_status status = rows_export((row_filter){a, set, false, place}, matrix, error);
    free(place);
    return status;
}

ife_status subset_of_free(const grid_operator *a, unknown_subset *set, sparse_matrix *matrix,
                          ife_error *error) {
    *matrix = (sparse_matrix){0};
    TRY(subset_new(a->size, set, error));
    subset_add_free(set, a);
    return subset_list(set, &matrix->unknown, &matrix->size, error);
}

ife_status operator_to_sparse(const grid_operator *a, sparse_matrix *matrix, ife_error *error) {
    unknown_subset set;
    ife_status status = subset_of_free(a, &set, matrix, error);
    if (status == IFE_OK)
        status = subset_rows(a, &set, false, matrix, error);
    if (status != IFE_OK)
        sparse_matrix_free(matrix);
    subset_free(&set);
    return status;
}
