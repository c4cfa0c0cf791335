#include "drivers/adapt/start.h"

#include <math.h>

enum {
    FEWEST_CELLS = 4,      /* across a square domain */
    MOST_SQUARED = 512,    /* long cells are divided only while there are fewer than this */
    START_UNKNOWNS = 40000 /* a higher degree would start with more than it is likely to need */
};

static const double longest_aspect = 1.5;

static bool varies(const ife_field *field) {
    return field->kind != FIELD_ABSENT && field->kind != FIELD_CONSTANT;
}

/* Whether a grid could miss some of the problem: a narrow source, say, or a speck of a level set.
 */
static bool may_hide_something(const model *m) {
    bool hides = false;
    for (const material *k = m->materials; k < m->materials + m->material_count; k++)
        hides = hides || varies(&k->beta[0]) || varies(&k->beta[1]) || varies(&k->beta[2]) ||
                varies(&k->source) || varies(&k->value_jump) || varies(&k->flux_jump) ||
                varies(&k->contact_resistance);
    for (const boundary *b = m->boundaries; b < m->boundaries + m->boundary_count; b++)
        hides = hides || varies(&b->condition.value) || varies(&b->condition.transfer);
    for (int32_t k = 0; k < m->outline_count; k++)
        hides = hides || !m->outlines[k].curve->segment;
    return hides;
}

static int64_t common_divisor(int64_t a, int64_t b) {
    return b == 0 ? a : common_divisor(b, a % b);
}

/* The fewest cells along an axis that keep the removed rectangles on grid lines. */
static int64_t fewest_aligned(const model *m, int32_t axis) {
    const int64_t stated = axis ? m->ny : m->nx;
    int64_t divisor = stated;
    for (const cell_range *r = m->removed; r < m->removed + m->removed_count; r++)
        divisor =
            common_divisor(common_divisor(divisor, axis ? r->j0 : r->i0), axis ? r->j1 : r->i1);
    return stated / divisor;
}

void start_cells(const model *m, int32_t degree, int64_t cells[2]) {
    const double size[2] = {m->domain.x.high - m->domain.x.low, m->domain.y.high - m->domain.y.low};
    cells[0] = m->nx;
    cells[1] = m->ny;
    /* Levels count from the stated cells, and a map's pixels may be those cells. */
    if (m->refine_count > 0 || m->map_count > 0)
        return;
    const double width = fmin(fmin(size[0], size[1]), sqrt(size[0] * size[1]) / FEWEST_CELLS);
    for (int32_t axis = 0; axis < 2; axis++) {
        /* A cell of degree p has about as many points a side as p cells of the default element. */
        const double sampled = may_hide_something(m) ? (double)cells[axis] / degree : 1;
        const double wanted = fmax(sampled, rint(size[axis] / width));
        const int64_t unit = fewest_aligned(m, axis);
        if (wanted < (double)cells[axis])
            cells[axis] = unit * (int64_t)ceil(wanted / (double)unit);
    }
    while (cells[0] * cells[1] < MOST_SQUARED) {
        const double h[2] = {size[0] / (double)cells[0], size[1] / (double)cells[1]};
        const int32_t longer = h[1] > h[0];
        if (h[longer] <= longest_aspect * h[1 - longer])
            break;
        cells[longer] *= 2;
    }
}

const char *start_element(const model *m) {
    static const char *const names[] = {NULL, NULL, "q2", "q3", "q4", "q5", "q6"};
    if (m->element_stated)
        return NULL;
    /* About a degree for each digit and a half. */
    int32_t degree = m->accuracy >= 1e-2   ? 3
                     : m->accuracy >= 1e-4 ? 4
                     : m->accuracy >= 1e-6 ? 5
                                           : 6;
    for (; degree > 1; degree--) {
        int64_t cells[2];
        start_cells(m, degree, cells);
        if ((double)cells[0] * (double)cells[1] * degree * degree <=
            START_UNKNOWNS * (degree > 2 ? 1 : 8))
            break;
    }
    return names[degree];
}

bool model_regrid(model *m, const int64_t cells[2], arena *pool) {
    cell_range *removed = ARENA_NEW(pool, cell_range, m->removed_count);
    for (int64_t k = 0; removed && k < m->removed_count; k++) {
        const cell_range *r = &m->removed[k];
        removed[k] = (cell_range){r->i0 * cells[0] / m->nx, r->i1 * cells[0] / m->nx,
                                  r->j0 * cells[1] / m->ny, r->j1 * cells[1] / m->ny};
    }
    m->removed = removed;
    m->nx = cells[0];
    m->ny = cells[1];
    return removed != NULL;
}
