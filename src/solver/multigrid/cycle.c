/* The geometric V-cycle (Trottenberg, Oosterlee and Schueller, Multigrid, 2001), with an exact
 * solve on each level's collar before and after the sweeps. */
#include "base/status.h"
#include "solver/multigrid/hierarchy.h"

/* The restriction from a level that is not nodal reaches fixed nodes too. */
static void outline_clear(const grid_operator *a, double *r) {
    for (int64_t j = 0; j <= a->ny; j++) {
        const int64_t step = j == 0 || j == a->ny ? 1 : a->nx;
        for (int64_t node = j * (a->nx + 1); node < (j + 1) * (a->nx + 1); node += step)
            if (a->state[node] != UNKNOWN_FREE)
                r[node] = 0;
    }
}

static correction_size cycle(const hierarchy *h, int index, double *r, double *z);

/* The sweeps, and between them the next level's cycle. */
static correction_size runs_correct(const hierarchy *h, int index, const double *r, double *z) {
    const level *l = &h->levels[index], *next = l + 1;
    if (l->a->nodal) {
        sweep_down(&l->plan, &h->room, r, next->r);
        cycle(h, index + 1, next->r, next->z);
        return sweep_up(&l->plan, &h->room, r, next->z, z);
    }
    slot_sweep_down(&h->slots, r, z, next->r);
    outline_clear(next->a, next->r);
    cycle(h, index + 1, next->r, next->z);
    return slot_sweep_up(&h->slots, r, next->z, z);
}

static correction_size cycle(const hierarchy *h, int index, double *r, double *z) {
    const collar *c = &h->levels[index].collar;
    const double on_collar = collar_enter(c, r);
    correction_size size = {0};
    if (index + 1 < h->count)
        size = runs_correct(h, index, r, z);
    size.product += on_collar;
    collar_leave(c, r, z, &size.largest);
    return size;
}

static ife_status cycle_apply(void *self, double *r, double *z, correction_size *size,
                              ife_error *error) {
    (void)error;
    *size = cycle(self, 0, r, z);
    return IFE_OK;
}

static void cycle_destroy(void *self) {
    hierarchy_free(self);
}

ife_status geometric_cycle_new(const grid_operator *a, preconditioner *inverse, ife_error *error) {
    hierarchy *h = NULL;
    ife_status status = hierarchy_new(a, &h, error);
    if (status == IFE_OK && level_is_coarsest(h->levels)) {
        hierarchy_free(h);
        return direct_new(a, &factor_cholesky, inverse, error);
    }
    if (status == IFE_OK)
        status = hierarchy_build(h, error);
    if (status != IFE_OK) {
        hierarchy_free(h);
        return status;
    }
    *inverse = (preconditioner){.self = h,
                                .apply = cycle_apply,
                                .destroy = cycle_destroy,
                                .definite = true,
                                .saddle = h->levels[0].collar.indefinite};
    return IFE_OK;
}
