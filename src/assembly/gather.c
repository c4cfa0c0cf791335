#include "assembly/gather.h"

#include <math.h>

neighbourhood neighbourhood_of(const linear_system *sys, int64_t i, int64_t j) {
    const space *sp = sys->space;
    neighbourhood around = {.i = i, .j = j, .regular = true};
    /* A face's block is kept by the cell on its left or below it, hence the third row and column.
     */
    for (int32_t k = 0; k < 8; k++) {
        const int32_t di = k % 3, dj = k / 3;
        const int64_t index = geometry_find(sp->geo, i - di, j - dj);
        if (di < 2 && dj < 2) {
            const int32_t label = geometry_material(sp->geo, i - di, j - dj);
            const bool plain = index < 0 ? label != MATERIAL_REMOVED : sp->cells[index].plain;
            around.plain[2 * dj + di] = plain ? label : -1;
            around.regular &=
                plain && label == around.plain[0] && (index < 0 || !sys->cells[index].coupled);
        }
        const block *head = index < 0 ? NULL : sys->cells[index].blocks;
        /* A short periodic grid comes round to the same cell. */
        for (int32_t known = 0; known < around.count; known++)
            head = around.blocks[known] == head ? NULL : head;
        if (head)
            around.blocks[around.count++] = head;
    }
    return around;
}

/* Merges in entries whose columns ascend, and may repeat. */
static bool merge(row_sum *row, const row_entry *added, int32_t count) {
    if (!ARRAY_RESERVE(row->spare, row->spare_capacity, row->count + count))
        return false;
    const row_entry *old = row->entries;
    row_entry *out = row->spare;
    int64_t n = 0;
    for (int64_t p = 0, q = 0; p < row->count || q < count;) {
        const bool older = q == count || (p < row->count && old[p].column <= added[q].column);
        const row_entry next = older ? old[p++] : added[q++];
        if (n > 0 && out[n - 1].column == next.column)
            out[n - 1].value += next.value;
        else
            out[n++] = next;
    }
    *row = (row_sum){out, row->entries, n, row->spare_capacity, row->capacity, row->load, row->sum};
    return true;
}

static bool add_block(const block *b, int64_t unknown, row_sum *row) {
    for (int32_t k = 0; k < b->count; k++) {
        if (b->unknowns[k].index != unknown)
            continue;
        row_entry entries[MOST_BLOCK_ROWS];
        const double *values = b->matrix + k * b->count;
        for (int32_t c = 0; c < b->count; c++) {
            entries[c] = (row_entry){b->unknowns[b->order[c]].index, values[b->order[c]]};
            /* Every other block's sum is zero, and computing it would only add round-off. */
            row->sum += b->side != SIDE_COUNT && b->unknowns[c].one ? values[c] : 0;
        }
        row->load += b->load[k];
        if (!merge(row, entries, b->count))
            return false;
    }
    return true;
}

static bool add_plain_cells(const linear_system *sys, const bulk_layout *layout,
                            const neighbourhood *around, int32_t slot, row_sum *row) {
    const reference_cell *ref = sys->space->ref;
    const grid_operator *op = &sys->matrix;
    const int64_t width = op->nx + 1, site = around->j * width + around->i;
    for (int32_t a = 0; a < ref->count; a++) {
        const cell_unknown *u = &ref->unknowns[a];
        const int32_t label = around->plain[2 * u->dj + u->di];
        if (u->slot != slot || label < 0 || isnan(layout->beta[label][0]))
            continue;
        row_entry entries[IFE_MAX_FUNCTIONS];
        int32_t count = 0;
        for (int32_t b = 0; b < ref->count; b++) {
            const cell_unknown *v = &ref->unknowns[b];
            const int64_t other = site + (v->dj - u->dj) * width + v->di - u->di;
            if (layout->entry[a][b] >= 0)
                entries[count++] = (row_entry){other * ref->slots + v->slot,
                                               bulk_matrix_entry(layout, label, a, b)};
        }
        if (!merge(row, entries, count))
            return false;
    }
    return true;
}

/* Only cells that exist have added to `varying`, so the entries that are not zero are real. */
static bool add_varying_cells(const grid_operator *op, const neighbourhood *around, int32_t slot,
                              row_sum *row) {
    const int64_t width = op->nx + 1, site = around->j * width + around->i;
    row_entry entries[4 * IFE_MAX_FUNCTIONS];
    int32_t count = 0;
    for (int32_t k = op->pattern_start[slot]; k < op->pattern_start[slot + 1]; k++) {
        const stencil_entry e = op->pattern[k];
        const double value = op->varying[k * width * (op->ny + 1) + site];
        if (value != 0)
            entries[count++] =
                (row_entry){(site + e.dj * width + e.di) * op->slots + e.slot, value};
    }
    return merge(row, entries, count);
}

bool row_gather(const linear_system *sys, const bulk_layout *layout, const neighbourhood *around,
                int64_t unknown, row_sum *row) {
    const grid_operator *op = &sys->matrix;
    row->count = 0;
    row->load = row->sum = 0;
    if (unknown < op->lattice) {
        const int32_t slot = (int32_t)(unknown % op->slots);
        if (!add_plain_cells(sys, layout, around, slot, row) ||
            (op->varying && !add_varying_cells(op, around, slot, row)))
            return false;
    }
    for (int32_t k = 0; k < around->count; k++)
        for (const block *b = around->blocks[k]; b; b = b->next)
            if (!add_block(b, unknown, row))
                return false;
    return true;
}
