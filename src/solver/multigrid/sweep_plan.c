/* What a level's stencils say about how to smooth and coarsen it. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/sweep.h"
#include "solver/stencil.h"

#include <math.h>

/* The mean of the stencils, each scaled to a largest eigenvalue of 1. */
static void stencil_typical(const grid_operator *a, double mean[NINE_POINTS]) {
    for (int64_t j = 0; j <= a->ny; j++)
        for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
            const stencil_run run = a->runs[k];
            const operator_row row =
                row_of_stencil(a, run.stencil, operator_site(a, (run.first + run.last) / 2, j), 0);
            const double share = (run.last - run.first) / stencil_bound(row.value, row.stride);
            for (int entry = 0; entry < NINE_POINTS; entry++)
                mean[entry] += share * row_value(&row, entry);
        }
}

SIMD_CLONES static void line_scales(const grid_operator *a, int64_t j, double weight,
                                    double *scales) {
    const int64_t origin = j * (a->nx + 1), sites = operator_sites(a);
    const double *c = a->varying;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
        const stencil_run run = a->runs[k];
        if (run.stencil != STENCIL_VARYING)
            continue;
#pragma omp simd
        for (int64_t site = origin + run.first; site < origin + run.last; site++)
            scales[site] = weight / stencil_bound(c + site, sites);
    }
}

ife_status sweep_plan_new(const grid_operator *a, const double last[2], sweep_plan *plan,
                          ife_error *error) {
    double c[NINE_POINTS] = {0};
    stencil_typical(a, c);
    /* Sweeps smooth only along strong couplings, so only those directions are coarsened. */
    const double x = stencil_symbol(c, 1, 0, 1, 0), y = stencil_symbol(c, 1, 1, 0, 0);
    const int32_t fx = y > 2.5 * x ? 1 : 2, fy = x > 2.5 * y ? 1 : 2;
    const double bound = stencil_bound(c, 1);
    double low = bound;
    for (int other = -1; other <= 1; other += 2) {
        low = fx == 2 ? fmin(low, stencil_symbol(c, 1, 0, other, 0)) : low;
        low = fy == 2 ? fmin(low, stencil_symbol(c, 1, other, 0, 0)) : low;
    }
    /* The best damping for eigenvalues from `low` up. */
    const double weight = 2 / (1 + fmin(fmax(low / bound, 0.15), 0.5));

    *plan = (sweep_plan){.transfer = {a, {{fx, a->nx, last[0]}, {fy, a->ny, last[1]}}},
                         .stencil_scale = NEW(double, a->stencil_count),
                         .site_scale = a->varying ? NEW(double, a->lattice) : NULL};
    if (!plan->stencil_scale || (a->varying && !plan->site_scale))
        return FAIL_MEMORY(error);
    for (int32_t k = 0; k < a->stencil_count; k++)
        plan->stencil_scale[k] = weight / stencil_bound(a->stencils + NINE_POINTS * k, 1);
    if (!a->varying)
        return IFE_OK;
#pragma omp parallel for schedule(static) if (a->lattice > PARALLEL_WORK)
    for (int64_t j = 0; j <= a->ny; j++)
        line_scales(a, j, weight, plan->site_scale);
    return IFE_OK;
}

void sweep_plan_free(sweep_plan *plan) {
    free(plan->stencil_scale);
    free(plan->site_scale);
}
