#include "assembly/gather.h"

#include <math.h>

neighbourhood neighbourhood_of(const linear_system *sys, const incidence *in, int64_t i,
                               int64_t j) {
    const space *sp = sys->space;
    neighbourhood around = {.i = i, .j = j, .regular = true};
    for (int32_t k = 0; k < 4; k++) {
        const int64_t index = geometry_find(sp->geo, i - k % 2, j - k / 2);
        const int32_t label = geometry_material(sp->geo, i - k % 2, j - k / 2);
        const bool plain = index < 0 ? label != MATERIAL_VOID : sp->cells[index].plain;
        around.plain[k] = plain ? label : -1;
        around.regular &=
            plain && label == around.plain[0] && (index < 0 || !sys->cells[index].coupled);
        around.blocks[k] = index < 0 ? NULL : in->shared[index];
        /* A periodic grid of one cell comes round to the same cell. */
        for (int32_t earlier = 0; earlier < k; earlier++)
            if (around.blocks[earlier] == around.blocks[k])
                around.blocks[k] = NULL;
    }
    return around;
}

/* Merges in entries whose columns ascend, and may repeat. */
static bool merge(gathered_row *row, const row_entry *added, int32_t count) {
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
    *row = (gathered_row){out, row->entries, n, row->spare_capacity, row->capacity, row->sum};
    return true;
}

static bool add_block(const block_rows *rows, int64_t unknown, gathered_row *row) {
    const block *b = rows->block;
    for (int32_t k = rows->first; k < rows->first + rows->count; k++) {
        if (b->unknowns[k].index != unknown)
            continue;
        /* By insertion, starting with the side that is numbered first; each is nearly in order. */
        const int32_t start =
            b->unknowns[b->count - 1].index < b->unknowns[0].index ? b->near_count : 0;
        row_entry entries[MOST_BLOCK_ROWS];
        for (int32_t taken = 0; taken < b->count; taken++) {
            const int32_t c = start + taken < b->count ? start + taken : start + taken - b->count;
            int32_t place = taken;
            for (; place > 0 && entries[place - 1].column > b->unknowns[c].index; place--)
                entries[place] = entries[place - 1];
            entries[place] = (row_entry){b->unknowns[c].index, b->matrix[k * b->count + c]};
        }
        row->sum += block_row_sum(b, k);
        if (!merge(row, entries, b->count))
            return false;
    }
    return true;
}

static bool add_plain_cells(const linear_system *sys, const bulk_layout *layout,
                            const neighbourhood *around, int32_t slot, gathered_row *row) {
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
                              gathered_row *row) {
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
                int64_t unknown, gathered_row *row) {
    const grid_operator *op = &sys->matrix;
    row->count = 0;
    row->sum = 0;
    const int32_t slot = (int32_t)(unknown % op->slots);
    if (!add_plain_cells(sys, layout, around, slot, row) ||
        (op->varying && !add_varying_cells(op, around, slot, row)))
        return false;
    for (int32_t k = 0; k < 4; k++)
        for (const block_rows *rows = around->blocks[k]; rows; rows = rows->next)
            if (!add_block(rows, unknown, row))
                return false;
    return true;
}
