/* Each thread takes a strip of grid lines. The stages follow one another a line apart, through
 * rings of three lines that stay in cache; the few lines beyond a strip are computed twice. */
#include "solver/sweep.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/stencil.h"
#include "solver/vector.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { RINGS = 3, RING_LINES = 3, STRIP_LINES = RINGS * RING_LINES + 2, MARGIN = 8 };

typedef enum { STAGE_SCALE, STAGE_SWEEP, STAGE_CORRECT, STAGE_RESIDUAL } stage_kind;

typedef struct {
    const sweep_plan *plan;
    const sweep_room *room;
    double *lines;
    const double *r;
} strip;

/* One stage on one line. */
typedef struct {
    double weight, first_weight;
    bool unscaled; /* the input is r, and stands for the first sweep's multiple of it */
    const double *r, *below, *here, *above;
    const double *correction, *scales;
    const double *ahead; /* a line to fetch meanwhile, for a stage that would leave memory idle */
    double *out;
} stage;

ife_status sweep_room_new(const grid_operator *a, sweep_room *room, ife_error *error) {
    room->strips = omp_get_max_threads();
    /* An odd number of cache lines keeps the rings from competing for the same sets. */
    room->pitch = MARGIN * ((a->nx / MARGIN + 3) | 1);
    room->lines = NEW(double, room->pitch *STRIP_LINES * room->strips + 2 * MARGIN);
    room->product = NEW(double, a->ny + 1);
    return room->lines && room->product ? IFE_OK : FAIL_MEMORY(error);
}

void sweep_room_free(sweep_room *room) {
    free(room->lines);
    free(room->product);
}

SIMD_INLINE void span_varying(stage_kind kind, const stage *s, const double *c, int64_t stride,
                              int64_t first, int64_t last) {
    const double *r = s->r, *below = s->below, *here = s->here, *above = s->above;
    const double *correction = s->correction, *scales = s->scales, weight = s->weight;
    double *out = s->out;
#pragma omp simd
    for (int64_t i = first; i < last; i++) {
        const double scale = weight * scales[i];
        const double residual = r[i] - stencil_apply(c + i, stride, below, here, above, i);
        const double swept = here[i] + scale * residual;
        out[i] = kind == STAGE_SCALE      ? scale * r[i]
                 : kind == STAGE_RESIDUAL ? residual
                 : kind == STAGE_CORRECT  ? swept + correction[i]
                                          : swept;
    }
}

/* For weights that are the same left and right, and above and below, as all but a skew tensor's
 * are. Each column is then summed once and shifted in registers; loading it again one site along
 * would cross cache lines, which is what limits the general loop. Returns where it stopped. */
SIMD_INLINE int64_t span_mirrored(const stage *s, const double *w, double gain, const double *other,
                                  int64_t i, int64_t last) {
    const double *below = s->below, *here = s->here, *above = s->above;
    const double *ahead = s->ahead;
    const double corner = w[0], upright = w[1], flank = w[3], centre = w[4];
    double *out = s->out;
    if (i + 2 * LANE_COUNT > last)
        return i;
    lanes ends = LANES_AT(below, i) + LANES_AT(above, i), middle = LANES_AT(here, i);
    lanes side = corner * ends + flank * middle;
    lanes straddle = {0, corner * (below[i - 1] + above[i - 1]) + flank * here[i - 1], side[0],
                      side[1]};
    for (; i + 2 * LANE_COUNT <= last; i += LANE_COUNT) {
        const lanes own = gain * LANES_AT(other, i) + upright * ends + centre * middle;
        ends = LANES_AT(below, i + LANE_COUNT) + LANES_AT(above, i + LANE_COUNT);
        middle = LANES_AT(here, i + LANE_COUNT);
        const lanes next = corner * ends + flank * middle;
        const lanes onward = {side[2], side[3], next[0], next[1]};
        const lanes left = {straddle[1], side[0], straddle[3], side[2]};
        const lanes right = {side[1], onward[0], side[3], onward[2]};
        __builtin_prefetch(ahead + i, 0, 2);
        *(lanes *)(out + i) = own + (left + right);
        straddle = onward;
        side = next;
    }
    return i;
}

/* Under a constant stencil, every stage is nine weights on its input and one on another line.
 * Differences are not needed: a sweep's round-off is no larger than that of its result. */
