/* Areas, means, energy and error norms, summed by grid rows in a fixed order. */
#include "measure/integrals.h"

#include "assembly/terms.h"
#include "base/parallel.h"
#include "base/status.h"
#include "space/energy.h"
#include "space/interpolate.h"

#include <math.h>

/* An error's square has two degrees more than the functions' own products. */
enum { ERROR_ORDER = 2 };

typedef struct {
    const ife_solution *solution;
    bool errors;
    cell_table table;
    measure_sums **rows; /* per grid row, a list by material */
    arena pool;
} measuring;

typedef struct {
    run_work run;
    term_work faces;
    rule rules[2];
    arena pool;
} measure_work;

/* NULL when out of memory. */
static measure_sums *sums_for(measure_sums **row, int32_t index, arena *pool) {
    for (measure_sums *known = *row; known; known = known->next)
        if (known->material == index)
            return known;
    measure_sums *added = ARENA_NEW(pool, measure_sums, 1);
    if (added) {
        *added = (measure_sums){.next = *row, .material = index};
        *row = added;
    }
    return added;
}

static void add_errors(const basis_values *u, double exact[3][CHUNK], int32_t n,
                       const double *weight, error_sums *sums) {
    for (int32_t k = 0; k < n; k++) {
        const double e = u->value[0][k] - exact[0][k];
        const double ex = u->dx[0][k] - exact[1][k], ey = u->dy[0][k] - exact[2][k];
        sums->integral += weight[k] * e;
        sums->l2 += weight[k] * e * e;
        sums->h1 += weight[k] * (ex * ex + ey * ey);
        sums->max = fmax(sums->max, e * e);
    }
}

/* `weights` are those of the solution, and of the interpolant. */
static ife_status measure_piece(const measuring *job, const basis *functions, const rule *r,
                                double weights[2][MOST_ROWS], basis_values *u, measure_sums *sums,
                                ife_error *error) {
    const ife_solution *s = job->solution;
    double coefficients[2][IFE_MAX_TERMS];
    basis combined[2];
    for (int32_t k = 0; k <= job->errors; k++)
        combined[k] = basis_combine(functions, weights[k], coefficients[k]);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        const int32_t n = (int32_t)at.n;
        beta_values beta;
        TRY(beta_evaluate(s->model, sums->material, &at, &beta, error));
        basis_evaluate(&combined[0], &s->geo.grid, n, r->s + first, r->t + first, u);
        energy_add(u, 1, n, r->weight + first, &beta, &sums->energy);
        for (int32_t k = 0; k < n; k++) {
            sums->region.area += r->plain[first + k];
            sums->region.volume += r->weight[first + k];
            sums->region.integral += r->weight[first + k] * u->value[0][k];
        }
        if (!job->errors)
            continue;
        double exact[3][CHUNK];
        TRY(physics_exact(s->model, sums->material, &at, exact[0], exact[1], exact[2], error));
        add_errors(u, exact, n, r->weight + first, &sums->errors[0]);
        basis_evaluate(&combined[1], &s->geo.grid, n, r->s + first, r->t + first, u);
        add_errors(u, exact, n, r->weight + first, &sums->errors[1]);
    }
    return IFE_OK;
}

static ife_status measure_body(const measuring *job, measure_work *work, const cell_view *view,
                               const body *b, ife_error *error) {
    const ife_solution *s = job->solution;
    for (int32_t k = 0; k < b->piece_count; k++) {
        const int32_t order = 2 * view->space->pieces[b->pieces[k]].functions.degree;
        work->rules[k].count = 0;
        if (!rule_add_piece(&work->rules[k], &s->geo.grid, view->cell, b->pieces[k],
                            order + (job->errors ? ERROR_ORDER : 0)))
            return FAIL_MEMORY(error);
    }
    double weights[2][MOST_ROWS];
    body_weights(&s->space, view->cell, b, &s->u, weights[0]);
    if (job->errors)
        TRY(interpolate_body(&s->space, view, b, work->rules, &work->faces.sides[0].functions,
                             weights[1], error));
    for (int32_t k = 0; k < b->piece_count; k++) {
        measure_sums *sums = sums_for(&job->rows[view->cell->j],
                                      view->cell->pieces[b->pieces[k]].material, &work->pool);
        if (!sums)
            return FAIL_MEMORY(error);
        TRY(measure_piece(job, &view->space->pieces[b->pieces[k]].functions, &work->rules[k],
                          weights, &work->faces.sides[0].functions, sums, error));
    }
    return IFE_OK;
}

