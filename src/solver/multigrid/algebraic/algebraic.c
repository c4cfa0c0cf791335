/* An auxiliary-space preconditioner: with T the top and C a cycle on the hats, it applies
 *     T, then P C P', then the adjoint of T,
 * each to the residual that the last has left. */
#include "solver/multigrid/algebraic/algebraic.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/algebraic/cut_sweep.h"
#include "solver/multigrid/algebraic/dendy.h"
#include "solver/multigrid/algebraic/hat_space.h"
#include "solver/multigrid/coarse.h"
#include "solver/multigrid/collar.h"
#include "solver/multigrid/slot_sweep.h"
#include "solver/multigrid/sweep.h"
#include "solver/queue.h"
#include "solver/vector.h"

#include <math.h>
#include <string.h>

/* Dendy's grids are halved both ways, so they bear less anisotropy the more there are. */
static const double ANISOTROPY_FOR_THREE_GRIDS = 2, ANISOTROPY_FOR_TWO_GRIDS = 5;
static const double ANISOTROPY_FOR_ONE_GRID = 12;

typedef struct {
    const grid_operator *a;
    double scale;
    hat_space hats;
    dendy_cycle *dendy; /* one of the two is the cycle on the hats */
    network_cycle *network;
    double *r, *z; /* on the hats */

    cut_sweep cut;
    int sweeps;
    double *owned_residual;

    collar collar;
    slot_sweeps slots;
} algebraic_cycle;

static void cycle_destroy(void *self) {
    algebraic_cycle *c = self;
    hat_space_free(&c->hats);
    dendy_cycle_free(c->dendy);
    network_cycle_free(c->network);
    free(c->r);
    free(c->z);
    cut_sweep_free(&c->cut);
    free(c->owned_residual);
    collar_free(&c->collar);
    slot_sweeps_free(&c->slots);
    free(c);
}

/* The hats' residual is scale times that on the sites, and zero on the further copies. */
static void sites_restrict(const algebraic_cycle *c, const double *r) {
    const int64_t sites = operator_sites(c->a);
    work_queue strips = queue_over(sites, 1);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t site = at.first; site < at.last; site++)
            c->r[site] = c->hats.state[site] == UNKNOWN_FREE ? c->scale * r[site] : 0;
    memset(c->r + sites, 0, (size_t)(c->hats.size - sites) * sizeof *c->r);
}

/* z += the hats' correction, on the lattice of a nodal operator. */
static void sites_correct(const algebraic_cycle *c, double *z) {
    work_queue strips = queue_over(c->a->lattice, 1);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t site = at.first; site < at.last; site++)
            z[site] += c->hats.state[site] == UNKNOWN_FREE ? c->z[site] : 0;
}

static void hats_solve(const algebraic_cycle *c) {
    if (c->dendy)
        dendy_cycle_apply(c->dendy, 1, c->r, c->z);
    else
        network_cycle_apply(c->network, c->r, c->z);
}

static ife_status bare_apply(void *self, double *r, double *z, correction_size *size,
                             ife_error *error) {
    (void)error;
    const algebraic_cycle *c = self;
    *size = dendy_cycle_apply(c->dendy, c->scale, r, z);
    return IFE_OK;
}

static ife_status swept_apply(void *self, double *r, double *z, correction_size *size,
                              ife_error *error) {
    (void)error;
    const algebraic_cycle *c = self;
    vector_clear(c->a->size, z);
    for (int k = 0; k < c->sweeps; k++)
        cut_sweep_run(&c->cut, false, r, z);
    sites_restrict(c, r);
    cut_sweep_residual(&c->cut, r, z, c->owned_residual, c->r);
    compact_multiply_add(&c->hats.owned_transpose, c->owned_residual, c->r);
    hats_solve(c);
    sites_correct(c, z);
    compact_multiply_add(&c->hats.owned, c->z, z + c->a->lattice);
    for (int k = 0; k < c->sweeps; k++)
        cut_sweep_run(&c->cut, true, r, z);
    size->product = vector_dot(c->a->size, r, z, &size->largest);
    return IFE_OK;
}

/* For a residual that is zero on the collar. */
static correction_size runs_correct(const algebraic_cycle *c, const double *r, double *z) {
    if (!c->a->nodal) {
        slot_sweep_down(&c->slots, r, z, c->r);
        sites_restrict(c, c->r);
        hats_solve(c);
        return slot_sweep_up(&c->slots, r, c->z, z);
    }
    sites_restrict(c, r);
    hats_solve(c);
    vector_clear(c->a->size, z);
    sites_correct(c, z);
    correction_size size = {0};
    size.product = vector_dot(c->a->size, r, z, &size.largest);
    return size;
}

static ife_status collared_apply(void *self, double *r, double *z, correction_size *size,
                                 ife_error *error) {
    (void)error;
    const algebraic_cycle *c = self;
    const double on_collar = collar_enter(&c->collar, r);
    *size = runs_correct(c, r, z);
    size->product += on_collar;
    collar_leave(&c->collar, r, z, &size->largest);
    return IFE_OK;
}

