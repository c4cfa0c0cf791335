#include "solver/operator.h"

#include "solver/chunks.h"
#include "solver/row.h"
#include "solver/stencil.h"

#include <stdlib.h>
#include <string.h>

void operator_free(grid_operator *a) {
    if (!a)
        return;
    free(a->pattern_start);
    free(a->pattern);
    free(a->stencils);
    free(a->varying);
    free(a->run_start);
    free(a->runs);
    free(a->row_unknown);
    free(a->row_start);
    free(a->column);
    free(a->value);
    free(a->row_sum);
    *a = (grid_operator){0};
}

/* `step` is 1 when the entries vary from site to site, and 0 when they do not. */
SIMD_INLINE double nine_point_residual(const double *c, int64_t stride, int64_t step, int64_t width,
                                       int64_t first, int64_t last, const double *load,
                                       const double *u, double *r) {
    double sum = 0;
    if (load) {
#pragma omp simd reduction(+ : sum)
        for (int64_t i = first; i < last; i++) {
            r[i] = load[i] - stencil_apply(c + step * i, stride, u - width, u, u + width, i);
            sum += u[i] * r[i];
        }
    } else {
#pragma omp simd reduction(+ : sum)
        for (int64_t i = first; i < last; i++) {
            r[i] = -stencil_apply(c + step * i, stride, u - width, u, u + width, i);
            sum += u[i] * r[i];
        }
    }
    return sum;
}

SIMD_CLONES static double nodal_residual(const grid_operator *a, int32_t stencil, int64_t first,
                                         int64_t last, const double *load, const double *u,
                                         double *r) {
    if (stencil == STENCIL_VARYING)
        return nine_point_residual(a->varying, operator_sites(a), 1, a->nx + 1, first, last, load,
                                   u, r);
    double c[NINE_POINTS];
    memcpy(c, a->stencils + stencil * NINE_POINTS, sizeof c);
    return nine_point_residual(c, 1, 0, a->nx + 1, first, last, load, u, r);
}

/* Entry by entry along the run, so that no sum waits for the one before it. */
static double slot_residual(const grid_operator *a, int32_t stencil, int64_t first, int64_t last,
                            int32_t slot, const double *load, const double *u, double *r) {
    enum { BLOCK = 32 };
    double sum = 0;
    const int64_t slots = a->slots, step = stencil == STENCIL_VARYING;
    for (int64_t site = first; site < last; site += BLOCK) {
        const operator_row row = row_of_stencil(a, stencil, site, slot);
        const int64_t count = last - site < BLOCK ? last - site : BLOCK;
        double own[BLOCK], product[BLOCK] = {0};
        for (int64_t i = 0; i < count; i++)
            own[i] = u[row.anchor + i * slots];
        for (int64_t k = 0; k < row.count; k++) {
            const double *other = u + row_column(a, &row, k), *c = row.value + k * row.stride;
            for (int64_t i = 0; i < count; i++)
                product[i] += c[i * step] * (other[i * slots] - own[i]);
        }
        for (int64_t i = 0; i < count; i++) {
            const int64_t unknown = row.anchor + i * slots;
            r[unknown] = (load ? load[unknown] : 0) - product[i];
            sum += own[i] * r[unknown];
        }
    }
    return sum;
}

/* The runs of line j, with zeros between them. */
static double line_residual(const grid_operator *a, int64_t j, const double *load, const double *u,
                            double *r) {
    const int64_t origin = j * (a->nx + 1), slots = a->slots;
    int64_t done = origin;
    double sum = 0;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
        const stencil_run run = a->runs[k];
        const int64_t first = origin + run.first, last = origin + run.last;
        memset(r + done * slots, 0, (size_t)((first - done) * slots) * sizeof *r);
        done = last;
        if (a->nodal)
            sum += nodal_residual(a, run.stencil, first, last, load, u, r);
        else
            for (int32_t slot = 0; slot < slots; slot++)
                sum += slot_residual(a, run.stencil, first, last, slot, load, u, r);
    }
    memset(r + done * slots, 0, (size_t)((origin + a->nx + 1 - done) * slots) * sizeof *r);
    return sum;
}

static double stored_residual(const grid_operator *a, int64_t index, const double *load,
                              const double *u, double *r) {
    const int64_t unknown = a->row_unknown[index];
    const operator_row row = row_stored(a, index);
    r[unknown] = (load ? load[unknown] : 0) - row_apply(a, &row, u);
    return u[unknown] * r[unknown];
}

double operator_residual(const grid_operator *a, const double *load, const double *u, double *r) {
    double part[CHUNKS] = {0};
    const int64_t lines = a->ny + 1;
    memset(r + a->lattice, 0, (size_t)(a->size - a->lattice) * sizeof *r);
#pragma omp parallel if (a->size * a->slots > PARALLEL_WORK)
    {
#pragma omp for schedule(static)
        for (int chunk = 0; chunk < CHUNKS; chunk++)
            for (int64_t j = chunk_start(lines, chunk); j < chunk_start(lines, chunk + 1); j++)
                part[chunk] += line_residual(a, j, load, u, r);
#pragma omp for schedule(static, 8) nowait
        for (int chunk = 0; chunk < CHUNKS; chunk++) {
            const int64_t last = chunk_start(a->row_count, chunk + 1);
            double sum = 0;
            for (int64_t k = chunk_start(a->row_count, chunk); k < last; k++)
                sum += stored_residual(a, k, load, u, r);
            part[chunk] += sum;
        }
    }
    return chunks_sum(part);
}
