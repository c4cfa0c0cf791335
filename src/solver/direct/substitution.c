#include "solver/direct/substitution.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"

#include <string.h>

enum { TRUNK = TRIANGLE_PARTS };

void triangle_free(triangle *t) {
    columns_free(&t->columns);
    free(t->place);
    *t = (triangle){0};
}

static int64_t column_parent(const sparse_matrix *l, int64_t j) {
    return l->start[j + 1] - l->start[j] > 1 ? l->column[l->start[j] + 1] : -1;
}

/* Subtrees that are light enough go whole to the lightest part; the rest is the trunk. */
static void parts_assign(const sparse_matrix *l, int64_t *weight, uint8_t *part) {
    for (int64_t j = 0; j < l->size; j++) {
        weight[j] += l->start[j + 1] - l->start[j];
        if (column_parent(l, j) >= 0)
            weight[column_parent(l, j)] += weight[j];
    }
    const int64_t limit = l->start[l->size] / (2 * TRIANGLE_PARTS);
    int64_t load[TRIANGLE_PARTS] = {0};
    for (int64_t j = l->size - 1; j >= 0; j--) {
        const int64_t parent = column_parent(l, j);
        part[j] = parent < 0 ? TRUNK : part[parent];
        if (part[j] != TRUNK || weight[j] > limit)
            continue;
        part[j] = 0;
        for (int k = 1; k < TRIANGLE_PARTS; k++)
            part[j] = load[k] < load[part[j]] ? (uint8_t)k : part[j];
        load[part[j]] += weight[j];
    }
}

static void columns_place(const sparse_matrix *l, const uint8_t *part, int64_t *place,
                          triangle *t) {
    int64_t next[TRUNK + 2] = {0};
    for (int64_t j = 0; j < l->size; j++)
        next[part[j] + 1]++;
    for (int k = 0; k <= TRUNK; k++) {
        t->part_start[k] = next[k];
        next[k + 1] += next[k];
    }
    for (int64_t j = 0; j < l->size; j++) {
        place[j] = next[part[j]]++;
        t->place[l->unknown[j]] = (int32_t)place[j];
        t->columns.start[place[j] + 1] = l->start[j + 1] - l->start[j] - 1;
    }
    for (int64_t j = 0; j < l->size; j++)
        t->columns.start[j + 1] += t->columns.start[j];
}

static int64_t trunk_size(const triangle *t) {
    return t->size - t->part_start[TRUNK];
}

static void columns_copy(const sparse_matrix *l, const uint8_t *part, const int64_t *place,
                         triangle *t) {
    for (int64_t j = 0; j < l->size; j++) {
        const int64_t copy = part[j] == TRUNK ? 0 : (part[j] + 1) * trunk_size(t);
        t->columns.pivot[place[j]] = 1 / l->value[l->start[j]];
        for (int64_t k = l->start[j] + 1, to = t->columns.start[place[j]]; k < l->start[j + 1];
             k++, to++) {
            t->columns.row[to] =
                (int32_t)(place[l->column[k]] + (part[l->column[k]] == TRUNK ? copy : 0));
            t->columns.value[to] = l->value[k];
        }
    }
}

static ife_status triangle_fill(const sparse_matrix *l, int64_t *scratch, uint8_t *part,
                                triangle *t, ife_error *error) {
    t->place = NEW(int32_t, l->size);
    if (!scratch || !part || !t->place || !columns_new(l->size, l->start[l->size], &t->columns))
        return FAIL_MEMORY(error);
    parts_assign(l, scratch, part);
    columns_place(l, part, scratch, t);
    columns_copy(l, part, scratch, t);
    return IFE_OK;
}

int64_t triangle_length(const triangle *t) {
    return t->size + TRIANGLE_PARTS * trunk_size(t);
}

ife_status triangle_new(const sparse_matrix *columns, triangle *t, ife_error *error) {
    *t = (triangle){.size = columns->size};
    int64_t *scratch = NEW(int64_t, columns->size);
    uint8_t *part = NEW(uint8_t, columns->size);
    const ife_status status = triangle_fill(columns, scratch, part, t, error);
    free(scratch);
    free(part);
    return status;
}

static void trunk_solve(const triangle *t, double *x) {
    const int64_t count = trunk_size(t);
    double *trunk = x + t->part_start[TRUNK];
    for (int part = 1; part <= TRIANGLE_PARTS; part++)
        for (int64_t i = 0; i < count; i++)
            trunk[i] += trunk[part * count + i];
    columns_forward(&t->columns, t->part_start[TRUNK], t->size, x);
    columns_backward(&t->columns, t->part_start[TRUNK], t->size, x);
    for (int part = 1; part <= TRIANGLE_PARTS; part++)
        memcpy(trunk + part * count, trunk, (size_t)count * sizeof *trunk);
}

void triangle_solve(const triangle *t, double *x) {
    memset(x + t->size, 0, (size_t)(TRIANGLE_PARTS * trunk_size(t)) * sizeof *x);
#pragma omp parallel if (2 * t->columns.start[t->size] > PARALLEL_WORK)
    {
#pragma omp for schedule(static)
        for (int part = 0; part < TRIANGLE_PARTS; part++)
            columns_forward(&t->columns, t->part_start[part], t->part_start[part + 1], x);
#pragma omp single
        trunk_solve(t, x);
#pragma omp for schedule(static) nowait
        for (int part = 0; part < TRIANGLE_PARTS; part++)
            columns_backward(&t->columns, t->part_start[part], t->part_start[part + 1], x);
    }
}
