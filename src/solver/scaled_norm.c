#include "solver/scaled_norm.h"

#include "solver/chunks.h"
#include "solver/operator_row.h"

#include <math.h>

static double constant_run_residual(const grid_operator *a, const operator_row *row, int64_t count,
                                    const double *r) {
    double top = 0;
#pragma omp simd reduction(max : top)
    for (int64_t i = 0; i < count; i++)
        top = larger(top, fabs(r[row->anchor + i * a->slots]));
    return top / row_norm(row);
}

/* A row's norm is at least any one entry, which rules out most rows without reading the rest. */
static double varying_run_residual(const grid_operator *a, operator_row row, int64_t count,
                                   const double *r, double worst) {
    for (int64_t i = 0; i < count; i++) {
        const double size = fabs(r[row.anchor + i * a->slots]);
        if (size > worst * fabs(row_value(&row, row.count / 2)))
            worst = larger(worst, size / row_norm(&row));
        row.value++;
    }
    return worst;
}

/* The larger of `worst` and the runs of line j. */
static double line_residual(const grid_operator *a, int64_t j, const double *r, double worst) {
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++)
        for (int32_t slot = 0; slot < a->slots; slot++) {
            const stencil_run run = a->runs[k];
            const int64_t count = run.last - run.first;
            const operator_row row =
                row_of_stencil(a, run.stencil, j * (a->nx + 1) + run.first, slot);
            worst = run.stencil == STENCIL_VARYING
                        ? varying_run_residual(a, row, count, r, worst)
                        : larger(worst, constant_run_residual(a, &row, count, r));
        }
    return worst;
}

double scaled_residual(const grid_operator *a, const double *r) {
    double worst = 0;
    work_queue lines = queue_over(a->ny + 1, (a->nx + 1) * a->slots);
    work_queue rows = queue_over(a->row_count, ROW_WORK);
#pragma omp parallel reduction(max : worst) if (lines.count > 1 || rows.count > 1)
    {
        for (queue_cursor at = {0}; queue_take(&lines, &at);)
            for (int64_t j = at.first; j < at.last; j++)
                worst = line_residual(a, j, r, worst);
        for (queue_cursor at = {0}; queue_take(&rows, &at);)
            for (int64_t k = at.first; k < at.last; k++) {
                const operator_row row = row_stored(a, k);
                worst = larger(worst, fabs(r[a->row_unknown[k]]) / row_norm(&row));
            }
    }
    return worst;
}

/* Row i's part in u . A u = sum_i (row_sum_i u_i^2 - sum_j a_ij (u_j - u_i)^2 / 2). */
static double row_energy(const grid_operator *a, const operator_row *row, const double *u) {
    const double own = u[row->anchor];
    double energy = row->sum * own * own;
    for (int64_t k = 0; k < row->count; k++) {
        const double difference = u[row_column(a, row, k)] - own;
        energy -= row_value(row, k) * difference * difference / 2;
    }
    return energy;
}

/* The sample is of one row in SAMPLE_SPACING, up to MOST_SAMPLES. It only sets a scale. */
enum { SAMPLE_SPACING = 16, MOST_SAMPLES = 4096 };

static double sample_energy(const grid_operator *a, int64_t sample, const double *u) {
    /* Multiples of the golden ratio fall in step with no grid. */
    const double golden = 0.6180339887498949;
    const double turns = golden * (double)(sample + 1);
    const int64_t unknown = (int64_t)((turns - floor(turns)) * (double)a->lattice);
    if (a->state[unknown] != UNKNOWN_FREE)
        return 0;
    const operator_row row = row_find(a, unknown);
    return row.pattern ? row_energy(a, &row, u) : 0;
}

double sampled_energy(const grid_operator *a, const double *u) {
    const int64_t spaced = a->lattice / SAMPLE_SPACING + 1;
    const int64_t samples = spaced < MOST_SAMPLES ? spaced : MOST_SAMPLES;
    double part[CHUNKS] = {0};
    work_queue strips = chunks_queue(samples * ROW_WORK);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t chunk = at.first; chunk < at.last; chunk++)
            for (int64_t k = chunk_start(samples, chunk); k < chunk_start(samples, chunk + 1); k++)
                part[chunk] += sample_energy(a, k, u);
    return chunks_sum(part) * (double)a->lattice / (double)samples;
}
