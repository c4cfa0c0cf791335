#include "assembly/gather.h"

#include "assembly/sort_keys.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* While sorting, a column's place in the list rides in the low bits of its unknown. */
enum { MOST_SITE_COLUMNS = 1 << 24, FIRST_CAPACITY = 256 };

void neighbourhood_set(const linear_system *sys, const incidence *in, const int64_t cells[4],
                       neighbourhood *around) {
    const space *sp = sys->space;
    around->regular = true;
    for (int32_t k = 0; k < 4; k++) {
        const int64_t index = cells[k];
        const int32_t label = geometry_material(sp->geo, around->i - k % 2, around->j - k / 2);
        const bool plain = index < 0 ? label != MATERIAL_VOID : sp->cells[index].plain;
        around->plain[k] = plain ? label : -1;
        if (!plain || label != around->plain[0] || (index >= 0 && sys->cells[index].coupled))
            around->regular = false;
        around->blocks[k] = index < 0 ? NULL : in->shared[index];
        /* A periodic grid of one cell comes round to the same cell. */
        for (int32_t earlier = 0; earlier < k; earlier++)
            if (around->blocks[earlier] == around->blocks[k])
                around->blocks[k] = NULL;
    }
}

/* ---- Columns */

/* Fibonacci hashing, with linear probing. The table is never more than half full. */
static int64_t bucket_of(const site_rows *rows, int64_t unknown) {
    const int64_t mask = 2 * rows->capacity - 1;
    int64_t bucket = (int64_t)((uint64_t)unknown * UINT64_C(0x9E3779B97F4A7C15) >> 32) & mask;
    while (rows->table[bucket] && rows->columns[rows->table[bucket] - 1].unknown != unknown)
        bucket = (bucket + 1) & mask;
    return bucket;
}

void site_rows_free(site_rows *rows) {
    arena_free(&rows->pool);
}

/* Makes room for one more block's columns. Outgrown arrays stay in the pool. */
static bool reserve(site_rows *rows) {
    if (rows->count + MOST_BLOCK_ROWS <= rows->capacity)
        return true;
    const int64_t capacity = rows->capacity ? 2 * rows->capacity : FIRST_CAPACITY;
    site_column *columns = ARENA_NEW(&rows->pool, site_column, capacity);
    double *values = ARENA_NEW(&rows->pool, double, rows->slots *capacity);
    int64_t *order = ARENA_NEW(&rows->pool, int64_t, capacity);
    int32_t *table = ARENA_NEW(&rows->pool, int32_t, 2 * capacity);
    if (!columns || !values || !order || !table || capacity > MOST_SITE_COLUMNS)
        return false;
    if (rows->count > 0) {
        memcpy(columns, rows->columns, (size_t)rows->count * sizeof *columns);
        memcpy(values, rows->values, (size_t)(rows->count * rows->slots) * sizeof *values);
    }
    rows->capacity = capacity;
    rows->columns = columns;
    rows->values = values;
    rows->order = order;
    rows->table = table;
    for (int64_t k = 0; k < rows->count; k++) {
        columns[k].bucket = bucket_of(rows, columns[k].unknown);
        table[columns[k].bucket] = (int32_t)k + 1;
    }
    return true;
}

/* Finds an unknown's column, or adds it. */
static inline int64_t column_of(site_rows *rows, int64_t unknown) {
    const int64_t bucket = bucket_of(rows, unknown);
    if (rows->table[bucket] == 0) {
        assert(rows->count < rows->capacity);
        rows->columns[rows->count] = (site_column){unknown, 0, bucket};
        rows->count++;
        rows->table[bucket] = (int32_t)rows->count;
    }
    return rows->table[bucket] - 1;
}

static void add_entry(site_rows *rows, int32_t slot, int64_t column, double value) {
    rows->values[column * rows->slots + slot] += value;
    rows->columns[column].slots |= UINT64_C(1) << slot;
}

static void clear(site_rows *rows) {
    for (int64_t k = 0; k < rows->count; k++)
        rows->table[rows->columns[k].bucket] = 0;
    if (rows->count > 0)
        memset(rows->values, 0, (size_t)(rows->count * rows->slots) * sizeof *rows->values);
    memset(rows->sums, 0, (size_t)rows->slots * sizeof *rows->sums);
    rows->count = 0;
}