/* A power of two that brings one row to about 1. Single precision then holds the others, whatever
 * the units, up to a contrast of 1e30. */
static double single_precision_scale(const grid_operator *a) {
    int64_t unknown = 0;
    while (a->state[unknown] != UNKNOWN_FREE)
        unknown++;
    const operator_row row = row_find(a, unknown);
    const double norm = row_norm(&row);
    return isnormal(norm) ? ldexp(1, -ilogb(norm)) : 1;
}

/* On a nodal operator, with as many of the grids as it allows, which may be none. */
static ife_status grids_build(algebraic_cycle *c, const grid_operator *nodal, int *grids,
                              ife_error *error) {
    const double anisotropy = dendy_takes(nodal) ? stencils_anisotropy(nodal) : INFINITY;
    if (!(anisotropy <= ANISOTROPY_FOR_ONE_GRID)) {
        *grids = 0;
        return IFE_OK;
    }
    if (anisotropy > ANISOTROPY_FOR_TWO_GRIDS)
        *grids = 1;
    else if (anisotropy > ANISOTROPY_FOR_THREE_GRIDS && *grids > 2)
        *grids = 2;
    return dendy_cycle_new(nodal, c->scale, *grids, &c->dendy, error);
}

static ife_status hat_grids_build(algebraic_cycle *c, int *grids, ife_error *error) {
    const transfer to_hats = transfer_to_hats(c->a);
    grid_operator nodal;
    ife_status status = coarse_new(&to_hats, &nodal, error);
    if (status == IFE_OK)
        status = grids_build(c, &nodal, grids, error);
    coarse_free(&nodal);
    return status;
}

static ife_status hat_network_build(algebraic_cycle *c, ife_error *error) {
    network n = {0};
    ife_status status = hat_network(&c->hats, c->scale, &n, error);
    if (status == IFE_OK)
        status = network_cycle_new(&n, &c->network, error);
    network_clear(&n);
    return status;
}

static ife_status hats_build(algebraic_cycle *c, int *grids, ife_error *error) {
    if (c->a->periodic[0] || c->a->periodic[1])
        *grids = 0;
    if (*grids > 0)
        TRY(hat_grids_build(c, grids, error));
    TRY(hat_space_new(c->a, *grids == 0, &c->hats, error));
    if (*grids == 0)
        TRY(hat_network_build(c, error));
    c->r = NEW(double, c->hats.size);
    c->z = NEW(double, c->hats.size);
    return c->r && c->z ? IFE_OK : FAIL_MEMORY(error);
}

static ife_status sweeps_build(algebraic_cycle *c, ife_error *error) {
    c->owned_residual = NEW(double, c->a->size - c->a->lattice);
    if (!c->owned_residual)
        return FAIL_MEMORY(error);
    return cut_sweep_new(c->a, c->scale, &c->cut, error);
}

/* The hats of a nodal operator are swept themselves, so its collar needs no ring. */
static ife_status collar_build(algebraic_cycle *c, ife_error *error) {
    const grid_operator *a = c->a;
    const int rings = a->nodal ? 0 : slot_sweep_rings(a);
    const collar_width width = {.least = rings, .most = rings, .share = 1};
    TRY(collar_choose(a, &width, &c->collar, error));
    if (!a->nodal)
        TRY(slot_sweeps_new(a, &c->collar.set, &c->slots, error));
    collar *only = &c->collar;
    return collars_factorize(1, &only, error);
}

static ife_status cycle_build(algebraic_cycle *c, algebraic_plan *plan, ife_error *error) {
    c->scale = single_precision_scale(c->a);
    if (plan->top == TOP_NONE) {
        TRY(grids_build(c, c->a, &plan->grids, error));
        if (plan->grids > 0)
            return IFE_OK;
        plan->top = TOP_COLLAR;
    }
    TRY(hats_build(c, &plan->grids, error));
    return plan->top == TOP_SWEEPS ? sweeps_build(c, error) : collar_build(c, error);
}

ife_status algebraic_new(const grid_operator *a, algebraic_plan *plan, preconditioner *inverse,
                         ife_error *error) {
    algebraic_cycle *c = NEW(algebraic_cycle, 1);
    if (!c)
        return FAIL_MEMORY(error);
    c->a = a;
    c->sweeps = plan->sweeps;
    const ife_status status = cycle_build(c, plan, error);
    if (status != IFE_OK) {
        cycle_destroy(c);
        return status;
    }
    *inverse = (preconditioner){.self = c,
                                .apply = plan->top == TOP_NONE     ? bare_apply
                                         : plan->top == TOP_SWEEPS ? swept_apply
                                                                   : collared_apply,
                                .destroy = cycle_destroy,
                                .definite = true,
                                .saddle = c->collar.indefinite};
    return IFE_OK;
}
