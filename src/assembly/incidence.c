#include "assembly/incidence.h"

#include "base/status.h"

static void link_rows(const linear_system *sys, incidence *in, int64_t cell, block_rows *rows) {
    const int64_t owned = rows->block->unknowns[rows->first].index - sys->space->lattice;
    const block_rows **head = owned >= 0 ? &in->owned[owned] : &in->shared[cell];
    rows->next = *head;
    *head = rows;
}

ife_status incidence_build(const linear_system *sys, incidence *result, ife_error *error) {
    const space *sp = sys->space;
    int64_t count = 0;
    for (int64_t index = 0; index < sp->geo->cell_count; index++)
        for (const block *b = sys->cells[index].blocks; b; b = b->next)
            count += b->count > b->near_count ? 2 : 1;
    *result = (incidence){NEW(const block_rows *, sp->geo->cell_count),
                          NEW(const block_rows *, sp->size - sp->lattice), NEW(block_rows, count)};
    if (!result->shared || !result->owned || !result->storage)
        return FAIL_MEMORY(error);
    block_rows *next = result->storage;
    for (int64_t index = 0; index < sp->geo->cell_count; index++)
        for (const block *b = sys->cells[index].blocks; b; b = b->next) {
            *next = (block_rows){NULL, b, 0, b->near_count};
            link_rows(sys, result, index, next++);
            if (b->count == b->near_count)
                continue;
            *next = (block_rows){NULL, b, b->near_count, b->count - b->near_count};
            link_rows(sys, result, b->face->other_cell, next++);
        }
    return IFE_OK;
}

void incidence_free(incidence *in) {
    free(in->shared);
    free(in->owned);
    free(in->storage);
}
