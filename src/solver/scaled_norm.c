#include "solver/scaled_norm.h"

#include "solver/chunks.h"
#include "solver/operator_row.h"

#include <math.h>

static double run_residual(const grid_operator *a, const stencil_run *run, int64_t j, int32_t slot,
                           const double *r) {
    const int64_t origin = j * (a->nx + 1);
    const int64_t alike = run->stencil == STENCIL_VARYING ? 1 : run->last - run->first;
    double worst = 0;
    for (int64_t site = origin + run->first; site < origin + run->last; site += alike) {
        const operator_row row = row_of_stencil(a, run->stencil, site, slot);
        double top = 0;
#pragma omp simd reduction(max : top)
        for (int64_t i = 0; i < alike; i++)
            top = larger(top, fabs(r[row.anchor + i * a->slots]));
        worst = larger(worst, top / row_norm(&row));
    }
    return worst;
}

double measure_residual(const grid_operator *a, const double *r) {
    double worst = 0;
#pragma omp parallel reduction(max : worst) if (a->size * a->slots > PARALLEL_WORK)
    {
#pragma omp for schedule(static) nowait
        for (int64_t j = 0; j <= a->ny; j++)
            for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++)
                for (int32_t slot = 0; slot < a->slots; slot++)
                    worst = larger(worst, run_residual(a, &a->runs[k], j, slot, r));
#pragma omp for schedule(static, 64) nowait
        for (int64_t k = 0; k < a->row_count; k++) {
            const operator_row row = row_stored(a, k);
            worst = larger(worst, fabs(r[a->row_unknown[k]]) / row_norm(&row));
        }
    }
    return worst;
}

double measure_energy(const grid_operator *a, const double *u) {
    /* Multiples of the golden ratio fall in step with no grid. */
    const double golden = 0.6180339887498949;
    const int64_t samples = a->lattice < 16 * 4096 ? a->lattice / 16 + 1 : 4096;
    double energy = 0;
    for (int64_t k = 1; k <= samples; k++) {
        const double turns = golden * (double)k;
        const int64_t unknown = (int64_t)((turns - floor(turns)) * (double)a->lattice);
        if (a->state[unknown] != UNKNOWN_FREE)
            continue;
        const operator_row row = row_find(a, unknown);
        for (int64_t entry = 0; row.pattern && entry < row.count; entry++) {
            const double difference = u[row_column(a, &row, entry)] - u[unknown];
            energy -= row_value(&row, entry) * difference * difference / 2;
        }
    }
    return energy * (double)a->lattice / (double)samples;
}
