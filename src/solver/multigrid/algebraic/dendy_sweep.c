/* Four-colour Gauss-Seidel with the transfer, each way in one pass over memory. From zero, the
 * forward sweep on a line depends only on the lines beside it. So it is never stored: a thread
 * works it out in a few lines of its own, once on the way down and again on the way up. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/multigrid/algebraic/dendy.h"
#include "solver/vector.h"

#include <assert.h>
#include <omp.h>
#include <string.h>

/* A strip works out two coarse lines before its own, so it should have many. */
enum { STRIP_LINES = 16 };

/* The values on one line: at its even nodes, and at its odd ones. Both have zeros at each end. */
typedef struct {
    double *half[2];
} split_line;

/* The lines that a thread keeps. Each is there twice: for an even coarse line, and an odd one. */
typedef enum {
    EVEN_LOAD, /* b on fine line 2 J */
    ODD_LOAD,  /* and on 2 J + 1 */
    EVEN_SWEPT,
    ODD_SWEPT,
    SPARE, /* on the way down, residuals; on the way up, the corrected even line */
    KEPT_LINES
} kept_line;

enum { THREAD_ROWS = 4 * KEPT_LINES + 2 }; /* and two coarse lines */

typedef struct {
    const dendy_grid *g;
    double *rows;
    double scale;
    const double *r;
} strip;

ife_status dendy_room_new(const dendy_grid *g, dendy_room *room, ife_error *error) {
    room->threads = omp_get_max_threads();
    room->lines = NEW(double, (THREAD_ROWS * g->pitch + DENDY_MARGIN) * room->threads);
    room->product = NEW(double, g->coarse_lines);
    return room->lines && room->product ? IFE_OK : FAIL_MEMORY(error);
}

void dendy_room_free(dendy_room *room) {
    free(room->lines);
    free(room->product);
}

static work_queue grid_strips(const dendy_grid *g) {
    const bool large = PLANES * g->width * g->lines > PARALLEL_WORK;
    return (work_queue){.count = queue_strips(large ? g->coarse_lines / STRIP_LINES + 1 : 1),
                        .length = g->coarse_lines};
}

static strip strip_new(const dendy_grid *g, const dendy_room *room, double scale, const double *r) {
    assert(omp_get_thread_num() < room->threads);
    const int64_t aligned = (int64_t)(-(uintptr_t)room->lines / sizeof(double) % DENDY_MARGIN);
    double *rows = room->lines + aligned + THREAD_ROWS * g->pitch * omp_get_thread_num();
    memset(rows, 0, (size_t)(THREAD_ROWS * g->pitch) * sizeof *rows);
    return (strip){g, rows + DENDY_MARGIN, scale, r};
}

SIMD_INLINE split_line line_kept(const strip *s, kept_line which, int64_t coarse_j) {
    double *even = s->rows + (4 * which + 2 * (coarse_j & 1)) * s->g->pitch;
    return (split_line){{even, even + s->g->pitch}};
}

SIMD_INLINE double *coarse_line_kept(const strip *s, int64_t coarse_j) {
    return s->rows + (4 * KEPT_LINES + (coarse_j & 1)) * s->g->pitch;
}

/* b = scale r on fine line j, which is zero off the grid. */
SIMD_INLINE void line_load(const strip *s, int64_t j, split_line b) {
    const int64_t width = s->g->width;
    double *even = b.half[0], *odd = b.half[1];
    if (j < 0 || j >= s->g->lines) {
        memset(even, 0, (size_t)s->g->coarse_width * sizeof *even);
        memset(odd, 0, (size_t)s->g->coarse_width * sizeof *odd);
        return;
    }
    const double *r = s->r + j * width, scale = s->scale;
#pragma omp simd
    for (int64_t k = 0; k < width / 2; k++) {
        even[k] = scale * r[2 * k];
        odd[k] = scale * r[2 * k + 1];
    }
    if (width % 2)
        even[width / 2] = scale * r[width - 1];
}

/* The neighbours of the even or odd nodes of a line; a NULL line is zero. */
typedef struct {
    const split_line *below, *here, *above;
} surroundings;

/* sum_j w_ij z_j at the k-th node of this parity. */
SIMD_INLINE double inflow(const dendy_star *w, surroundings z, int64_t parity, int64_t k) {
    const int64_t other = 1 - parity, left = k + parity - 1, right = k + parity;
    double sum = 0;
    if (z.here)
        sum = w->west[k] * z.here->half[other][left] + w->east[k] * z.here->half[other][right];
    if (z.below) {
        const double low = w->south_west[k] * z.below->half[other][left] +
                           w->south[k] * z.below->half[parity][k] +
                           w->south_east[k] * z.below->half[other][right];
        const double high = w->north_west[k] * z.above->half[other][left] +
                            w->north[k] * z.above->half[parity][k] +
                            w->north_east[k] * z.above->half[other][right];
        sum += low + high;
    }
    return sum;
}

