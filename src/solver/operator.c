/* Products with the operator: stencil runs line by line, and then the stored rows. */
#include "solver/operator.h"

#include "solver/chunks.h"
#include "solver/operator_row.h"
#include "solver/stencil.h"
#include "solver/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void operator_free(grid_operator *a) {
    if (!a)
        return;
    free(a->pattern_start);
    free(a->pattern);
    free(a->stencils);
    free(a->varying);
    free(a->stencil_sums);
    free(a->varying_sums);
    free(a->run_start);
    free(a->runs);
    free(a->row_unknown);
    free(a->row_start);
    free(a->column);
    free(a->value);
    free(a->row_sum);
    *a = (grid_operator){0};
}

/* A run's stencil: entry k at site i is entries[k * stride + i * step]. */
typedef struct {
    const double *entries;
    int64_t stride;
    int64_t step;       /* 1 when they vary from site to site, and 0 when they do not */
    const double *sums; /* [i * step]; NULL for zeros */
} nine_points;

SIMD_INLINE double nine_points_apply(nine_points c, int64_t width, const double *u, int64_t i) {
    const double product =
        stencil_apply(c.entries + c.step * i, c.stride, u - width, u, u + width, i);
    return c.sums ? product + c.sums[c.step * i] * u[i] : product;
}

SIMD_INLINE double nine_points_residual(nine_points c, int64_t width, int64_t first, int64_t last,
                                        const double *load, const double *u, double *r) {
    double sum = 0;
    if (load) {
#pragma omp simd reduction(+ : sum)
        for (int64_t i = first; i < last; i++) {
            r[i] = load[i] - nine_points_apply(c, width, u, i);
            sum += u[i] * r[i];
        }
    } else {
#pragma omp simd reduction(+ : sum)
        for (int64_t i = first; i < last; i++) {
            r[i] = -nine_points_apply(c, width, u, i);
            sum += u[i] * r[i];
        }
    }
    return sum;
}

/* Each case is compiled into a loop of its own. */
SIMD_CLONES static double nodal_residual(const grid_operator *a, int32_t stencil, int64_t first,
                                         int64_t last, const double *load, const double *u,
                                         double *r) {
    const int64_t width = a->nx + 1, sites = operator_sites(a);
    if (stencil == STENCIL_VARYING) {
        const nine_points stiffness = {a->varying, sites, 1, NULL};
        const nine_points with_mass = {a->varying, sites, 1, a->varying_sums};
        return with_mass.sums ? nine_points_residual(with_mass, width, first, last, load, u, r)
                              : nine_points_residual(stiffness, width, first, last, load, u, r);
    }
    /* Local copies, which no store to r can change, stay in registers. */
    double entries[NINE_POINTS];
    memcpy(entries, a->stencils + stencil * NINE_POINTS, sizeof entries);
    const double sum = stencil_sum(a, stencil, first, 0);
    const nine_points stiffness = {entries, 1, 0, NULL}, with_mass = {entries, 1, 0, &sum};
    return sum != 0 ? nine_points_residual(with_mass, width, first, last, load, u, r)
                    : nine_points_residual(stiffness, width, first, last, load, u, r);
}

/* The same for varying stencils of a symmetric operator, where the site on the left and the three
 * below vary too. Half of a site's entries are then read from those, which are still in cache. */
SIMD_CLONES static double symmetric_residual(const grid_operator *a, int64_t first, int64_t last,
                                             const double *load, const double *u, double *r) {
    const int64_t width = a->nx + 1, sites = operator_sites(a);
    const double *east = a->varying + EAST * sites, *north = a->varying + NORTH * sites;
    const double *north_west = a->varying + NORTH_WEST * sites;
    const double *north_east = a->varying + NORTH_EAST * sites;
    const double *sums = a->varying_sums;
#pragma omp simd
    for (int64_t i = first; i < last; i++) {
        const int64_t below = i - width, above = i + width;
        const double low =
            north_east[below - 1] * (u[i] - u[below - 1]) + north[below] * (u[i] - u[below]) +
            north_west[below + 1] * (u[i] - u[below + 1]) + east[i - 1] * (u[i] - u[i - 1]);
        const double high = east[i] * (u[i] - u[i + 1]) + north_west[i] * (u[i] - u[above - 1]) +
                            north[i] * (u[i] - u[above]) + north_east[i] * (u[i] - u[above + 1]);
        r[i] = low + high;
    }
    for (int64_t i = first; sums && i < last; i++)
        r[i] -= sums[i] * u[i];
    for (int64_t i = first; load && i < last; i++)
        r[i] += load[i];
    double unused = 0;
    return span_dot(last - first, u + first, r + first, &unused);
}

