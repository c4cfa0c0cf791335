/* Threads take strips of grid lines. Under a mirrored stencil, which is every constant one
 * but a skew tensor's, the sweep and the vertical transfer multiply out into a single stencil. */
#include "solver/multigrid/sweep.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/mirror.h"
#include "solver/stencil.h"
#include "solver/vector.h"

#include <assert.h>
#include <math.h>
#include <omp.h>
#include <string.h>

/* A thread keeps the last three coarse lines, and the last three swept ones. */
enum { KEPT_LINES = 3, THREAD_LINES = 2 * KEPT_LINES };
enum { CACHE_LINE = 8 }; /* doubles */
/* A strip interpolates three coarse lines before it starts, so it should have many. */
enum { STRIP_LINES = 24 };

typedef struct {
    const sweep_plan *plan;
    const grid_operator *a;
    const double *r;
    double *lines;
    int64_t width, pitch;
} strip;

ife_status sweep_room_new(const grid_operator *a, sweep_room *room, ife_error *error) {
    room->threads = omp_get_max_threads();
    /* An odd number of cache lines keeps the lines from competing for the same sets. */
    room->pitch = CACHE_LINE * ((a->nx / CACHE_LINE + 3) | 1);
    room->lines = NEW(double, room->pitch *THREAD_LINES * room->threads + 2 * CACHE_LINE);
    room->product = NEW(double, a->ny + 1);
    return room->lines && room->product ? IFE_OK : FAIL_MEMORY(error);
}

void sweep_room_free(sweep_room *room) {
    free(room->lines);
    free(room->product);
}

static work_queue plan_strips(const sweep_plan *plan, int64_t lines) {
    const grid_operator *a = plan->transfer.fine;
    const int64_t most = 2 * a->lattice > PARALLEL_WORK ? a->ny / STRIP_LINES + 1 : 1;
    return (work_queue){.count = queue_strips(most), .length = lines};
}

static strip strip_new(const sweep_plan *plan, const sweep_room *room, const double *r) {
    const grid_operator *a = plan->transfer.fine;
    /* Runs mostly start at site 1, which is put at the start of a cache line. */
    const int64_t aligned = (int64_t)(-(uintptr_t)room->lines / sizeof(double) % CACHE_LINE);
    const int64_t skip = aligned + CACHE_LINE - 1;
    assert(omp_get_thread_num() < room->threads);
    double *lines = room->lines + skip + room->pitch * THREAD_LINES * omp_get_thread_num();
    return (strip){plan, a, r, lines, a->nx + 1, room->pitch};
}

/* Coarse line j, at the fine spacing. */
static double *coarse_line(const strip *s, int64_t j) {
    return s->lines + j % KEPT_LINES * s->pitch;
}

/* Fine line j of what the stencil is applied to, when that is not multiplied out. */
static double *swept_line(const strip *s, int64_t j) {
    return s->lines + (KEPT_LINES + j % KEPT_LINES) * s->pitch;
}

/* To round-off only, but a preconditioner can afford that. */
static bool run_is_mirrored(const strip *s, stencil_run run) {
    if (run.stencil == STENCIL_VARYING)
        return false;
    const double *c = s->a->stencils + NINE_POINTS * run.stencil;
    const double round_off = 1e-14;
    return fabs(c[SOUTH_WEST] - c[SOUTH_EAST]) <= round_off * c[CENTRE];
}

/* Sets the swept line to S r, over a run and one site beyond each end. */
SIMD_INLINE void run_scale(const strip *s, stencil_run run, int64_t j) {
    const double *r = s->r + j * s->width;
    double *out = swept_line(s, j);
    if (run.stencil == STENCIL_VARYING) {
        const double *scale = s->plan->site_scale + j * s->width;
#pragma omp simd
        for (int64_t i = run.first - 1; i <= run.last; i++)
            out[i] = scale[i] * r[i];
        return;
    }
    const double scale = s->plan->stencil_scale[run.stencil];
#pragma omp simd
    for (int64_t i = run.first - 1; i <= run.last; i++)
        out[i] = scale * r[i];
}

/* Adds a share of r - A w to `out`, where w is in the swept lines. */
SIMD_INLINE void run_residual(const strip *s, stencil_run run, int64_t j, double share,
                              double *out) {
    const double *r = s->r + j * s->width, *below = swept_line(s, j - 1);
    const double *here = swept_line(s, j), *above = swept_line(s, j + 1);
    if (run.stencil == STENCIL_VARYING) {
        const double *c = s->a->varying + j * s->width, *sums = s->a->varying_sums;
        const int64_t stride = operator_sites(s->a);
#pragma omp simd
        for (int64_t i = run.first; i < run.last; i++)
            out[i] += share * (r[i] - stencil_apply(c + i, stride, below, here, above, i));
        for (int64_t i = run.first; sums && i < run.last; i++)
            out[i] -= share * sums[j * s->width + i] * here[i];
        return;
    }
    double c[NINE_POINTS];
    memcpy(c, s->a->stencils + NINE_POINTS * run.stencil, sizeof c);
    const double sum = stencil_sum(s->a, run.stencil, 0, 0);
#pragma omp simd
    for (int64_t i = run.first; i < run.last; i++)
        out[i] += share * (r[i] - sum * here[i] - stencil_apply(c, 1, below, here, above, i));
}

