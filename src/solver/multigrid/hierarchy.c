#include "solver/multigrid/hierarchy.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/coarse.h"
#include "solver/vector.h"

#include <assert.h>

/* Rings beyond these save next to no iteration. */
enum { MOST_RINGS = 6 };
/* A collar with more than this share of a level's unknowns costs about as much as all of them. The
 * finest level's share is larger, as its own factorisation is the one to be avoided. */
static const double FINEST_COLLAR_SHARE = 0.75, COARSE_COLLAR_SHARE = 0.5;

void hierarchy_free(hierarchy *h) {
    if (!h)
        return;
    for (int k = 0; k < h->count; k++) {
        coarse_free(&h->levels[k].coarse);
        collar_free(&h->levels[k].collar);
        sweep_plan_free(&h->levels[k].plan);
        free(h->levels[k].r);
        free(h->levels[k].z);
    }
    sweep_room_free(&h->room);
    slot_sweeps_free(&h->slots);
    free(h);
}

static ife_status level_choose_collar(const hierarchy *h, level *l, ife_error *error) {
    collar_width width = {.least = SWEEP_RINGS,
                          .most = MOST_RINGS,
                          .finest = h->levels[0].a->free_count,
                          .share = l == h->levels ? FINEST_COLLAR_SHARE : COARSE_COLLAR_SHARE};
    if (!l->a->nodal)
        width.least = width.most = slot_sweep_rings(l->a);
    if (l->a->free_count <= COARSEST_SIZE)
        return collar_choose_all(l->a, &l->collar, error);
    return collar_choose(l->a, &width, &l->collar, error);
}

/* How the level is smoothed, and what grid comes next. */
static ife_status level_plan(hierarchy *h, level *l, ife_error *error) {
    if (!l->a->nodal) {
        l->plan.transfer = transfer_to_hats(l->a);
        return slot_sweeps_new(l->a, &l->collar.set, &h->slots, error);
    }
    double last[2] = {1, 1};
    for (int axis = 0; l > h->levels && axis < 2; axis++)
        last[axis] = axis_coarse_last(&l[-1].plan.transfer.axis[axis]);
    return sweep_plan_new(l->a, last, &l->plan, error);
}

static ife_status level_add(hierarchy *h, ife_error *error) {
    assert(h->count < MOST_LEVELS);
    level *fine = &h->levels[h->count - 1], *l = fine + 1;
    TRY(level_plan(h, fine, error));
    h->count++;
    TRY(coarse_new(&fine->plan.transfer, &l->coarse, error));
    l->a = &l->coarse;
    l->r = vector_new(l->a->size);
    l->z = vector_new(l->a->size);
    if (!l->r || !l->z)
        return FAIL_MEMORY(error);
    return level_choose_collar(h, l, error);
}

ife_status hierarchy_new(const grid_operator *a, hierarchy **h, ife_error *error) {
    *h = NEW(hierarchy, 1);
    if (!*h)
        return FAIL_MEMORY(error);
    (*h)->count = 1;
    (*h)->levels[0].a = a;
    return level_choose_collar(*h, (*h)->levels, error);
}

ife_status hierarchy_build(hierarchy *h, ife_error *error) {
    TRY(sweep_room_new(h->levels[0].a, &h->room, error));
    while (!level_is_coarsest(&h->levels[h->count - 1]))
        TRY(level_add(h, error));
    collar *collars[MOST_LEVELS];
    for (int k = 0; k < h->count; k++)
        collars[k] = &h->levels[k].collar;
    return collars_factorize(h->count, collars, error);
}