static double varying_residual(const grid_operator *a, int64_t first, int64_t last,
                               const double *load, const double *u, double *r) {
    const int64_t width = a->nx + 1, j = first / width;
    const stencil_run *below = run_find(a, (first + last) / 2 - j * width, j - 1);
    if (!a->symmetric || !below || below->stencil != STENCIL_VARYING)
        return nodal_residual(a, STENCIL_VARYING, first, last, load, u, r);
    const int64_t below_first = j * width + below->first, below_last = j * width + below->last;
    const int64_t from = (below_first > first ? below_first : first) + 1;
    const int64_t to = below_last - 1 < last ? below_last - 1 : last;
    if (from >= to)
        return nodal_residual(a, STENCIL_VARYING, first, last, load, u, r);
    return nodal_residual(a, STENCIL_VARYING, first, from, load, u, r) +
           symmetric_residual(a, from, to, load, u, r) +
           nodal_residual(a, STENCIL_VARYING, to, last, load, u, r);
}

/* A tile of this size stays in the first-level cache, and takes elements up to degree 6. */
enum { TILE_SITES = 16, TILE_SLOTS = 36 };

/* The unknowns around some sites of a line, slot by slot, so that each entry reads a vector. */
typedef double tile[3][TILE_SLOTS][TILE_SITES + 2];

SIMD_INLINE void tile_load(const grid_operator *a, const double *u, int64_t site, int64_t count,
                           tile t) {
    const int64_t slots = a->slots;
    for (int64_t line = 0; line < 3; line++) {
        const double *from = u + (site - 1 + (line - 1) * (a->nx + 1)) * slots;
        for (int64_t slot = 0; slot < slots; slot++)
            for (int64_t i = 0; i < TILE_SITES + 2; i++)
                t[line][slot][i] = i < count + 2 ? from[i * slots + slot] : 0;
    }
}

/* Adds one slot's row, applied to differences, at each site of the tile. */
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
    const bool has_sums = a->stencil_sums || a->varying_sums;
    double sum = 0;
    tile t;
    for (int64_t site = first; site < last; site += TILE_SITES) {
        const int64_t count = last - site < TILE_SITES ? last - site : TILE_SITES;
        tile_load(a, u, site, count, t);
        for (int32_t slot = 0; slot < slots; slot++) {
            const operator_row row = row_of_stencil(a, stencil, site, slot);
            double product[TILE_SITES] = {0};
            if (stencil == STENCIL_VARYING)
                tile_apply(t, &row, slot, 1, count, product);
            else
                tile_apply(t, &row, slot, 0, TILE_SITES, product);
            for (int64_t i = 0; has_sums && i < count; i++)
                product[i] += stencil_sum(a, stencil, site + i, slot) * t[1][slot][i + 1];
            for (int64_t i = 0; i < count; i++) {
                const int64_t unknown = row.anchor + i * slots;
                r[unknown] = (load ? load[unknown] : 0) - product[i];
                sum += u[unknown] * r[unknown];
            }
        }
    }
    return sum;
}

/* For an element with too many slots for a tile. */
static double row_residual(const grid_operator *a, const operator_row *row, const double *load,
                           const double *u, double *r) {
    const int64_t unknown = row->anchor;
    double product = row->sum * u[unknown];
    for (int64_t k = 0; k < row->count; k++)
        product += row_value(row, k) * (u[stencil_column(a, row, k)] - u[unknown]);
    r[unknown] = (load ? load[unknown] : 0) - product;
    return u[unknown] * r[unknown];
}

