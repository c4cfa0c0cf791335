#include "solver/multigrid/slot_sweep.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/operator_row.h"
#include "solver/vector.h"

#include <math.h>
#include <string.h>

static void run_scales(const slot_sweeps *s, const unknown_subset *band, const stencil_run *run,
                       int64_t j) {
    const grid_operator *a = s->a;
    for (int32_t slot = 0; slot < a->slots; slot++) {
        double scale = 0;
        for (int64_t i = run->first; i < run->last; i++) {
            const operator_row row = row_of_stencil(a, run->stencil, j * (a->nx + 1) + i, slot);
            if (i == run->first || run->stencil == STENCIL_VARYING)
                scale = 1 / row_norm(&row);
            s->scales[row.anchor] = subset_has(band, row.anchor) ? 0 : scale;
        }
    }
}

ife_status slot_sweeps_new(const grid_operator *a, const unknown_subset *band, slot_sweeps *s,
                           ife_error *error) {
    *s = (slot_sweeps){.a = a,
                       .count = a->degree < 3 ? 3 : a->degree,
                       .scales = NEW(double, a->size),
                       .residual = NEW(double, a->size)};
    if (!s->scales || !s->residual)
        return FAIL_MEMORY(error);
#pragma omp parallel for schedule(static) if (a->size > PARALLEL_WORK)
    for (int64_t j = 0; j <= a->ny; j++)
        for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++)
            run_scales(s, band, &a->runs[k], j);
    return IFE_OK;
}

void slot_sweeps_free(slot_sweeps *s) {
    free(s->scales);
    free(s->residual);
}

/* The sweeps with these weights best damp the eigenvalues from `low` to 1. */
static double chebyshev_weight(int sweep, int sweeps, double low) {
    return 2 / (1 + low + (1 - low) * cos(M_PI * (sweep + 0.5) / sweeps));
}

static void sweeps_run(const slot_sweeps *s, bool from_zero, const double *r, double *z) {
    const int64_t n = s->a->size;
    for (int sweep = 0; sweep < s->count; sweep++) {
        const double weight = chebyshev_weight(sweep, s->count, 2.0 / (s->count * s->count));
        const bool first = from_zero && sweep == 0;
        if (!first)
            operator_runs_residual(s->a, r, z, s->residual);
        const double *residual = first ? r : s->residual, *scales = s->scales, keep = !first;
#pragma omp parallel for simd schedule(static) if (parallel : n > PARALLEL_WORK)
        for (int64_t i = 0; i < n; i++)
            z[i] = keep * z[i] + weight * scales[i] * residual[i];
    }
}

/* Adds the runs of line j to the nodes along the bottom (corner 0) or top (2) of their cells. */
static void line_restrict(const slot_sweeps *s, int64_t j, int corner, double *out) {
    const grid_operator *a = s->a;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++)
        for (int64_t i = a->runs[k].first; i < a->runs[k].last; i++) {
            const double *site = s->residual + (j * (a->nx + 1) + i) * a->slots;
            double left = 0, right = 0;
            for (int32_t slot = 0; slot < a->slots; slot++) {
                left += a->slot_hat[slot][corner] * site[slot];
                right += a->slot_hat[slot][corner + 1] * site[slot];
            }
            out[i] += left;
            out[i + 1] += right;
        }
}

void slot_sweep_down(const slot_sweeps *s, const double *r, double *z, double *coarse_r) {
    const grid_operator *a = s->a;
    sweeps_run(s, true, r, z);
    operator_runs_residual(a, r, z, s->residual);
#pragma omp parallel for schedule(static) if (a->size > PARALLEL_WORK)
    for (int64_t j = 0; j <= a->ny; j++) {
        double *out = coarse_r + j * (a->nx + 1);
        memset(out, 0, (size_t)(a->nx + 1) * sizeof *out);
        line_restrict(s, j, 0, out);
        if (j > 0)
            line_restrict(s, j - 1, 2, out);
    }
}

static void line_interpolate(const grid_operator *a, int64_t j, const double *coarse_z, double *z) {
    const int64_t width = a->nx + 1;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++)
        for (int64_t i = a->runs[k].first; i < a->runs[k].last; i++) {
            const double *node = coarse_z + j * width + i;
            const double corners[4] = {node[0], node[1], node[width], node[width + 1]};
            for (int32_t slot = 0; slot < a->slots; slot++) {
                const double *hat = a->slot_hat[slot];
                z[(j * width + i) * a->slots + slot] += hat[0] * corners[0] + hat[1] * corners[1] +
                                                        hat[2] * corners[2] + hat[3] * corners[3];
            }
        }
}

correction_size slot_sweep_up(const slot_sweeps *s, const double *r, const double *coarse_z,
                              double *z) {
    const grid_operator *a = s->a;
#pragma omp parallel for schedule(static) if (a->size > PARALLEL_WORK)
    for (int64_t j = 0; j <= a->ny; j++)
        line_interpolate(a, j, coarse_z, z);
    sweeps_run(s, false, r, z);
    correction_size size = {0};
    size.product = vector_dot(a->size, r, z, &size.largest);
    return size;
}
