/* Chebyshev's polynomial in the operator scaled by its rows' norms, whose eigenvalues are at most 1
 * (Baker, Falgout, Kolev and Yang, SIAM J. Sci. Comput. 33, 2011). */
#include "solver/multigrid/slot_sweep.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/operator_row.h"
#include "solver/vector.h"

#include <math.h>
#include <string.h>

/* A polynomial of this degree, or of the element's, damps what the hats miss. */
enum { LEAST_SWEEPS = 3 };

static void run_scales(const slot_sweeps *s, const unknown_subset *collar, const stencil_run *run,
                       int64_t j) {
    const grid_operator *a = s->a;
    for (int32_t slot = 0; slot < a->slots; slot++) {
        double scale = 0;
        for (int64_t i = run->first; i < run->last; i++) {
            const operator_row row = row_of_stencil(a, run->stencil, j * (a->nx + 1) + i, slot);
            if (i == run->first || run->stencil == STENCIL_VARYING)
                scale = 1 / row_norm(&row);
            s->scales[row.anchor] = subset_has(collar, row.anchor) ? 0 : scale;
        }
    }
}

ife_status slot_sweeps_new(const grid_operator *a, const unknown_subset *collar, slot_sweeps *s,
                           ife_error *error) {
    *s = (slot_sweeps){.a = a,
                       .count = a->degree < LEAST_SWEEPS ? LEAST_SWEEPS : a->degree,
                       .scales = NEW(double, a->size),
                       .residual = NEW(double, a->size)};
    if (!s->scales || !s->residual)
        return FAIL_MEMORY(error);
    work_queue lines = queue_over(a->ny + 1, (a->nx + 1) * a->slots);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++)
                run_scales(s, collar, &a->runs[k], j);
    return IFE_OK;
}

void slot_sweeps_free(slot_sweeps *s) {
    free(s->scales);
    free(s->residual);
}

/* The reciprocal of a root of the Chebyshev polynomial on [low, 1]. A polynomial of degree n can
 * damp eigenvalues down to about 1 / n^2. */
static double chebyshev_weight(int sweep, int sweeps) {
    const double low = 2.0 / (sweeps * sweeps);
    return 2 / (1 + low + (1 - low) * cos(M_PI * (sweep + 0.5) / sweeps));
}

/* z = keep z + weight scales residual */
static void sweep_add(const slot_sweeps *s, double keep, double weight, const double *residual,
                      double *z) {
    const double *scales = s->scales;
    work_queue strips = queue_over(s->a->size, 1);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);) {
        const int64_t first = at.first, last = at.last;
#pragma omp simd
        for (int64_t i = first; i < last; i++)
            z[i] = keep * z[i] + weight * scales[i] * residual[i];
    }
}

static void sweeps_run(const slot_sweeps *s, bool from_zero, const double *r, double *z) {
    for (int sweep = 0; sweep < s->count; sweep++) {
        const double weight = chebyshev_weight(sweep, s->count);
        if (from_zero && sweep == 0) {
            sweep_add(s, 0, weight, r, z);
        } else {
            operator_runs_residual(s->a, r, z, s->residual);
            sweep_add(s, 1, weight, s->residual, z);
        }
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
    work_queue lines = queue_over(a->ny + 1, (a->nx + 1) * a->slots);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++) {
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
    work_queue lines = queue_over(a->ny + 1, (a->nx + 1) * a->slots);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            line_interpolate(a, j, coarse_z, z);
    sweeps_run(s, false, r, z);
    correction_size size = {0};
    size.product = vector_dot(a->size, r, z, &size.largest);
    return size;
}