static double run_residual(const grid_operator *a, int32_t stencil, int64_t first, int64_t last,
                           const double *load, const double *u, double *r) {
    if (a->nodal && stencil == STENCIL_VARYING)
        return varying_residual(a, first, last, load, u, r);
    if (a->nodal)
        return nodal_residual(a, stencil, first, last, load, u, r);
    if (a->slots <= TILE_SLOTS)
        return tiled_residual(a, stencil, first, last, load, u, r);
    double sum = 0;
    for (int64_t site = first; site < last; site++)
        for (int32_t slot = 0; slot < a->slots; slot++) {
            const operator_row row = row_of_stencil(a, stencil, site, slot);
            sum += row_residual(a, &row, load, u, r);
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

/* Strips of whole chunks of the grid's lines. Each strip reads one line beyond either end, so it
 * should have many more than two. */
static work_queue lines_queue(const grid_operator *a) {
    enum { STRIP_LINES = 24 };
    int64_t most = a->size * a->slots > PARALLEL_WORK ? a->ny / STRIP_LINES + 1 : 1;
    most = most < CHUNKS ? most : CHUNKS;
    return (work_queue){.count = queue_strips(most), .length = CHUNKS};
}

double operator_runs_residual(const grid_operator *a, const double *load, const double *u,
                              double *r) {
    double part[CHUNKS] = {0};
    const int64_t lines = a->ny + 1;
    memset(r + a->lattice, 0, (size_t)(a->size - a->lattice) * sizeof *r);
    work_queue strips = lines_queue(a);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t chunk = at.first; chunk < at.last; chunk++)
            for (int64_t j = chunk_start(lines, chunk); j < chunk_start(lines, chunk + 1); j++)
                part[chunk] += line_residual(a, j, load, u, r);
    return chunks_sum(part);
}

/* The rows of one body have the same columns, so up to GROUP of them share each difference. */
enum { GROUP = 4 };

/* How many rows from this one on, and before `last`, have its anchor and its columns. */
SIMD_INLINE int group_size(const grid_operator *a, const operator_row *row, int64_t index,
                           int64_t last) {
    if (row->anchor < a->lattice || index + GROUP > last)
        return 1;
    for (int64_t other = index + 1; other < index + GROUP; other++)
        if (a->row_start[other + 1] - a->row_start[other] != row->count ||
            unknown_anchor(a, a->row_unknown[other]) != row->anchor)
            return 1;
    const size_t bytes = (size_t)((GROUP - 1) * row->count) * sizeof *row->column;
    return memcmp(row->column, row->column + row->count, bytes) == 0 ? GROUP : 1;
}

/* The residuals of `size` such rows. Returns the sum of u r. */
SIMD_INLINE double group_residual(const grid_operator *a, const operator_row *row, int64_t index,
                                  int size, const double *load, const double *u, double *r) {
    /* A lattice column reads the first of these in vain, which is quicker than a branch. */
    static const owned_unknown none = {0};
    const owned_unknown *owned = a->size > a->lattice ? a->owned : &none;
    const int64_t lattice = a->lattice, *unknown = a->row_unknown + index;
    const double base = u[row->anchor];
    double defect[GROUP], sum = 0;
    /* A stiff weak condition makes these two terms huge and nearly equal. */
    for (int i = 0; i < size; i++)
        defect[i] = fma(-a->row_sum[index + i], base, load ? load[unknown[i]] : 0);
    const double offsets[2] = {0, base};
    for (int64_t k = 0; k < row->count; k++) {
        const int64_t column = row->column[k], beyond = column > lattice ? column : lattice;
        const int one = (column < lattice) | (owned[beyond - lattice].anchor == column);
        const double difference = u[column] - offsets[one];
        for (int i = 0; i < size; i++)
            defect[i] -= row->value[i * row->count + k] * difference;
    }
    for (int i = 0; i < size; i++) {
        r[unknown[i]] = defect[i];
        sum += u[unknown[i]] * defect[i];
    }
    return sum;
}

SIMD_CLONES static double chunk_residual(const grid_operator *a, int64_t chunk, const double *load,
                                         const double *u, double *r) {
    const int64_t last = chunk_start(a->row_count, chunk + 1);
    double sum = 0;
    for (int64_t index = chunk_start(a->row_count, chunk); index < last;) {
        const operator_row row = row_stored(a, index);
        const int size = group_size(a, &row, index, last);
        sum += size == GROUP ? group_residual(a, &row, index, GROUP, load, u, r)
                             : group_residual(a, &row, index, 1, load, u, r);
        index += size;
    }
    return sum;
}

static double stored_residual(const grid_operator *a, const double *load, const double *u,
                              double *r) {
    double part[CHUNKS];
    work_queue strips = chunks_queue(operator_stored_entries(a));
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t chunk = at.first; chunk < at.last; chunk++)
            part[chunk] = chunk_residual(a, chunk, load, u, r);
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

/* The outer lines of a strip are turned before any product, as its neighbours read them. */
static void strip_turn_ends(const grid_operator *a, queue_cursor strip, double beta,
                            const double *z, double *p) {
    const int64_t first = chunk_start(a->ny + 1, strip.first);
    const int64_t last = chunk_start(a->ny + 1, strip.last);
    if (last > first)
        line_turn(a, first, beta, z, p);
    if (last > first + 1)
        line_turn(a, last - 1, beta, z, p);
}

/* The other lines are turned one line ahead of the product, which finds them in cache. */
static void strip_turn(const grid_operator *a, queue_cursor strip, double beta, double *z,
                       double *p, double part[CHUNKS]) {
    const int64_t lines = a->ny + 1, last = chunk_start(lines, strip.last);
    for (int64_t chunk = strip.first; chunk < strip.last; chunk++)
        for (int64_t j = chunk_start(lines, chunk); j < chunk_start(lines, chunk + 1); j++) {
            if (j + 2 < last)
                line_turn(a, j + 1, beta, z, p);
            part[chunk] += line_residual(a, j, NULL, p, z);
        }
}

double operator_turn(const grid_operator *a, double beta, double *z, double *p) {
    double part[CHUNKS] = {0};
    work_queue ends = lines_queue(a), strips = ends;
#pragma omp parallel if (strips.count > 1)
    {
        for (queue_cursor at = {0}; queue_take(&ends, &at);) {
            strip_turn_ends(a, at, beta, z, p);
            const int64_t first = a->lattice + chunk_start(a->size - a->lattice, at.first);
            const int64_t last = a->lattice + chunk_start(a->size - a->lattice, at.last);
            span_turn(last - first, beta, z + first, p + first);
        }
#pragma omp barrier
        for (queue_cursor at = {0}; queue_take(&strips, &at);)
            strip_turn(a, at, beta, z, p, part);
    }
    return -chunks_sum(part) - stored_residual(a, NULL, p, z);
}
