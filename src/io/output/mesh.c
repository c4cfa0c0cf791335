#include "io/output/mesh.h"

#include "base/memory.h"
#include "base/status.h"

#include <math.h>
#include <string.h>

typedef struct {
    int64_t number; /* plus 1, so that 0 means none */
    int32_t material;
    double u;
} known_point;

typedef struct {
    const mesh_visitor *visitor;
    int32_t divisions;
    int64_t width;                      /* points along the grid */
    int64_t j;                          /* the row of cells that `window` covers */
    known_point *window;                /* divisions + 1 lines of them */
    int64_t *numbers, numbers_capacity; /* of a tile's samples */
    int64_t point_count;
} walk;

static void move_window(walk *w, int64_t j) {
    const size_t line = (size_t)w->width * sizeof *w->window;
    if (j == w->j + 1)
        memcpy(w->window, w->window + w->divisions * w->width, line);
    else
        memset(w->window, 0, line);
    memset(w->window + w->width, 0, line * (size_t)w->divisions);
    w->j = j;
}

static bool coincide(const sample *a, const sample *b) {
    return a->x == b->x && a->y == b->y;
}

static int64_t new_point(walk *w, const sample *s) {
    w->visitor->point(w->visitor->user, s);
    return w->point_count++;
}

static void number_shared_points(walk *w, const tile *t) {
    const int32_t side = w->divisions + 1;
    double size = 0;
    for (int32_t k = 0; k < side * side; k++)
        size = fmax(size, fabs(t->samples[k].u));
    if (t->j != w->j)
        move_window(w, t->j);
    for (int32_t k = 0; k < side * side; k++) {
        const sample *s = &t->samples[k];
        known_point *p = &w->window[k / side * w->width + t->i * w->divisions + k % side];
        if (p->number == 0 || p->material != t->material || fabs(p->u - s->u) > 1e-12 * size)
            *p = (known_point){new_point(w, s) + 1, t->material, s->u};
        w->numbers[k] = p->number - 1;
    }
}

static void number_own_points(walk *w, const tile *t) {
    const int32_t side = t->columns + 1;
    for (int32_t k = 0; k < side * (t->rows + 1); k++) {
        const sample *s = &t->samples[k];
        w->numbers[k] = k % side > 0 && coincide(s, s - 1)   ? w->numbers[k - 1]
                        : k >= side && coincide(s, s - side) ? w->numbers[k - side]
                                                             : new_point(w, s);
    }
}

static void emit_cell(const walk *w, const tile *t, int32_t first) {
    const int32_t corners[] = {first, first + 1, first + t->columns + 2, first + t->columns + 1};
    mesh_cell cell = {.material = t->material};
    for (int k = 0; k < 4; k++) {
        const sample *s = &t->samples[corners[k]];
        if (w->numbers[corners[k]] == w->numbers[corners[(k + 1) % 4]])
            continue;
        cell.points[cell.corners++] = w->numbers[corners[k]];
        cell.flux[0] += s->flux[0];
        cell.flux[1] += s->flux[1];
    }
    if (cell.corners < 3)
        return;
    cell.flux[0] /= cell.corners;
    cell.flux[1] /= cell.corners;
    w->visitor->cell(w->visitor->user, &cell);
}

static ife_status visit_tile(void *user, const tile *t, ife_error *error) {
    walk *w = user;
    if (!ARRAY_RESERVE(w->numbers, w->numbers_capacity, (t->columns + 1) * (t->rows + 1)))
        return FAIL_MEMORY(error);
    if (t->whole && t->columns == w->divisions && t->rows == w->divisions)
        number_shared_points(w, t);
    else
        number_own_points(w, t);
    for (int32_t row = 0; row < t->rows; row++)
        for (int32_t column = 0; column < t->columns; column++)
            emit_cell(w, t, row * (t->columns + 1) + column);
    return w->visitor->status ? w->visitor->status(w->visitor->user, error) : IFE_OK;
}

ife_status mesh_walk(const ife_solution *solution, const mesh_visitor *visitor, ife_error *error) {
    const model *m = solution->model;
    walk w = {.visitor = visitor, .divisions = (int32_t)ife_solution_get(solution, IFE_DEGREE)};
    w.width = m->nx * w.divisions + 1;
    w.window = NEW(known_point, w.width * (w.divisions + 1));
    const ife_status status =
        w.window ? function_visit_tiles(&solution->u, w.divisions, visit_tile, &w, error)
                 : FAIL_MEMORY(error);
    free(w.window);
    free(w.numbers);
    return status;
}
