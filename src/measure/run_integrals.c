/* The hot loop of the norms: one quadrature point at a time, across a batch of plain cells. */
#include "measure/run_integrals.h"

#include "base/simd.h"
#include "base/status.h"
#include "problem/physics.h"
#include "space/table_data.h"

#include <math.h>
#include <string.h>

typedef int64_t lane_bits __attribute__((vector_size(sizeof(lanes))));

/* Vectors go by pointer: by value, their calling convention would depend on the clone. */
SIMD_INLINE void keep_larger(lanes *largest, const lanes *value) {
    const lane_bits larger = *value > *largest;
    *largest = (lanes)((larger & (lane_bits)*value) | (~larger & (lane_bits)*largest));
}

SIMD_INLINE double lane_sum(const lanes *v) {
    return ((*v)[0] + (*v)[1]) + ((*v)[2] + (*v)[3]);
}

/* The first local unknown is 0, since `level` is taken from it. */
SIMD_INLINE void evaluate(const run_work *w, const table_point *p, int32_t count, int32_t function,
                          int32_t k, lanes out[3]) {
    out[0] = out[1] = out[2] = (lanes){0};
    for (int32_t a = 1 - function; a < count; a++) {
        const lanes c = LANES_AT(w->local[function][a], k);
        out[0] += p->value[a] * c;
        out[1] += p->dx[a] * c;
        out[2] += p->dy[a] * c;
    }
}

/* Lanes past n have zero weight, and no error. */
SIMD_INLINE void add_point_of(const run_work *w, const table_point *p, int32_t count, int32_t n,
                              int32_t function, bool errors, measure_sums *sums) {
    lanes integral = {0}, energy = {0}, miss = {0}, l2 = {0}, h1 = {0}, largest = {0};
    for (int32_t k = 0; k < n; k += LANE_COUNT) {
        const lanes weight = LANES_AT(w->weight, k);
        lanes u[3];
        evaluate(w, p, count, function, k, u);
        if (function == 0) {
            integral += weight * (u[0] + LANES_AT(w->level, k));
            energy +=
                weight *
                (u[1] * (LANES_AT(w->beta[0], k) * u[1] + 2 * LANES_AT(w->beta[1], k) * u[2]) +
                 LANES_AT(w->beta[2], k) * u[2] * u[2]);
        }
        if (!errors)
            continue;
        const lanes e = u[0] - (LANES_AT(w->exact[0], k) - LANES_AT(w->level, k)), square = e * e;
        const lanes ex = u[1] - LANES_AT(w->exact[1], k), ey = u[2] - LANES_AT(w->exact[2], k);
        miss += weight * e;
        l2 += weight * square;
        h1 += weight * (ex * ex + ey * ey);
        keep_larger(&largest, &square);
    }
    sums->region.integral += lane_sum(&integral);
    sums->energy += lane_sum(&energy);
    error_sums *out = &sums->errors[function];
    out->integral += lane_sum(&miss);
    out->l2 += lane_sum(&l2);
    out->h1 += lane_sum(&h1);
    for (int32_t lane = 0; lane < LANE_COUNT; lane++)
        out->max = largest[lane] > out->max ? largest[lane] : out->max;
}

SIMD_CLONES static void add_point(const run_work *w, const table_point *p, int32_t count, int32_t n,
                                  bool errors, measure_sums *sums) {
    if (!errors) {
        add_point_of(w, p, count, n, 0, false, sums);
    } else if (count == 4) { /* the commonest, unrolled */
        add_point_of(w, p, 4, n, 0, true, sums);
        add_point_of(w, p, 4, n, 1, true, sums);
    } else {
        add_point_of(w, p, count, n, 0, true, sums);
        add_point_of(w, p, count, n, 1, true, sums);
    }
}

static void clear_tail(double *row, int32_t n) {
    for (int32_t k = n; k % LANE_COUNT; k++)
        row[k] = 0;
}

