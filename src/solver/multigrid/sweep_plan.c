/* What a level's stencils say about how to smooth and coarsen it, by local Fourier analysis
 * (Brandt, Math. Comp. 31, 1977). */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/sweep.h"
#include "solver/queue.h"
#include "solver/stencil.h"

#include <math.h>

/* A direction is not coarsened while the other is coupled this much more strongly. Coarsening one
 * alone changes the ratio by 4, so the limit must be over 2. */
static const double LARGEST_ANISOTROPY = 2.5;
/* Bounds on the lowest eigenvalue to damp, as a share of the largest. The first keeps the weight
 * safely under 2, where the largest would grow. */
static const double LEAST_LOW = 0.15, MOST_LOW = 0.5;

typedef struct {
    double entries[NINE_POINTS], sum;
} typical_stencil;

/* The mean of the stencils, each scaled to a largest eigenvalue of 1; but for a common factor. */
static typical_stencil stencil_typical(const grid_operator *a) {
    typical_stencil mean = {{0}, 0};
    for (int64_t j = 0; j <= a->ny; j++)
        for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
            const stencil_run run = a->runs[k];
            const int64_t middle = operator_site(a, (run.first + run.last) / 2, j);
            const operator_row row = row_of_stencil(a, run.stencil, middle, 0);
            const double bound = stencil_bound(row.value, row.stride, row.sum);
            const double share = (run.last - run.first) / bound;
            for (int entry = 0; entry < NINE_POINTS; entry++)
                mean.entries[entry] += share * row_value(&row, entry);
            mean.sum += share * row.sum;
        }
    return mean;
}

static double typical_symbol(const typical_stencil *c, double cos_s, double cos_t) {
    return stencil_symbol(c->entries, 1, c->sum, (wave){cos_s, cos_t, 0});
}

/* Sweeps smooth only along strong couplings, so only those directions are coarsened. The waves of
 * four cells along each axis, the longest that a coarse grid would miss, tell the strengths. */
static transfer transfer_choose(const grid_operator *a, const typical_stencil *c,
                                const double last[2]) {
    const double along_x = typical_symbol(c, 0, 1), along_y = typical_symbol(c, 1, 0);
    const int32_t factor_x = along_y > LARGEST_ANISOTROPY * along_x ? 1 : 2;
    const int32_t factor_y = along_x > LARGEST_ANISOTROPY * along_y ? 1 : 2;
    return (transfer){a, {{factor_x, a->nx, last[0]}, {factor_y, a->ny, last[1]}}};
}

double stencils_anisotropy(const grid_operator *a) {
    const typical_stencil c = stencil_typical(a);
    const double along_x = typical_symbol(&c, 0, 1), along_y = typical_symbol(&c, 1, 0);
    return along_x == along_y ? 1 : fmax(along_x, along_y) / fmin(along_x, along_y);
}

/* The weight 2 / (1 + low) best damps the eigenvalues from `low` to 1, where `low` is the least
 * among the waves that the coarse grid misses. */
static double weight_choose(const transfer *t, const typical_stencil *c) {
    const double bound = stencil_bound(c->entries, 1, c->sum);
    double low = bound;
    for (int across = -1; across <= 1; across += 2) {
        if (t->axis[0].factor == 2)
            low = fmin(low, typical_symbol(c, 0, across));
        if (t->axis[1].factor == 2)
            low = fmin(low, typical_symbol(c, across, 0));
    }
    return 2 / (1 + fmin(fmax(low / bound, LEAST_LOW), MOST_LOW));
}

SIMD_CLONES static void line_scales(const grid_operator *a, int64_t j, double weight,
                                    double *scales) {
    const int64_t origin = j * (a->nx + 1), sites = operator_sites(a);
    const double *c = a->varying, *sums = a->varying_sums;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
        const stencil_run run = a->runs[k];
        if (run.stencil != STENCIL_VARYING)
            continue;
#pragma omp simd
        for (int64_t site = origin + run.first; site < origin + run.last; site++)
            scales[site] = weight / stencil_bound(c + site, sites, sums ? sums[site] : 0);
    }
}

ife_status sweep_plan_new(const grid_operator *a, const double last[2], sweep_plan *plan,
                          ife_error *error) {
    const typical_stencil typical = stencil_typical(a);
    *plan = (sweep_plan){.transfer = transfer_choose(a, &typical, last),
                         .stencil_scale = NEW(double, a->stencil_count),
                         .site_scale = a->varying ? NEW(double, a->lattice) : NULL};
    if (!plan->stencil_scale || (a->varying && !plan->site_scale))
        return FAIL_MEMORY(error);
    const double weight = weight_choose(&plan->transfer, &typical);
    for (int32_t k = 0; k < a->stencil_count; k++) {
        const double *c = a->stencils + NINE_POINTS * k;
        plan->stencil_scale[k] = weight / stencil_bound(c, 1, stencil_sum(a, k, 0, 0));
    }
    if (!a->varying)
        return IFE_OK;
    work_queue lines = queue_over(a->ny + 1, NINE_POINTS * a->nx);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            line_scales(a, j, weight, plan->site_scale);
    return IFE_OK;
}

void sweep_plan_free(sweep_plan *plan) {
    free(plan->stencil_scale);
    free(plan->site_scale);
}