/* Solves the equations of one colour on fine line j. */
SIMD_INLINE void colour_relax(const dendy_grid *g, int64_t j, int64_t parity, split_line b,
                              surroundings z, split_line out) {
    const dendy_star w = dendy_star_of(g, j, parity);
    const double *load = b.half[parity];
    double *to = out.half[parity];
    const int64_t count = g->coarse_width;
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
        to[k] = (load[k] + inflow(&w, z, parity, k)) / dendy_diagonal(&w, k);
}

/* The residual of one colour after the forward sweep, given the colours that came after it. */
SIMD_INLINE void colour_residual(const dendy_grid *g, int64_t j, int64_t parity, surroundings later,
                                 double *out) {
    const dendy_star w = dendy_star_of(g, j, parity);
    const int64_t count = g->coarse_width;
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
        out[k] = inflow(&w, later, parity, k);
}

/* The forward sweep on fine line 2 J: colours 0 and 1. */
SIMD_CLONES static void even_line_sweep(const strip *s, int64_t coarse_j) {
    const split_line b = line_kept(s, EVEN_LOAD, coarse_j), z = line_kept(s, EVEN_SWEPT, coarse_j);
    line_load(s, 2 * coarse_j, b);
    colour_relax(s->g, 2 * coarse_j, 0, b, (surroundings){NULL, NULL, NULL}, z);
    colour_relax(s->g, 2 * coarse_j, 1, b, (surroundings){NULL, &z, NULL}, z);
}

/* The forward sweep on fine line 2 J + 1: colour 2, and colour 3 if asked. */
SIMD_CLONES static void odd_line_sweep(const strip *s, int64_t coarse_j, bool middle) {
    const split_line b = line_kept(s, ODD_LOAD, coarse_j), z = line_kept(s, ODD_SWEPT, coarse_j);
    const split_line below = line_kept(s, EVEN_SWEPT, coarse_j);
    const split_line above = line_kept(s, EVEN_SWEPT, coarse_j + 1);
    const int64_t j = 2 * coarse_j + 1;
    line_load(s, j, b);
    colour_relax(s->g, j, 0, b, (surroundings){&below, NULL, &above}, z);
    if (middle)
        colour_relax(s->g, j, 1, b, (surroundings){&below, &z, &above}, z);
}

/* Colour 3 came last, and has no residual. That of colour 2 is kept for the next line too. */
SIMD_CLONES static void line_restrict(const strip *s, int64_t coarse_j, double *out) {
    const dendy_grid *g = s->g;
    const split_line here = line_kept(s, EVEN_SWEPT, coarse_j);
    const split_line below = line_kept(s, ODD_SWEPT, coarse_j - 1);
    const split_line above = line_kept(s, ODD_SWEPT, coarse_j);
    double *upper = line_kept(s, SPARE, coarse_j).half[0];
    colour_residual(g, 2 * coarse_j + 1, 0, (surroundings){NULL, &above, NULL}, upper);
    if (!out)
        return;
    double *beside = line_kept(s, SPARE, coarse_j).half[1];
    colour_residual(g, 2 * coarse_j, 1, (surroundings){&below, NULL, &above}, beside);
    colour_residual(g, 2 * coarse_j, 0, (surroundings){&below, &here, &above}, out);
    const double *lower = line_kept(s, SPARE, coarse_j - 1).half[0];
    const float *west = dendy_weights(g, coarse_j, FROM_WEST);
    const float *east = dendy_weights(g, coarse_j, FROM_EAST);
    const float *south = dendy_weights(g, coarse_j, FROM_SOUTH);
    const float *north = dendy_weights(g, coarse_j - 1, FROM_NORTH);
    const int64_t count = g->coarse_width;
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
        out[k] += (west[k] * beside[k] + east[k - 1] * beside[k - 1]) +
                  (south[k] * upper[k] + north[k] * lower[k]);
}

void dendy_down(const dendy_grid *g, const dendy_room *room, double scale, const double *r,
                double *coarse_r) {
    work_queue strips = grid_strips(g);
#pragma omp parallel num_threads(room->threads) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);) {
        const strip s = strip_new(g, room, scale, r);
        even_line_sweep(&s, at.first - 1);
        for (int64_t j = at.first - 1; j < at.last; j++) {
            even_line_sweep(&s, j + 1);
            odd_line_sweep(&s, j, true);
            line_restrict(&s, j, j >= at.first ? coarse_r + j * g->coarse_width : NULL);
        }
    }
}

