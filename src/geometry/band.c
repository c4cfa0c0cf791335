#include "geometry/band.h"

#include "base/status.h"

/* One bit a cell, with each row starting on a word. */
typedef struct {
    const geometry *geo;
    uint64_t *words;
    int64_t row_words;
} cell_marks;

static void mark_around(cell_marks *marks, int64_t i, int64_t j, int32_t radius) {
    const grid *g = &marks->geo->grid;
    for (int32_t dj = -radius; dj <= radius; dj++)
        for (int32_t di = -radius; di <= radius; di++) {
            const int64_t column = grid_wrap(g, 0, i + di), row = grid_wrap(g, 1, j + dj);
            if (column >= 0 && row >= 0 &&
                marks->geo->material[row * g->n[0] + column] != MATERIAL_REMOVED)
                marks->words[row * marks->row_words + column / 64] |= UINT64_C(1) << column % 64;
        }
}

static void mark_rim(cell_marks *marks, cell_range range, int32_t radius) {
    for (int64_t i = range.i0; i < range.i1; i++) {
        mark_around(marks, i, range.j0, radius);
        mark_around(marks, i, range.j1 - 1, radius);
    }
    for (int64_t j = range.j0; j < range.j1; j++) {
        mark_around(marks, range.i0, j, radius);
        mark_around(marks, range.i1 - 1, j, radius);
    }
}

static ife_status list_marked(const cell_marks *marks, geometry *geo, ife_error *error) {
    const int64_t rows = geo->grid.n[1];
    for (int64_t k = 0; k < rows * marks->row_words; k++)
        geo->cell_count += marks->words[k] ? __builtin_popcountll(marks->words[k]) : 0;
    if (geo->cell_count > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "too many cells lie along the curves and sides");
    geo->cells = NEW(band_cell, geo->cell_count);
    geo->row_start = NEW(int64_t, rows + 1);
    if (!geo->cells || !geo->row_start)
        return FAIL_MEMORY(error);
    memory_place(geo->cells, geo->cell_count, sizeof *geo->cells);
    for (int64_t j = 0, count = 0; j < rows; geo->row_start[++j] = count)
        for (int64_t k = 0; k < marks->row_words; k++)
            for (uint64_t word = marks->words[j * marks->row_words + k]; word; word &= word - 1) {
                geo->cells[count].i = (int32_t)(64 * k + __builtin_ctzll(word));
                geo->cells[count++].j = (int32_t)j;
            }
    return IFE_OK;
}

ife_status band_select(const model *m, const outline *curves, geometry *geo, ife_error *error) {
    cell_marks marks = {geo, .row_words = (m->nx + 63) / 64};
    marks.words = NEW(uint64_t, marks.row_words * m->ny);
    if (!marks.words)
        return FAIL_MEMORY(error);
    /* Where u jumps along a grid line, uncut cells own their unknowns, and they too need their
     * neighbours described. */
    const int32_t extra = geo->imperfect;
    for (int64_t k = 0; k < curves->row_start[m->ny]; k++) {
        const cell_arc *a = &curves->arcs[k];
        if (k == 0 || a->i != a[-1].i || a->j != a[-1].j)
            mark_around(&marks, a->i, a->j, 1 + extra);
    }
    mark_rim(&marks, (cell_range){0, m->nx, 0, m->ny}, extra);
    for (int64_t k = 0; k < m->removed_count; k++)
        mark_rim(&marks, m->removed[k], 1);
    const ife_status status = list_marked(&marks, geo, error);
    free(marks.words);
    return status;
}
