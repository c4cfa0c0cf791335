#include "assembly/incidence.h"

#include "base/status.h"

/* The rows are those of a body of this cell, or of a potential. False when out of memory. */
static bool link_rows(const linear_system *sys, incidence *in, int64_t cell, block_rows rows) {
    const int64_t owned = rows.block->unknowns[rows.first].index - sys->space->lattice;
    const block_rows **head = owned >= 0 ? &in->owned[owned] : &in->shared[cell];
    block_rows *added = arena_unset(&in->pool, 1, sizeof *added);
    if (!added)
        return false;
    *added = rows;
    added->next = *head;
    *head = added;
    return true;
}

ife_status incidence_build(const linear_system *sys, incidence *result, ife_error *error) {
    const space *sp = sys->space;
    *result = (incidence){.shared = NEW(const block_rows *, sp->geo->cell_count),
                          .owned = NEW(const block_rows *, sp->size - sp->lattice)};
    if (!result->shared || !result->owned)
        return FAIL_MEMORY(error);
    for (int64_t index = 0; index < sp->geo->cell_count; index++)
        for (const block *b = sys->cells[index].blocks; b; b = b->next) {
            const block_rows near = {NULL, b, 0, b->near_count};
            const block_rows far = {NULL, b, b->near_count, b->count - b->near_count};
            if (!link_rows(sys, result, index, near) ||
                (far.count > 0 && !link_rows(sys, result, b->other_cell, far)))
                return FAIL_MEMORY(error);
        }
    return IFE_OK;
}

void incidence_free(incidence *in) {
    free(in->shared);
    free(in->owned);
    arena_free(&in->pool);
}
