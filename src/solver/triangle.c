#include "solver/triangle.h"

#include "base/memory.h"
#include "base/simd.h"
#include "base/status.h"
#include "solver/chunks.h"

#include <string.h>

enum { TRUNK = TRIANGLE_PARTS };

void triangle_free(triangle *t) {
    free(t->start);
    free(t->row);
    free(t->value);
    free(t->pivot);
    free(t->place);
    free(t->x);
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
        t->start[place[j] + 1] = l->start[j + 1] - l->start[j] - 1;
    }
    for (int64_t j = 0; j < l->size; j++)
        t->start[j + 1] += t->start[j];
}

static int64_t trunk_size(const triangle *t) {
    return t->size - t->part_start[TRUNK];
}

static void columns_copy(const sparse_matrix *l, const uint8_t *part, const int64_t *place,
                         triangle *t) {
    for (int64_t j = 0; j < l->size; j++) {
        const int64_t copy = part[j] == TRUNK ? 0 : (part[j] + 1) * trunk_size(t);
        t->pivot[place[j]] = 1 / l->value[l->start[j]];
        for (int64_t k = l->start[j] + 1, to = t->start[place[j]]; k < l->start[j + 1]; k++, to++) {
            t->row[to] = (int32_t)(place[l->column[k]] + (part[l->column[k]] == TRUNK ? copy : 0));
            t->value[to] = l->value[k];
        }
    }
}

static ife_status triangle_fill(const sparse_matrix *l, int64_t *scratch, uint8_t *part,
                                triangle *t, ife_error *error) {
    t->start = NEW(int64_t, l->size + 1);
    t->row = NEW(int32_t, l->start[l->size]);
    t->value = NEW(double, l->start[l->size]);
    t->pivot = NEW(double, l->size);
    t->place = NEW(int32_t, l->size);
    if (!scratch || !part || !t->start || !t->row || !t->value || !t->pivot || !t->place)
        return FAIL_MEMORY(error);
    parts_assign(l, scratch, part);
    columns_place(l, part, scratch, t);
    const int64_t length = t->size + TRIANGLE_PARTS * trunk_size(t);
    if (length > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "the interfaces hold too many unknowns for multigrid");
    columns_copy(l, part, scratch, t);
    t->x = NEW(double, length);
    return t->x ? IFE_OK : FAIL_MEMORY(error);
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

SIMD_CLONES static void columns_forward(const triangle *t, int64_t first, int64_t last) {
    const int32_t *restrict row = t->row;
    const double *restrict value = t->value;
    double *restrict x = t->x;
    for (int64_t j = first; j < last; j++) {
        const double own = x[j];
        const int64_t end = t->start[j + 1];
#pragma GCC unroll 4
        for (int64_t k = t->start[j]; k < end; k++)
            x[row[k]] -= value[k] * own;
    }
}

SIMD_CLONES static void columns_backward(const triangle *t, int64_t first, int64_t last) {
    const int32_t *restrict row = t->row;
    const double *restrict value = t->value;
    double *restrict x = t->x;
    for (int64_t j = last - 1; j >= first; j--) {
        /* From the far end, so that only the last term waits for the column just finished. */
        double even = x[j] * t->pivot[j], odd = 0;
        int64_t k = t->start[j + 1] - 1;
        for (; k > t->start[j]; k -= 2) {
            even -= value[k] * x[row[k]];
            odd -= value[k - 1] * x[row[k - 1]];
        }
        x[j] = even + odd - (k == t->start[j] ? value[k] * x[row[k]] : 0);
    }
}

static void trunk_solve(const triangle *t) {
    const int64_t count = trunk_size(t);
    double *trunk = t->x + t->part_start[TRUNK];
    for (int part = 1; part <= TRIANGLE_PARTS; part++)
        for (int64_t i = 0; i < count; i++)
            trunk[i] += trunk[part * count + i];
    columns_forward(t, t->part_start[TRUNK], t->size);
    columns_backward(t, t->part_start[TRUNK], t->size);
    for (int part = 1; part <= TRIANGLE_PARTS; part++)
        memcpy(trunk + part * count, trunk, (size_t)count * sizeof *trunk);
}

void triangle_solve(const triangle *t) {
    memset(t->x + t->size, 0, (size_t)(TRIANGLE_PARTS * trunk_size(t)) * sizeof *t->x);
#pragma omp parallel if (2 * t->start[t->size] > PARALLEL_WORK)
    {
#pragma omp for schedule(static)
        for (int part = 0; part < TRIANGLE_PARTS; part++)
            columns_forward(t, t->part_start[part], t->part_start[part + 1]);
#pragma omp single
        trunk_solve(t);
#pragma omp for schedule(static) nowait
        for (int part = 0; part < TRIANGLE_PARTS; part++)
            columns_backward(t, t->part_start[part], t->part_start[part + 1]);
    }
}