static void sort_columns(site_rows *rows) {
    for (int64_t k = 0; k < rows->count; k++)
        rows->order[k] = rows->columns[k].unknown * MOST_SITE_COLUMNS + k;
    sort_keys(rows->count, rows->order);
    for (int64_t k = 0; k < rows->count; k++)
        rows->order[k] %= MOST_SITE_COLUMNS;
}

/* ---- What adds to them */

/* The site's unknowns start at `first`. */
static bool add_block(const block_rows *side, int64_t first, site_rows *rows) {
    const block *b = side->block;
    int64_t columns[MOST_BLOCK_ROWS];
    bool placed = false;
    for (int32_t k = side->first; k < side->first + side->count; k++) {
        const int64_t slot = b->unknowns[k].index - first;
        if (slot < 0 || slot >= rows->slots)
            continue;
        if (!placed && !reserve(rows))
            return false;
        for (int32_t c = 0; !placed && c < b->count; c++)
            columns[c] = column_of(rows, b->unknowns[c].index);
        placed = true;
        for (int32_t c = 0; c < b->count; c++)
            add_entry(rows, (int32_t)slot, columns[c], b->matrix[k * b->count + c]);
        rows->sums[slot] += block_row_sum(b, k);
    }
    return true;
}

/* The cell of which the site is corner (di, dj). */
static bool add_plain_cell(const linear_system *sys, const bulk_layout *layout, int32_t label,
                           int64_t site, int32_t di, int32_t dj, site_rows *rows) {
    const reference_cell *ref = sys->space->ref;
    const int64_t width = sys->matrix.nx + 1;
    if (!reserve(rows))
        return false;
    int64_t columns[IFE_MAX_FUNCTIONS];
    for (int32_t b = 0; b < ref->count; b++) {
        const cell_unknown *v = &ref->unknowns[b];
        const int64_t other = site + (v->dj - dj) * width + v->di - di;
        columns[b] = column_of(rows, other * ref->slots + v->slot);
    }
    for (int32_t a = 0; a < ref->count; a++) {
        const cell_unknown *u = &ref->unknowns[a];
        for (int32_t b = 0; u->di == di && u->dj == dj && b < ref->count; b++)
            if (layout->entry[a][b] >= 0)
                add_entry(rows, u->slot, columns[b], bulk_matrix_entry(layout, label, a, b));
    }
    return true;
}

/* Only cells that exist have added to `varying`, so the entries that are not zero are real. */
static bool add_varying_cells(const grid_operator *op, int64_t site, site_rows *rows) {
    const int64_t width = op->nx + 1;
    for (int32_t slot = 0; slot < op->slots; slot++)
        for (int32_t k = op->pattern_start[slot]; k < op->pattern_start[slot + 1]; k++) {
            const stencil_entry e = op->pattern[k];
            const double value = op->varying[k * width * (op->ny + 1) + site];
            if (value == 0)
                continue;
            if (!reserve(rows))
                return false;
            const int64_t other = site + e.dj * width + e.di;
            add_entry(rows, slot, column_of(rows, other * op->slots + e.slot), value);
        }
    return true;
}

bool site_gather(const linear_system *sys, const bulk_layout *layout, const neighbourhood *around,
                 site_rows *rows) {
    const grid_operator *op = &sys->matrix;
    const int64_t site = around->j * (op->nx + 1) + around->i;
    rows->slots = op->slots;
    clear(rows);
    for (int32_t k = 0; k < 4; k++) {
        const int32_t label = around->plain[k];
        if (label >= 0 && !isnan(layout->beta[label][0]) &&
            !add_plain_cell(sys, layout, label, site, k % 2, k / 2, rows))
            return false;
    }
    if (op->varying && !add_varying_cells(op, site, rows))
        return false;
    for (int32_t k = 0; k < 4; k++)
        for (const block_rows *side = around->blocks[k]; side; side = side->next)
            if (!add_block(side, site * op->slots, rows))
                return false;
    sort_columns(rows);
    return true;
}

int64_t site_row_length(const site_rows *rows, int32_t slot) {
    int64_t length = 0;
    for (int64_t k = 0; k < rows->count; k++)
        length += (int64_t)(rows->columns[k].slots >> slot & 1);
    return length;
}

void site_row_copy(const site_rows *rows, int32_t slot, row_entry *entries) {
    for (int64_t k = 0; k < rows->count; k++) {
        const int64_t column = rows->order[k];
        if (rows->columns[column].slots >> slot & 1) {
            *entries = (row_entry){rows->columns[column].unknown,
                                   rows->values[column * rows->slots + slot]};
            entries++;
        }
    }
}