/* Fine line 2 J, swept and corrected. */
SIMD_CLONES static void even_line_correct(const strip *s, int64_t coarse_j,
                                          const double *coarse_z) {
    const dendy_grid *g = s->g;
    const int64_t count = g->coarse_width;
    double *e = coarse_line_kept(s, coarse_j);
    if (coarse_j >= 0 && coarse_j < g->coarse_lines)
        memcpy(e, coarse_z + coarse_j * count, (size_t)count * sizeof *e);
    else
        memset(e, 0, (size_t)count * sizeof *e);
    const split_line swept = line_kept(s, EVEN_SWEPT, coarse_j), z = line_kept(s, SPARE, coarse_j);
    const float *west = dendy_weights(g, coarse_j, FROM_WEST);
    const float *east = dendy_weights(g, coarse_j, FROM_EAST);
#pragma omp simd
    for (int64_t k = 0; k < count; k++) {
        z.half[0][k] = swept.half[0][k] + e[k];
        z.half[1][k] = swept.half[1][k] + (west[k] * e[k] + east[k] * e[k + 1]);
    }
}

/* Corrects colour 2 on fine line 2 J + 1, and sweeps back over colours 3 and 2. */
SIMD_CLONES static void odd_line_finish(const strip *s, int64_t coarse_j) {
    const dendy_grid *g = s->g;
    const split_line b = line_kept(s, ODD_LOAD, coarse_j), z = line_kept(s, ODD_SWEPT, coarse_j);
    const split_line below = line_kept(s, SPARE, coarse_j);
    const split_line above = line_kept(s, SPARE, coarse_j + 1);
    const double *lower = coarse_line_kept(s, coarse_j), *upper = coarse_line_kept(s, coarse_j + 1);
    const float *south = dendy_weights(g, coarse_j, FROM_SOUTH);
    const float *north = dendy_weights(g, coarse_j, FROM_NORTH);
    const int64_t count = g->coarse_width;
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
        z.half[0][k] += south[k] * lower[k] + north[k] * upper[k];
    colour_relax(g, 2 * coarse_j + 1, 1, b, (surroundings){&below, &z, &above}, z);
    colour_relax(g, 2 * coarse_j + 1, 0, b, (surroundings){&below, &z, &above}, z);
}

/* Sweeps back over colours 1 and 0 on fine line 2 J. */
SIMD_CLONES static void even_line_finish(const strip *s, int64_t coarse_j) {
    const split_line b = line_kept(s, EVEN_LOAD, coarse_j), z = line_kept(s, SPARE, coarse_j);
    const split_line below = line_kept(s, ODD_SWEPT, coarse_j - 1);
    const split_line above = line_kept(s, ODD_SWEPT, coarse_j);
    colour_relax(s->g, 2 * coarse_j, 1, b, (surroundings){&below, &z, &above}, z);
    colour_relax(s->g, 2 * coarse_j, 0, b, (surroundings){&below, &z, &above}, z);
}

SIMD_CLONES static void line_store(const strip *s, int64_t j, split_line from, double *z,
                                   correction_size *size) {
    const int64_t width = s->g->width;
    if (j >= s->g->lines)
        return;
    double *to = z + j * width;
#pragma omp simd
    for (int64_t k = 0; k < width / 2; k++) {
        to[2 * k] = from.half[0][k];
        to[2 * k + 1] = from.half[1][k];
    }
    if (width % 2)
        to[width - 1] = from.half[0][width / 2];
    size->product += span_dot(width, s->r + j * width, to, &size->largest);
}

correction_size dendy_up(const dendy_grid *g, const dendy_room *room, double scale, const double *r,
                         const double *coarse_z, double *z) {
    work_queue strips = grid_strips(g);
    double largest = 0, product = 0;
#pragma omp parallel num_threads(room->threads) reduction(max : largest) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);) {
        const strip s = strip_new(g, room, scale, r);
        even_line_sweep(&s, at.first - 1);
        even_line_correct(&s, at.first - 1, coarse_z);
        for (int64_t j = at.first - 1; j < at.last; j++) {
            even_line_sweep(&s, j + 1);
            even_line_correct(&s, j + 1, coarse_z);
            odd_line_sweep(&s, j, false);
            odd_line_finish(&s, j);
            if (j < at.first)
                continue;
            even_line_finish(&s, j);
            correction_size size = {0};
            line_store(&s, 2 * j, line_kept(&s, SPARE, j), z, &size);
            line_store(&s, 2 * j + 1, line_kept(&s, ODD_SWEPT, j), z, &size);
            room->product[j] = size.product;
            largest = larger(largest, size.largest);
        }
    }
    for (int64_t j = 0; j < g->coarse_lines; j++)
        product += room->product[j];
    return (correction_size){product, largest};
}