/* D = I - S A, for a mirrored stencil:   corner  upright  corner
 *                                        flank   centre   flank
 *                                        corner  upright  corner
 * Below, C = (flank, centre, flank) and U = (corner, upright, corner) act along a line, so that
 *     (D v)[j] = C v[j] + U (v[j-1] + v[j+1]). */
typedef struct {
    double centre, flank, upright, corner;
} damping;

SIMD_INLINE damping damping_of(const strip *s, stencil_run run) {
    const double *c = s->a->stencils + NINE_POINTS * run.stencil;
    const double scale = s->plan->stencil_scale[run.stencil];
    return (damping){1 - scale * c[CENTRE], -scale * c[WEST], -scale * c[SOUTH],
                     -scale * c[SOUTH_WEST]};
}

static void span_clear(double *line, int64_t first, int64_t last) {
    memset(line + first, 0, (size_t)(last - first) * sizeof *line);
}

/* The residual r - A S r = D r, restricted along y. That is (D r)[j] + h ((D r)[j-1] + (D r)[j+1]),
 * where h is 1/2 when the lines beside j are dropped and 0 when they are not. Multiplied out:
 *     (C + 2 h U) r[j] + (U + h C) (r[j-1] + r[j+1]) + h U (r[j-2] + r[j+2]). */
SIMD_INLINE void run_down(const strip *s, stencil_run run, int64_t j, double *out) {
    const int64_t spread = s->plan->transfer.axis[1].factor - 1, width = s->width;
    const int64_t top = j + spread < s->a->ny ? j + spread : j;
    if (top == j + spread && run_is_mirrored(s, run)) {
        const damping d = damping_of(s, run);
        const double *r = s->r + j * width, half = (double)spread / 2;
        const int64_t far = (1 + spread) * width;
        const mirror_term terms[] = {
            {r, r, d.centre + 2 * half * d.upright, d.flank + 2 * half * d.corner},
            {r - width, r + width, d.upright + half * d.centre, d.corner + half * d.flank},
            {r - far, r + far, half * d.upright, half * d.corner}};
        mirror_apply(3, terms, r + far, run.first, run.last, out, NULL);
        return;
    }
    span_clear(out, run.first, run.last);
    /* A line's residual follows once the line above it is swept. */
    for (int64_t line = j - spread - 1; line <= top + 1; line++) {
        run_scale(s, run, line);
        if (line > j - spread)
            run_residual(s, run, line - 1, line - 1 == j ? 1 : 0.5, out);
    }
}

/* One coarse line of the restricted residual: along y run by run, and then along x. */
SIMD_CLONES static void line_down(const strip *s, int64_t coarse_j, double *coarse_r) {
    const grid_operator *a = s->a;
    const transfer_axis *axis = s->plan->transfer.axis;
    const int64_t j = axis[1].factor * coarse_j, coarse_nx = axis_coarse_cells(axis);
    double *out = coarse_r + coarse_j * (coarse_nx + 1);
    if (j == 0 || j >= a->ny) {
        span_clear(out, 0, coarse_nx + 1);
        return;
    }
    double *sum = axis[0].factor == 2 ? coarse_line(s, 0) : out;
    int64_t done = 0;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
        span_clear(sum, done, a->runs[k].first);
        run_down(s, a->runs[k], j, sum);
        done = a->runs[k].last;
    }
    span_clear(sum, done, s->width);
    if (axis[0].factor == 1)
        return;
    out[0] = 0;
    out[coarse_nx] = 0;
#pragma omp simd
    for (int64_t i = 1; i < coarse_nx; i++)
        out[i] = sum[2 * i] + (sum[2 * i - 1] + sum[2 * i + 1]) / 2;
}

void sweep_down(const sweep_plan *plan, const sweep_room *room, const double *r, double *coarse_r) {
    const int64_t lines = axis_coarse_cells(&plan->transfer.axis[1]) + 1;
    work_queue strips = plan_strips(plan, lines);
#pragma omp parallel num_threads(room->threads) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);) {
        const strip s = strip_new(plan, room, r);
        for (int64_t j = at.first; j < at.last; j++)
            line_down(&s, j, coarse_r);
    }
}

/* Interpolates coarse line j along x. After an odd count, the last coarse line is extrapolated to
 * the end of a whole cell. */
SIMD_CLONES static void line_interpolate(const strip *s, int64_t j, const double *coarse_z) {
    const transfer_axis *axis = s->plan->transfer.axis;
    const int64_t coarse_nx = axis_coarse_cells(axis);
    double *out = coarse_line(s, j);
    const double *in = coarse_z + j * (coarse_nx + 1);
    if (axis[0].factor == 1) {
        memcpy(out, in, (size_t)s->width * sizeof *out);
    } else {
#pragma omp simd
        for (int64_t i = 0; i < coarse_nx; i++) {
            out[2 * i + 1] = (in[i] + in[i + 1]) / 2;
            out[2 * i + 2] = in[i + 1];
        }
        out[0] = in[0];
        out[s->a->nx] = in[coarse_nx];
    }
    const double *before = coarse_line(s, j + KEPT_LINES - 1);
    for (int64_t i = 0; axis[1].factor * j > s->a->ny && i < s->width; i++)
        out[i] = 2 * out[i] - before[i];
}