static ife_status measure_perimeters(const measuring *job, measure_work *work,
                                     const band_cell *cell, ife_error *error) {
    const geometry *geo = &job->solution->geo;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
        if (!face_is_interface(geo, cell, f))
            continue;
        const double length = face_length(&geo->grid, &f->path);
        const int32_t materials[2] = {cell->pieces[f->piece].material, face_far_material(geo, f)};
        for (int32_t side = 0; side < 2; side++) {
            measure_sums *sums = sums_for(&job->rows[cell->j], materials[side], &work->pool);
            if (!sums)
                return FAIL_MEMORY(error);
            sums->region.perimeter += length;
        }
    }
    return IFE_OK;
}

static ife_status measure_row(void *user, void *scratch, int64_t j, ife_error *error) {
    const measuring *job = user;
    measure_work *work = scratch;
    const space *sp = &job->solution->space;
    for (plain_run run = plain_run_start(sp, j); plain_run_next(sp, &run);) {
        measure_sums *sums = sums_for(&job->rows[j], run.material, &work->pool);
        if (!sums)
            return FAIL_MEMORY(error);
        TRY(measure_run(job->solution, &job->table, &run, job->errors, &work->run, sums, error));
    }
    for (int64_t index = sp->geo->row_start[j]; index < sp->geo->row_start[j + 1]; index++) {
        const cell_view view = {.cell = &sp->geo->cells[index], .space = &sp->cells[index]};
        for (int32_t k = 0; !view.space->plain && k < view.space->body_count; k++)
            TRY(measure_body(job, work, &view, &view.space->bodies[k], error));
        TRY(measure_perimeters(job, work, view.cell, error));
        TRY(face_energy(&job->solution->system, &work->faces, index, &job->solution->u,
                        &job->rows[j]->energy, error));
    }
    return IFE_OK;
}

static void finish_rows(void *user, void *scratch) {
    measuring *job = user;
    measure_work *work = scratch;
    arena_adopt(&job->pool, &work->pool);
    rule_free(&work->faces.rule);
    rule_free(&work->rules[0]);
    rule_free(&work->rules[1]);
}

static void sum_rows(const measuring *job, ife_solution *s) {
    measure_sums total = {0};
    for (int64_t j = 0; j < s->model->ny; j++)
        for (const measure_sums *part = job->rows[j]; part; part = part->next) {
            region_measures *region = &s->regions[part->material];
            region->area += part->region.area;
            region->volume += part->region.volume;
            region->perimeter += part->region.perimeter;
            region->integral += part->region.integral;
            total.energy += part->energy;
            for (int32_t k = 0; k < 2; k++) {
                total.errors[k].integral += part->errors[k].integral;
                total.errors[k].l2 += part->errors[k].l2;
                total.errors[k].h1 += part->errors[k].h1;
                total.errors[k].max = fmax(total.errors[k].max, part->errors[k].max);
            }
        }
    s->error_integral = total.errors[0].integral;
    s->quantities[IFE_ENERGY] = total.energy;
    for (int32_t k = 0; job->errors && k < 2; k++) {
        double *norms = &s->quantities[k ? IFE_INTERPOLATION_L2 : IFE_ERROR_L2];
        /* Between two bent arcs a weight may be negative, and a sum of round-off with it. */
        norms[0] = sqrt(fabs(total.errors[k].l2));
        norms[1] = sqrt(fabs(total.errors[k].h1));
        norms[2] = sqrt(total.errors[k].max);
    }
}

ife_status measures_take(ife_solution *s, bool errors, ife_error *error) {
    const int64_t rows = s->model->ny;
    measuring job = {s, errors, .rows = NEW(measure_sums *, rows)};
    free(s->regions);
    s->regions = NEW(region_measures, s->model->material_count);
    ife_status status = job.rows && s->regions
                            ? table_build(&s->space, errors ? ERROR_ORDER : 0, &job.table, error)
                            : FAIL_MEMORY(error);
    if (status == IFE_OK)
        status = parallel_run(
            (parallel_loop){rows, &job, measure_row, sizeof(measure_work), finish_rows}, error);
    if (status == IFE_OK)
        sum_rows(&job, s);
    arena_free(&job.pool);
    free(job.table.points);
    free(job.rows);
    return status;
}
