#include "geometry/band.h"

#include "base/status.h"
#include "geometry/switches.h"

enum { WORD_BITS = 64 };

/* One bit a cell, with each row starting on a word. */
typedef struct {
    const geometry *geo;
    uint64_t *words;
    int64_t row_words;
} cell_marks;

static void mark(cell_marks *marks, int64_t i, int64_t j) {
    marks->words[j * marks->row_words + i / WORD_BITS] |= UINT64_C(1) << (uint64_t)i % WORD_BITS;
}

static bool is_marked(const cell_marks *marks, int64_t i, int64_t j) {
    return marks->words[j * marks->row_words + i / WORD_BITS] >> (uint64_t)i % WORD_BITS & 1;
}

static void mark_around(cell_marks *marks, int64_t i, int64_t j, int32_t radius) {
    const grid *g = &marks->geo->grid;
    for (int32_t dj = -radius; dj <= radius; dj++)
        for (int32_t di = -radius; di <= radius; di++)
            if (geometry_material(marks->geo, i + di, j + dj) != MATERIAL_VOID)
                mark(marks, grid_wrap(g, 0, i + di), grid_wrap(g, 1, j + dj));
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

static void mark_all(cell_marks *marks, const curve_arcs *curves, const refinement *tree) {
    const geometry *geo = marks->geo;
    const model *m = geo->model;
    /* Where u may jump along a grid line or at a node, uncut cells own their unknowns, and they too
     * need their neighbours described. */
    const int32_t extra = geo->imperfect || model_has_surfaces(m) || switches_in_dirichlet_data(m);
    for (int64_t k = 0; k < curves->row_start[m->ny]; k++) {
        const cell_arc *a = &curves->arcs[k];
        if (k > 0 && a->i == a[-1].i && a->j == a[-1].j)
            continue;
        mark_around(marks, a->i, a->j, 1 + extra);
        /* In a hole, a later region may show. */
        if (geo->labels[a->j * m->nx + a->i] != boundary_label(m, SIDE_REMOVED))
            mark(marks, a->i, a->j);
    }
    for (int64_t k = 0; tree && k < tree->settled; k++)
        if (tree->splits[k].level == 0)
            mark_around(marks, tree->splits[k].i, tree->splits[k].j, 1);
    mark_rim(marks, (cell_range){0, m->nx, 0, m->ny}, extra);
    for (int64_t k = 0; k < m->removed_count; k++)
        mark_rim(marks, m->removed[k], 1 + switches_in_dirichlet_data(m));
}

/* Each split turns one leaf into four. */
static int64_t count_leaves(const cell_marks *marks, const refinement *tree) {
    int64_t count = 0;
    for (int64_t k = 0; k < marks->geo->grid.n[1] * marks->row_words; k++)
        count += marks->words[k] ? __builtin_popcountll(marks->words[k]) : 0;
    for (int64_t k = 0; tree && k < tree->settled; k++)
        count += is_marked(marks, tree->splits[k].i, tree->splits[k].j) ? 3 : 0;
    return count;
}

static void list_leaves(const refinement *tree, cell_place place, geometry *geo) {
    if (!refinement_splits(tree, place)) {
        geo->cells[geo->cell_count++] = cell_at(&geo->grid, place);
        return;
    }
    for (int32_t k = 0; k < 4; k++)
        list_leaves(tree, place_quarter(place, k), geo);
}

static ife_status list_marked(const cell_marks *marks, const refinement *tree, geometry *geo,
                              ife_error *error) {
    const int64_t rows = geo->grid.n[1], count = count_leaves(marks, tree);
    if (count > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "too many cells lie along the curves and sides");
    geo->cells = NEW(band_cell, count);
    geo->row_start = NEW(int64_t, rows + 1);
    if (!geo->cells || !geo->row_start)
        return FAIL_MEMORY(error);
    memory_place(geo->cells, count, sizeof *geo->cells);
    for (int64_t j = 0; j < rows; j++) {
        for (int64_t k = 0; k < marks->row_words; k++)
            for (uint64_t word = marks->words[j * marks->row_words + k]; word; word &= word - 1) {
                const int64_t i = WORD_BITS * k + __builtin_ctzll(word);
                list_leaves(tree, (cell_place){.i = (int32_t)i, .j = (int32_t)j}, geo);
            }
        geo->row_start[j + 1] = geo->cell_count;
    }
    return IFE_OK;
}

ife_status band_select(const curve_arcs *curves, const refinement *tree, geometry *geo,
                       ife_error *error) {
    cell_marks marks = {geo, .row_words = (geo->grid.n[0] + WORD_BITS - 1) / WORD_BITS};
    marks.words = NEW(uint64_t, marks.row_words * geo->grid.n[1]);
    if (!marks.words)
        return FAIL_MEMORY(error);
    mark_all(&marks, curves, tree);
    const ife_status status = list_marked(&marks, tree, geo, error);
    free(marks.words);
    return status;
}
