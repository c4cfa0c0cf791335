#include "solver/direct/dissection.h"

#include "base/memory.h"
#include "base/simd.h"
#include "base/status.h"
#include "solver/chunks.h"

#include <string.h>

enum { LEAF_SIZE = 6, TASK_SIZE = 20000 };

/* Places count half cells, so that the even ones lie on grid lines. */
typedef struct {
    uint32_t place[2];
    uint32_t reach[2]; /* the farthest place, upwards, that it is coupled to */
    int64_t row;
} vertex;

typedef struct {
    uint32_t low[2], high[2];
} cell_box;

static vertex vertex_place(const grid_operator *a, int64_t unknown, int64_t row) {
    int64_t x = 0, y = 0;
    if (unknown < a->lattice) {
        const int64_t site = unknown / a->slots;
        const double *at = a->slot_at[unknown % a->slots];
        x = 2 * (site % (a->nx + 1)) + (at[0] > 0);
        y = 2 * (site / (a->nx + 1)) + (at[1] > 0);
    } else {
        x = 2 * a->owned[unknown - a->lattice].i + 1;
        y = 2 * a->owned[unknown - a->lattice].j + 1;
    }
    return (vertex){{(uint32_t)x, (uint32_t)y}, {(uint32_t)x, (uint32_t)y}, row};
}

SIMD_CLONES static void vertex_reach(const grid_operator *a, const unknown_subset *set,
                                     int64_t index, vertex *vertices) {
    vertex *own = &vertices[subset_rank(set, a->row_unknown[index])];
    uint32_t x = own->reach[0], y = own->reach[1];
    for (int64_t k = a->row_start[index]; k < a->row_start[index + 1]; k++) {
        if (!subset_has(set, a->column[k]))
            continue;
        const uint32_t *place = vertices[subset_rank(set, a->column[k])].place;
        x = place[0] > x ? place[0] : x;
        y = place[1] > y ? place[1] : y;
    }
    own->reach[0] = x;
    own->reach[1] = y;
}

/* 0 below the line, 1 above it, 2 in the separator: on the line, or coupled across it by an edge
 * term or a periodic seam. */
static int vertex_part(const vertex *v, int axis, uint32_t line) {
    if (v->place[axis] > line)
        return 1;
    return v->place[axis] == line || v->reach[axis] > line ? 2 : 0;
}

static void dissect(vertex *vertices, vertex *spare, int64_t count, cell_box box) {
    const int axis = box.high[1] - box.low[1] > box.high[0] - box.low[0];
    if (count <= LEAF_SIZE || box.high[axis] - box.low[axis] < 2)
        return;
    const uint32_t middle = (box.low[axis] + box.high[axis]) / 2;
    int64_t sizes[3] = {0};
    for (int64_t k = 0; k < count; k++)
        sizes[vertex_part(&vertices[k], axis, 2 * middle)]++;
    int64_t next[3] = {0, sizes[0], sizes[0] + sizes[1]};
    for (int64_t k = 0; k < count; k++)
        spare[next[vertex_part(&vertices[k], axis, 2 * middle)]++] = vertices[k];
    memcpy(vertices, spare, (size_t)count * sizeof *vertices);

    cell_box below = box, above = box;
    below.high[axis] = above.low[axis] = middle;
    const int64_t split = sizes[0];
    if (count > TASK_SIZE) {
#pragma omp task
        dissect(vertices, spare, split, below);
    } else {
        dissect(vertices, spare, split, below);
    }
    dissect(vertices + split, spare + split, sizes[1], above);
}

static void vertices_order(const grid_operator *a, const unknown_subset *set,
                           const sparse_matrix *matrix, vertex *vertices, vertex *spare) {
    const int64_t size = matrix->size;
#pragma omp parallel for if (size > PARALLEL_WORK)
    for (int64_t i = 0; i < size; i++)
        vertices[i] = vertex_place(a, matrix->unknown[i], i);
        /* A stencil couples only within a cell, so it crosses no line. */
#pragma omp parallel for schedule(dynamic, 64) if (16 * a->row_count > PARALLEL_WORK)
    for (int64_t index = 0; index < a->row_count; index++)
        vertex_reach(a, set, index, vertices);
#pragma omp parallel if (size > PARALLEL_WORK)
#pragma omp single
    dissect(vertices, spare, size, (cell_box){.high = {(uint32_t)a->nx, (uint32_t)a->ny}});
}

ife_status dissection_order(const grid_operator *a, const unknown_subset *set,
                            const sparse_matrix *matrix, int64_t **order, ife_error *error) {
    vertex *vertices = NEW(vertex, 2 * matrix->size);
    *order = vertices ? NEW(int64_t, matrix->size) : NULL;
    if (*order) {
        vertices_order(a, set, matrix, vertices, vertices + matrix->size);
        for (int64_t i = 0; i < matrix->size; i++)
            (*order)[i] = vertices[i].row;
    }
    free(vertices);
    return *order ? IFE_OK : FAIL_MEMORY(error);
}