/* Adds P coarse_z to the swept line, over a run and one site beyond each end. */
SIMD_INLINE void run_correct(const strip *s, stencil_run run, int64_t j) {
    const int64_t spread = s->plan->transfer.axis[1].factor - 1;
    const double *low = coarse_line(s, j >> spread), *high = coarse_line(s, (j + spread) >> spread);
    double *out = swept_line(s, j);
#pragma omp simd
    for (int64_t i = run.first - 1; i <= run.last; i++)
        out[i] += (low[i] + high[i]) / 2;
}

/* z = (I + D) S r + D P coarse_z. The first term is S ((1 + C) r[j] + U (r[j-1] + r[j+1])). With e
 * the coarse lines and h as in run_down, the second is
 *     (U + C / 2) (e[low] + e[high])                           between two coarse lines,
 *     (C + 2 h U) e[middle] + (1 - h) U (e[low] + e[high])     on one. */
SIMD_INLINE void run_up_mirrored(const strip *s, stencil_run run, int64_t j, double *z,
                                 correction_size *size) {
    const int64_t spread = s->plan->transfer.axis[1].factor - 1;
    const damping d = damping_of(s, run);
    const double *r = s->r + j * s->width, scale = s->plan->stencil_scale[run.stencil];
    const double *low = coarse_line(s, (j - 1) >> spread), *middle = coarse_line(s, j >> spread);
    const double *high = coarse_line(s, (j + 1 + spread) >> spread), half = (double)spread / 2;
    const mirror_term own = {r, r, scale * (1 + d.centre), scale * d.flank};
    const mirror_term beside = {r - s->width, r + s->width, scale * d.upright, scale * d.corner};
    const bool between = j & spread;
    if (between) {
        const mirror_term terms[] = {
            own, beside, {low, high, d.upright + d.centre / 2, d.corner + d.flank / 2}};
        mirror_apply(3, terms, z, run.first, run.last, z, size);
        return;
    }
    const mirror_term terms[] = {
        own,
        beside,
        {middle, middle, d.centre + 2 * half * d.upright, d.flank + 2 * half * d.corner},
        {low, high, (1 - half) * d.upright, (1 - half) * d.corner}};
    mirror_apply(4, terms, z, run.first, run.last, z, size);
}

/* z = w + S (r - A w), step by step. */
SIMD_INLINE void run_up(const strip *s, stencil_run run, int64_t j, double *z,
                        correction_size *size) {
    for (int64_t line = j - 1; line <= j + 1; line++) {
        run_scale(s, run, line);
        run_correct(s, run, line);
    }
    const bool varying = run.stencil == STENCIL_VARYING;
    span_clear(z, run.first, run.last);
    run_residual(s, run, j, varying ? 1 : s->plan->stencil_scale[run.stencil], z);
    const double *w = swept_line(s, j);
    for (int64_t i = run.first; i < run.last; i++)
        z[i] = w[i] + (varying ? s->plan->site_scale[j * s->width + i] * z[i] : z[i]);
    size->product += span_dot(run.last - run.first, s->r + j * s->width + run.first, z + run.first,
                              &size->largest);
}

SIMD_CLONES static correction_size line_up(const strip *s, int64_t j, double *z) {
    const grid_operator *a = s->a;
    correction_size size = {0};
    int64_t done = 0;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
        const stencil_run run = a->runs[k];
        span_clear(z, done, run.first);
        if (run_is_mirrored(s, run))
            run_up_mirrored(s, run, j, z, &size);
        else
            run_up(s, run, j, z, &size);
        done = run.last;
    }
    span_clear(z, done, s->width);
    return size;
}

correction_size sweep_up(const sweep_plan *plan, const sweep_room *room, const double *r,
                         const double *coarse_z, double *z) {
    const transfer_axis *axis = &plan->transfer.axis[1];
    const int64_t lines = axis->cells + 1, coarse_ny = axis_coarse_cells(axis);
    work_queue strips = plan_strips(plan, lines);
    double largest = 0, product = 0;
#pragma omp parallel num_threads(room->threads) reduction(max : largest) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);) {
        const strip s = strip_new(plan, room, r);
        int64_t coarse_j = at.first > 0 ? (at.first - 1) / axis->factor : 0;
        for (int64_t j = at.first; j < at.last; j++) {
            /* Line j needs the coarse lines up to the first beyond it. */
            for (; coarse_j <= coarse_ny && axis->factor * (coarse_j - 1) <= j; coarse_j++)
                line_interpolate(&s, coarse_j, coarse_z);
            const correction_size line = line_up(&s, j, z + j * s.width);
            room->product[j] = line.product;
            largest = larger(largest, line.largest);
        }
    }
    for (int64_t j = 0; j < lines; j++)
        product += room->product[j];
    return (correction_size){product, largest};
}