SIMD_INLINE void span_constant(stage_kind kind, const stage *s, const double *c, int64_t first,
                               int64_t last) {
    const double scale = 1 / stencil_bound(c, 1), step = s->weight * scale;
    double *out = s->out;
    if (kind == STAGE_SCALE) {
        for (int64_t i = first; i < last; i++)
            out[i] = step * s->r[i];
        return;
    }
    const double input = s->unscaled ? s->first_weight * scale : 1;
    const double factor = kind == STAGE_RESIDUAL ? -1 : -step * input;
    double w[NINE_POINTS];
    for (int k = 0; k < NINE_POINTS; k++)
        w[k] = factor * c[k];
    w[NINE_CENTRE] += kind == STAGE_RESIDUAL ? 0 : input;
    if (kind == STAGE_CORRECT) /* `here` is a multiple of r */
        w[NINE_CENTRE] += s->weight / s->first_weight * input;
    const double gain = kind == STAGE_SWEEP ? step : 1;
    const double *other = kind == STAGE_CORRECT ? s->correction : s->r;
    const double *below = s->below, *here = s->here, *above = s->above;
    /* To round-off only, but a preconditioner can afford that. */
    if (fabs(c[0] - c[2]) <= 1e-14 * c[NINE_CENTRE])
        first = span_mirrored(s, w, gain, other, first, last);
#pragma omp simd
    for (int64_t i = first; i < last; i++)
        out[i] = (w[0] * below[i - 1] + w[1] * below[i] + w[2] * below[i + 1] + gain * other[i]) +
                 (w[3] * here[i - 1] + w[4] * here[i] + w[5] * here[i + 1]) +
                 (w[6] * above[i - 1] + w[7] * above[i] + w[8] * above[i + 1]);
}

SIMD_INLINE void stage_runs(stage_kind kind, const grid_operator *a, int64_t j, const stage *s) {
    int64_t done = 0;
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
        const stencil_run run = a->runs[k];
        for (int64_t i = done; i < run.first; i++)
            s->out[i] = 0;
        done = run.last;
        if (run.stencil == STENCIL_VARYING)
            span_varying(kind, s, a->varying + j * (a->nx + 1), operator_sites(a), run.first,
                         run.last);
        else
            span_constant(kind, s, a->stencils + NINE_POINTS * run.stencil, run.first, run.last);
    }
    for (int64_t i = done; i <= a->nx; i++)
        s->out[i] = 0;
}

SIMD_CLONES static void stage_run(stage_kind kind, const grid_operator *a, int64_t j,
                                  const stage *s) {
    if (kind == STAGE_SCALE)
        stage_runs(STAGE_SCALE, a, j, s);
    else if (kind == STAGE_SWEEP)
        stage_runs(STAGE_SWEEP, a, j, s);
    else if (kind == STAGE_CORRECT)
        stage_runs(STAGE_CORRECT, a, j, s);
    else
        stage_runs(STAGE_RESIDUAL, a, j, s);
}

static double *strip_line(const strip *s, int index) {
    return s->lines + index * s->room->pitch;
}

static double *ring_line(const strip *s, int ring, int64_t j) {
    return strip_line(s, RING_LINES * ring + (int)((j + 2 * RING_LINES) % RING_LINES));
}

static double *spare_line(const strip *s, int index) {
    return strip_line(s, RINGS * RING_LINES + index);
}

/* Stage `ring` reads the ring before it. The first sweep only scales r, so it is left to the second
 * unless stencils vary. */
static void strip_stage(const strip *s, stage_kind kind, int ring, int64_t j, double *out) {
    const grid_operator *a = s->plan->transfer.fine;
    const int64_t width = a->nx + 1;
    if (kind == STAGE_SCALE && !a->varying)
        return;
    if (j <= 0 || j >= a->ny) {
        memset(out, 0, (size_t)width * sizeof *out);
        return;
    }
    const double *r = s->r + j * width;
    const bool from_r = ring == 0 || (ring == 1 && !a->varying);
    const double *ahead = ring == 3 ? out + width : ring == 2 && j + 3 <= a->ny ? r + 3 * width : r;
    const stage line = {.weight = s->plan->weight[ring % SWEEPS],
                        .first_weight = s->plan->weight[0],
                        .unscaled = from_r,
                        .r = r,
                        .below = from_r ? r - width : ring_line(s, ring - 1, j - 1),
                        .here = from_r ? r : ring_line(s, ring - 1, j),
                        .above = from_r ? r + width : ring_line(s, ring - 1, j + 1),
                        .correction = spare_line(s, 0),
                        .scales = a->varying ? s->plan->scales + j * width : NULL,
                        .ahead = ahead,
                        .out = out};
    stage_run(kind, a, j, &line);
}

static int strip_count(const sweep_plan *plan, const sweep_room *room) {
    const grid_operator *a = plan->transfer.fine;
    const int64_t most = 4 * a->lattice > PARALLEL_WORK ? a->ny / 16 + 1 : 1;
    return most < room->strips ? (int)most : room->strips;
}

static strip strip_new(const sweep_plan *plan, const sweep_room *room, int index, const double *r) {
    /* Runs mostly start at site 1, which is put at the start of a cache line. */
    const int64_t skip = (int64_t)(-(uintptr_t)room->lines / sizeof(double) % MARGIN) + MARGIN - 1;
    return (strip){plan, room, room->lines + skip + room->pitch * STRIP_LINES * index, r};
}

