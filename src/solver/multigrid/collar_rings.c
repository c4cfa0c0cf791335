/* Which unknowns a collar holds. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/collar.h"
#include "solver/operator_row.h"
#include "solver/queue.h"

/* A ring beyond the least saves under an iteration, and ring k about 1 / k^2 of that. An unknown in
 * it costs as much as RING_COST of the finest level's. The first few rings are taken anyway when
 * they are small. */
enum { RING_COST = 40, CHEAP_RINGS = 4, CHEAP_RING_SIZE = 1500 };

/* Ring 0 is the stored rows. */
static bool ring_is_wanted(const collar_width *width, int ring, int64_t size) {
    if (ring <= width->least)
        return true;
    if (ring > width->most)
        return false;
    const bool cheap = ring <= CHEAP_RINGS && size <= CHEAP_RING_SIZE;
    return cheap || size * RING_COST * ring * ring <= width->finest;
}

static void neighbours_add(const collar *c, const operator_row *row, unknown_subset *added) {
    for (int64_t k = 0; k < row->count; k++) {
        const int64_t column = row_column(c->a, row, k);
        if (!subset_has(&c->set, column) && c->a->state[column] == UNKNOWN_FREE)
            subset_add_shared(added, column);
    }
}

/* Takes a ring into the collar, and makes its free neighbours the rim. */
static ife_status ring_take(collar *c, const int64_t *ring, int64_t size, ife_error *error) {
    const grid_operator *a = c->a;
    for (int64_t i = 0; i < size; i++)
        subset_add(&c->set, ring[i]);
    c->size += size;
    const bool stored = ring == a->row_unknown;
    unknown_subset added;
    ife_status status = subset_new(a->size, &added, error);
    if (status == IFE_OK) {
        work_queue strips = queue_over(size, ROW_WORK);
#pragma omp parallel if (strips.count > 1)
        for (queue_cursor at = {0}; queue_take(&strips, &at);)
            for (int64_t i = at.first; i < at.last; i++) {
                const operator_row row = stored ? row_stored(a, i) : row_find(a, ring[i]);
                neighbours_add(c, &row, &added);
            }
        free(c->rim.unknown);
        status = subset_list(&added, &c->rim.unknown, &c->rim.size, error);
    }
    subset_free(&added);
    return status;
}

static void collar_take_all(collar *c) {
    c->size = c->a->free_count;
    c->rim.size = 0;
    subset_add_free(&c->set, c->a);
}

ife_status collar_choose(const grid_operator *a, const collar_width *width, collar *c,
                         ife_error *error) {
    c->a = a;
    TRY(subset_new(a->size, &c->set, error));
    const int64_t *ring = a->row_unknown;
    int64_t size = a->row_count;
    for (int k = 0; ring_is_wanted(width, k, size); k++) {
        if ((double)(c->size + size) > width->share * (double)a->free_count) {
            collar_take_all(c);
            break;
        }
        TRY(ring_take(c, ring, size, error));
        ring = c->rim.unknown;
        size = c->rim.size;
    }
    return IFE_OK;
}

ife_status collar_choose_all(const grid_operator *a, collar *c, ife_error *error) {
    c->a = a;
    TRY(subset_new(a->size, &c->set, error));
    collar_take_all(c);
    return IFE_OK;
}
