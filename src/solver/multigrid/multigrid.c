/* The V-cycle: on each level an exact solve on the band, and smoothing on the runs. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/collar.h"
#include "solver/multigrid/slot_sweep.h"
#include "solver/multigrid/sweep.h"

#include <omp.h>

/* Each level halves at least one of two 30-bit counts. */
enum { MOST_LEVELS = 64, COARSEST_SIZE = 300 };

typedef struct {
    const grid_operator *a;
    grid_operator coarse; /* what `a` points to, below the finest level */
    band band;
    sweep_plan plan; /* not on the coarsest level */
    double *r, *z;   /* not on the finest */
} level;

typedef struct {
    int count;
    level levels[MOST_LEVELS];
    sweep_room room;
    slot_sweeps slots; /* of a finest level that is not nodal */
} multigrid;

static void multigrid_destroy(void *self) {
    multigrid *m = self;
    for (int k = 0; k < m->count; k++) {
        coarse_free(&m->levels[k].coarse);
        band_free(&m->levels[k].band);
        sweep_plan_free(&m->levels[k].plan);
        free(m->levels[k].r);
        free(m->levels[k].z);
    }
    sweep_room_free(&m->room);
    slot_sweeps_free(&m->slots);
    free(m);
}

static void outline_clear(const grid_operator *a, double *r) {
    for (int64_t j = 0; j <= a->ny; j++) {
        const int64_t step = j == 0 || j == a->ny ? 1 : a->nx;
        for (int64_t node = j * (a->nx + 1); node < (j + 1) * (a->nx + 1); node += step)
            r[node] = a->state[node] == UNKNOWN_FREE ? r[node] : 0;
    }
}

static correction_size cycle(const multigrid *m, int index, double *r, double *z) {
    const level *l = &m->levels[index];
    correction_size size = {0};
    band_enter(&l->band, r, &size);
    if (index + 1 < m->count) {
        const level *next = l + 1;
        if (l->a->nodal) {
            sweep_down(&l->plan, &m->room, r, next->r);
        } else {
            slot_sweep_down(&m->slots, r, z, next->r);
            outline_clear(next->a, next->r);
        }
        cycle(m, index + 1, next->r, next->z);
        const correction_size swept = l->a->nodal ? sweep_up(&l->plan, &m->room, r, next->z, z)
                                                  : slot_sweep_up(&m->slots, r, next->z, z);
        size = (correction_size){size.product + swept.product, swept.largest};
    }
    band_leave(&l->band, r, z, &size);
    return size;
}

static ife_status multigrid_apply(void *self, double *r, double *z, correction_size *size,
                                  ife_error *error) {
    (void)error;
    *size = cycle(self, 0, r, z);
    return IFE_OK;
}

static bool level_is_coarsest(const level *l) {
    return l->band.size == l->a->free_count;
}

static ife_status level_choose(const multigrid *m, level *l, double band_limit, ife_error *error) {
    const int64_t finest = m->levels[0].a->free_count;
    const int rings = l->a->degree == 1 ? 2 : 1; /* of a level that is not nodal */
    const band_width width =
        l->a->nodal ? (band_width){SWEEP_RINGS, 6, finest} : (band_width){rings, rings, finest};
    return band_choose(l->a, &width, l->a->free_count <= COARSEST_SIZE ? -1 : band_limit, &l->band,
                       error);
}

static ife_status level_plan(multigrid *m, level *l, ife_error *error) {
    if (!l->a->nodal) {
        l->plan.transfer = (transfer){l->a, {{1, l->a->nx, 1}, {1, l->a->ny, 1}}};
        return slot_sweeps_new(l->a, &l->band.set, &m->slots, error);
    }
    double last[2] = {1, 1};
    for (int axis = 0; l > m->levels && axis < 2; axis++)
        last[axis] = axis_coarse_last(&l[-1].plan.transfer.axis[axis]);
    return sweep_plan_new(l->a, last, &l->plan, error);
}

static ife_status level_add(multigrid *m, ife_error *error) {
    level *l = &m->levels[m->count++];
    TRY(coarse_new(&l[-1].plan.transfer, &l->coarse, error));
    l->a = &l->coarse;
    l->r = NEW(double, l->a->size);
    l->z = NEW(double, l->a->size);
    if (!l->r || !l->z)
        return FAIL_MEMORY(error);
    TRY(level_choose(m, l, 0.5, error));
    return level_is_coarsest(l) ? IFE_OK : level_plan(m, l, error);
}

static void level_factorize(level *l, int index, loop_failure *failure) {
    ife_error error;
    loop_record(failure, index, band_factorize(l->a, index > 0, &l->band, &error), &error);
}

/* Each band is factorised while the levels below it are built. */
static void levels_spawn(multigrid *m, loop_failure *failure) {
    for (int k = 0; k < m->count; k++) {
#pragma omp task
        level_factorize(&m->levels[k], k, failure);
        if (level_is_coarsest(&m->levels[k]))
            return;
        ife_error error;
        const ife_status status = level_add(m, &error);
        loop_record(failure, k + 1, status, &error);
        if (status != IFE_OK)
            return;
    }
}

static ife_status levels_build(multigrid *m, ife_error *error) {
    TRY(sweep_room_new(m->levels[0].a, &m->room, error));
    TRY(level_plan(m, m->levels, error));
    loop_failure failure = LOOP_FAILURE_NONE;
    /* A team of one would leave CHOLMOD free to start threads of its own. */
    if (omp_get_max_threads() == 1) {
#pragma omp taskgroup
        levels_spawn(m, &failure);
    } else {
#pragma omp parallel
#pragma omp single
        levels_spawn(m, &failure);
    }
    return loop_status(&failure, error);
}

ife_status multigrid_new(const grid_operator *a, preconditioner *inverse, ife_error *error) {
    multigrid *m = NEW(multigrid, 1);
    if (!m)
        return FAIL_MEMORY(error);
    m->count = 1;
    m->levels[0].a = a;
    ife_status status = level_choose(m, m->levels, 0.75, error);
    if (status == IFE_OK && level_is_coarsest(m->levels)) {
        multigrid_destroy(m);
        return direct_new(a, &factor_cholesky, inverse, error);
    }
    if (status == IFE_OK)
        status = levels_build(m, error);
    if (status != IFE_OK) {
        multigrid_destroy(m);
        return status;
    }
    *inverse = (preconditioner){.self = m,
                                .apply = multigrid_apply,
                                .destroy = multigrid_destroy,
                                .definite = true,
                                .saddle = m->levels[0].band.indefinite};
    return IFE_OK;
}