/* Differences from one of its unknowns keep a cell's gradient exact under a large offset. */
SIMD_CLONES static void gather(const double *values, const cell_table *table, int32_t count,
                               int32_t stride, int32_t n, run_work *w) {
    for (int32_t k = 0; k < n; k++)
        w->level[k] = values[table->offset[0] + k * stride];
    clear_tail(w->level, n);
    for (int32_t a = 1; a < count; a++) {
        const double *restrict from = values + table->offset[a];
        for (int32_t k = 0; k < n; k++)
            w->local[0][a][k] = from[k * stride] - w->level[k];
        clear_tail(w->local[0][a], n);
    }
}

SIMD_CLONES static void add_sample(double weight, int32_t n, bool first, const run_work *w,
                                   double *restrict local) {
    for (int32_t k = 0; k < n; k++)
        local[k] = (first ? 0 : local[k]) + weight * (w->exact[0][k] - w->level[k]);
    clear_tail(local, n);
}

static ife_status interpolate(const space *sp, const plain_run *run, int64_t i, int32_t n,
                              run_work *w, ife_error *error) {
    const grid *g = &sp->geo->grid;
    for (int32_t a = 0; a < sp->ref->count; a++) {
        double ps[FUNCTIONAL_POINTS], pt[FUNCTIONAL_POINTS], weight[FUNCTIONAL_POINTS];
        const int32_t points =
            functional_points(&g->gauss, &sp->ref->unknowns[a].functional, ps, pt, weight);
        for (int32_t q = 0; q < points; q++) {
            table_positions(g, i, run->j, n, ps[q], pt[q], 0, w->x, w->y, NULL);
            TRY(physics_exact(sp->model, run->material, &(point_batch){n, w->x, w->y, NULL, NULL},
                              w->exact[0], NULL, NULL, error));
            add_sample(weight[q], n, q == 0, w, w->local[1][a]);
        }
    }
    return IFE_OK;
}

static ife_status measure_batch(const space_function *u, const cell_table *table,
                                const plain_run *run, int64_t i, int32_t n, bool errors,
                                run_work *w, measure_sums *sums, ife_error *error) {
    const space *sp = u->space;
    const model *m = sp->model;
    const point_batch at = {n, w->x, w->y, NULL, NULL};
    const bool constant = material_beta_is_constant(&m->materials[run->material]);
    gather(u->values + (run->j * (m->nx + 1) + i) * sp->ref->slots, table, sp->ref->count,
           sp->ref->slots, n, w);
    if (errors)
        TRY(interpolate(sp, run, i, n, w, error));
    clear_tail(w->weight, n);
    clear_tail(w->exact[0], n);
    for (const table_point *p = table->points; p < table->points + table->count; p++) {
        table_positions(&sp->geo->grid, i, run->j, n, p->s, p->t, p->weight, w->x, w->y, w->weight);
        if (!constant || (p == table->points && i == run->first))
            TRY(table_beta(table, &(cell_batch){i, run->j, n, run->material}, p - table->points,
                           w->x, w->y, w->beta, error));
        if (errors)
            TRY(physics_exact(m, run->material, &at, w->exact[0], w->exact[1], w->exact[2], error));
        add_point(w, p, sp->ref->count, n, errors, sums);
    }
    return IFE_OK;
}

ife_status measure_run(const space_function *u, const cell_table *table, const plain_run *run,
                       bool errors, run_work *work, measure_sums *sums, ife_error *error) {
    const grid *g = &u->space->geo->grid;
    sums->region.area += (double)(run->last - run->first) * g->h[0] * g->h[1];
    sums->region.volume += grid_volume(g, run->first, run->last);
    for (int64_t i = run->first; i < run->last; i += BATCH) {
        const int32_t n = batch_size(run, i);
        TRY(measure_batch(u, table, run, i, n, errors, work, sums, error));
    }
    return IFE_OK;
}
