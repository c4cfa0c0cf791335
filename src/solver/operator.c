#include "solver/operator.h"

#include "solver/chunks.h"
#include "solver/operator_row.h"
#include "solver/queue.h"
#include "solver/stencil.h"
#include "solver/vector.h"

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

enum { TILE_SITES = 16, TILE_SLOTS = 32 };

/* The unknowns around some sites of a line, slot by slot, so that each entry reads a vector. */
typedef double tile[3][TILE_SLOTS][TILE_SITES + 2];

SIMD_INLINE void tile_apply(tile t, const operator_row *row, int32_t slot, int64_t step,
                            int64_t count, double product[TILE_SITES]) {
    const double *own = t[1][slot] + 1;
    for (int64_t k = 0; k < row->count; k++) {
        const stencil_entry entry = row->pattern[k];
        const double *other = t[entry.dj + 1][entry.slot] + entry.di + 1;
        const double *c = row->value + k * row->stride;
#pragma omp simd
        for (int64_t i = 0; i < count; i++)
            product[i] += c[i * step] * (other[i] - own[i]);
    }
}

SIMD_CLONES static double tiled_residual(const grid_operator *a, int32_t stencil, int64_t first,
                                         int64_t last, const double *load, const double *u,
                                         double *r) {
    const int64_t slots = a->slots;
    double sum = 0;
    tile t;
    for (int64_t site = first; site < last; site += TILE_SITES) {
        const int64_t count = last - site < TILE_SITES ? last - site : TILE_SITES;
        for (int64_t line = 0; line < 3; line++) {
            const double *from = u + (site - 1 + (line - 1) * (a->nx + 1)) * slots;
            for (int64_t slot = 0; slot < slots; slot++)
                for (int64_t i = 0; i < TILE_SITES + 2; i++)
                    t[line][slot][i] = i < count + 2 ? from[i * slots + slot] : 0;
        }
        for (int32_t slot = 0; slot < slots; slot++) {
            const operator_row row = row_of_stencil(a, stencil, site, slot);
            double product[TILE_SITES] = {0};
            if (stencil == STENCIL_VARYING)
                tile_apply(t, &row, slot, 1, count, product);
            else
                tile_apply(t, &row, slot, 0, TILE_SITES, product);
            for (int64_t i = 0, unknown = row.anchor; i < count; i++, unknown += slots) {
                r[unknown] = (load ? load[unknown] : 0) - product[i];
                sum += u[unknown] * r[unknown];
            }
        }
    }
    return sum;
}

static double row_residual(const grid_operator *a, const operator_row *row, int64_t unknown,
                           const double *load, const double *u, double *r) {
    r[unknown] = row_defect(a, row, load ? load[unknown] : 0, u);
    return u[unknown] * r[unknown];
}

static double run_residual(const grid_operator *a, int32_t stencil, int64_t first, int64_t last,
                           const double *load, const double *u, double *r) {
    if (a->nodal)
        return nodal_residual(a, stencil, first, last, load, u, r);
    if (a->slots <= TILE_SLOTS)
        return tiled_residual(a, stencil, first, last, load, u, r);
    double sum = 0;
    for (int64_t site = first; site < last; site++)
        for (int32_t slot = 0; slot < a->slots; slot++) {
            const operator_row row = row_of_stencil(a, stencil, site, slot);
            sum += row_residual(a, &row, row.anchor, load, u, r);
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
        sum += run_residual(a, run.stencil, first, last, load, u, r);
    }
    memset(r + done * slots, 0, (size_t)((origin + a->nx + 1 - done) * slots) * sizeof *r);
    return sum;
}

/* A strip is some whole chunks of the grid's lines. */
static work_queue strips_queue(const grid_operator *a) {
    const int64_t most = a->ny / 24 < CHUNKS ? a->ny / 24 + 1 : CHUNKS;
    return (work_queue){.count = queue_strips(a->size * a->slots > PARALLEL_WORK ? most : 1)};
}

double operator_runs_residual(const grid_operator *a, const double *load, const double *u,
                              double *r) {
    double part[CHUNKS] = {0};
    const int64_t lines = a->ny + 1;
    memset(r + a->lattice, 0, (size_t)(a->size - a->lattice) * sizeof *r);
    work_queue strips = strips_queue(a);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t k = strip_start(&strips, at.item, CHUNKS);
             k < strip_start(&strips, at.item + 1, CHUNKS); k++)
            for (int64_t j = chunk_start(lines, k); j < chunk_start(lines, k + 1); j++)
                part[k] += line_residual(a, j, load, u, r);
    return chunks_sum(part);
}

static double stored_residual(const grid_operator *a, const double *load, const double *u,
                              double *r) {
    double part[CHUNKS];
#pragma omp parallel for schedule(dynamic, 8) if (a->row_count &&                                  \
                                                  a->row_start[a->row_count] > PARALLEL_WORK)
    for (int chunk = 0; chunk < CHUNKS; chunk++) {
        const int64_t last = chunk_start(a->row_count, chunk + 1);
        double sum = 0;
        for (int64_t k = chunk_start(a->row_count, chunk); k < last; k++) {
            const operator_row row = row_stored(a, k);
            sum += row_residual(a, &row, a->row_unknown[k], load, u, r);
        }
        part[chunk] = sum;
    }
    return chunks_sum(part);
}

double operator_residual(const grid_operator *a, const double *load, const double *u, double *r) {
    const double runs = operator_runs_residual(a, load, u, r);
    return runs + stored_residual(a, load, u, r);
}

static void line_turn(const grid_operator *a, int64_t j, double beta, const double *z, double *p) {
    const int64_t width = (a->nx + 1) * a->slots;
    span_turn(width, beta, z + j * width, p + j * width);
}

/* The two outer lines of each strip are turned first, as its neighbours read them. The rest keep
 * one line ahead of the product. */
static void strips_turn(const grid_operator *a, work_queue *strips, double beta, double *z,
                        double *p, double part[CHUNKS]) {
    const int64_t lines = a->ny + 1;
#pragma omp for schedule(static)
    for (int64_t strip = 0; strip < strips->count; strip++) {
        const int64_t first = chunk_start(lines, strip_start(strips, strip, CHUNKS));
        const int64_t last = chunk_start(lines, strip_start(strips, strip + 1, CHUNKS));
        if (last > first)
            line_turn(a, first, beta, z, p);
        if (last > first + 1)
            line_turn(a, last - 1, beta, z, p);
    }
    for (queue_cursor at = {0}; queue_take(strips, &at);) {
        const int64_t end = strip_start(strips, at.item + 1, CHUNKS),
                      last = chunk_start(lines, end);
        for (int64_t k = strip_start(strips, at.item, CHUNKS); k < end; k++)
            for (int64_t j = chunk_start(lines, k); j < chunk_start(lines, k + 1); j++) {
                if (j + 2 < last)
                    line_turn(a, j + 1, beta, z, p);
                part[k] += line_residual(a, j, NULL, p, z);
            }
    }
}

double operator_turn(const grid_operator *a, double beta, double *z, double *p) {
    double part[CHUNKS] = {0};
    span_turn(a->size - a->lattice, beta, z + a->lattice, p + a->lattice);
    work_queue strips = strips_queue(a);
#pragma omp parallel if (strips.count > 1)
    strips_turn(a, &strips, beta, z, p, part);
    return -chunks_sum(part) - stored_residual(a, NULL, p, z);
}