SIMD_CLONES static void line_restrict(const strip *s, int64_t j, double *out) {
    const transfer_axis *axis = s->plan->transfer.axis;
    const double *below = ring_line(s, 2, j - 1), *here = ring_line(s, 2, j);
    const double *above = ring_line(s, 2, j + 1);
    double *sum = axis[0].factor == 2 ? spare_line(s, 0) : out;
    const int64_t nx = axis[0].cells, coarse_nx = axis_coarse_cells(axis);
    if (axis[1].factor == 2) {
#pragma omp simd
        for (int64_t i = 0; i <= nx; i++)
            sum[i] = here[i] + (below[i] + above[i]) / 2;
    } else {
        memcpy(sum, here, (size_t)(nx + 1) * sizeof *sum);
    }
    if (axis[0].factor == 1)
        return;
    sum[-1] = sum[nx + 1] = sum[nx + 2] = 0;
#pragma omp simd
    for (int64_t i = 0; i <= coarse_nx; i++)
        out[i] = sum[2 * i] + (sum[2 * i - 1] + sum[2 * i + 1]) / 2;
}

/* Coarse lines [first, last). */
static void strip_down(const strip *s, int64_t first, int64_t last, double *coarse_r) {
    const transfer_axis *axis = s->plan->transfer.axis;
    const int64_t factor = axis[1].factor, spread = factor - 1;
    const int64_t low = factor * first - spread, high = factor * (last - 1) + spread;
    for (int64_t j = low - 4; j <= high; j++) {
        strip_stage(s, STAGE_SCALE, 0, j + 2, ring_line(s, 0, j + 2));
        if (j + 2 >= low)
            strip_stage(s, STAGE_SWEEP, 1, j + 1, ring_line(s, 1, j + 1));
        if (j >= low)
            strip_stage(s, STAGE_RESIDUAL, 2, j, ring_line(s, 2, j));
        const int64_t centre = j - spread;
        if (centre >= factor * first && centre % factor == 0)
            line_restrict(s, centre, coarse_r + centre / factor * (axis_coarse_cells(axis) + 1));
    }
}

void sweep_down(const sweep_plan *plan, const sweep_room *room, const double *r, double *coarse_r) {
    const int strips = strip_count(plan, room);
    const int64_t lines = axis_coarse_cells(&plan->transfer.axis[1]) + 1;
#pragma omp parallel for schedule(static) if (strips > 1)
    for (int k = 0; k < strips; k++) {
        const strip s = strip_new(plan, room, k, r);
        strip_down(&s, lines * k / strips, lines * (k + 1) / strips, coarse_r);
    }
}

/* Into the first spare line. Beside a short last cell it is wrong, but no run lies there. */
SIMD_CLONES static void line_interpolate(const strip *s, int64_t j, const double *coarse_z) {
    const transfer_axis *axis = s->plan->transfer.axis;
    if (j <= 0 || j >= axis[1].cells)
        return;
    const int64_t coarse_nx = axis_coarse_cells(axis), factor = axis[1].factor;
    const double *below = coarse_z + j / factor * (coarse_nx + 1);
    const double *above = coarse_z + (j + factor - 1) / factor * (coarse_nx + 1);
    double *out = spare_line(s, 0), *mean = axis[0].factor == 2 ? spare_line(s, 1) : out;
#pragma omp simd
    for (int64_t i = 0; i <= coarse_nx; i++)
        mean[i] = (below[i] + above[i]) / 2;
    if (axis[0].factor == 1)
        return;
#pragma omp simd
    for (int64_t i = 0; i < coarse_nx; i++) {
        out[2 * i + 1] = (mean[i] + mean[i + 1]) / 2;
        out[2 * i + 2] = mean[i + 1];
    }
}

/* Fine lines [first, last). Returns the largest magnitude in them. */
static double strip_up(const strip *s, int64_t first, int64_t last, const double *coarse_z,
                       double *z) {
    const int64_t width = s->plan->transfer.fine->nx + 1;
    double largest = 0;
    for (int64_t j = first - 6; j < last; j++) {
        strip_stage(s, STAGE_SCALE, 0, j + 3, ring_line(s, 0, j + 3));
        if (j + 4 >= first) {
            line_interpolate(s, j + 2, coarse_z);
            strip_stage(s, STAGE_CORRECT, 1, j + 2, ring_line(s, 1, j + 2));
        }
        if (j + 2 >= first)
            strip_stage(s, STAGE_SWEEP, 2, j + 1, ring_line(s, 2, j + 1));
        if (j >= first) {
            strip_stage(s, STAGE_SWEEP, 3, j, z + j * width);
            s->room->product[j] = span_dot(width, s->r + j * width, z + j * width, &largest);
        }
    }
    return largest;
}

correction_size sweep_up(const sweep_plan *plan, const sweep_room *room, const double *r,
                         const double *coarse_z, double *z) {
    const int strips = strip_count(plan, room);
    const int64_t lines = plan->transfer.fine->ny + 1;
    double largest = 0, product = 0;
#pragma omp parallel for schedule(static) reduction(max : largest) if (strips > 1)
    for (int k = 0; k < strips; k++) {
        const strip s = strip_new(plan, room, k, r);
        largest = larger(largest,
                         strip_up(&s, lines * k / strips, lines * (k + 1) / strips, coarse_z, z));
    }
    for (int64_t j = 0; j < lines; j++)
        product += room->product[j];
    return (correction_size){product, largest};
}
