#include "measure/integrals.h"

#include "assembly/face_terms.h"
#include "base/parallel.h"
#include "base/status.h"
#include "geometry/seam_rule.h"
#include "measure/run_integrals.h"
#include "space/energy.h"
#include "space/interpolate.h"

#include <math.h>

/* An error's square has two degrees more than the functions' own products. */
enum { ERROR_ORDER = 2 };

typedef struct {
    const linear_system *sys;
    const space_function *u;
    bool errors;
    cell_table table;
    measure_sums **rows; /* per grid row, a list by material and component */
    arena pool;
} measuring;

typedef struct {
    run_work run;
    term_work faces;
    rule rules[2];
    arena pool;
} measure_work;

/* NULL when out of memory. */
static measure_sums *sums_for(measure_sums **row, cell_piece piece, arena *pool) {
    for (measure_sums *known = *row; known; known = known->next)
        if (known->material == piece.material && known->component == piece.component)
            return known;
    measure_sums *added = ARENA_NEW(pool, measure_sums, 1);
    if (added) {
        *added =
            (measure_sums){.next = *row, .material = piece.material, .component = piece.component};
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
static ife_status measure_piece(const measuring *job, const band_cell *cell, const basis *functions,
                                const rule *r, double weights[2][MOST_ROWS], basis_values *u,
                                measure_sums *sums, ife_error *error) {
    const space *sp = job->u->space;
    double coefficients[2][IFE_MAX_TERMS];
    basis combined[2];
    for (int32_t k = 0; k <= job->errors; k++)
        combined[k] = basis_combine(functions, weights[k], coefficients[k]);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        const int32_t n = (int32_t)at.n;
        beta_values beta;
        TRY(beta_evaluate(sp->model, sums->material, &at, &beta, error));
        basis_evaluate(&combined[0], cell->h, n, r->s + first, r->t + first, u);
        if (!functions->core)
            energy_add(u, 1, n, r->weight + first, &beta, &sums->energy);
        for (int32_t k = 0; k < n; k++) {
            sums->region.area += r->plain[first + k];
            sums->region.volume += r->weight[first + k];
            sums->region.integral += r->weight[first + k] * u->value[0][k];
        }
        if (!job->errors)
            continue;
        double exact[3][CHUNK];
        TRY(physics_exact(sp->model, sums->material, &at, exact[0], exact[1], exact[2], error));
        add_errors(u, exact, n, r->weight + first, &sums->errors[0]);
        basis_evaluate(&combined[1], cell->h, n, r->s + first, r->t + first, u);
        add_errors(u, exact, n, r->weight + first, &sums->errors[1]);
    }
    return IFE_OK;
}

static ife_status measure_body(const measuring *job, measure_work *work, const cell_view *view,
                               const body *b, ife_error *error) {
    const space *sp = job->u->space;
    for (int32_t k = 0; k < b->piece_count; k++) {
        const int32_t order = 2 * view->space->pieces[b->pieces[k]].functions.degree;
        work->rules[k].count = 0;
        if (!seam_rule_add_piece(&work->rules[k], sp->geo, view->cell, b->pieces[k],
                                 order + (job->errors ? ERROR_ORDER : 0)))
            return FAIL_MEMORY(error);
    }
    double weights[2][MOST_ROWS];
    body_weights(job->u, view->cell, b, weights[0]);
    if (job->errors)
        TRY(interpolate_body(sp, view, b, work->rules, &work->faces.sides[0].functions, weights[1],
                             error));
    for (int32_t k = 0; k < b->piece_count; k++) {
        measure_sums *sums = sums_for(&job->rows[view->cell->place.j],
                                      view->cell->pieces[b->pieces[k]], &work->pool);
        if (!sums)
            return FAIL_MEMORY(error);
        TRY(measure_piece(job, view->cell, &view->space->pieces[b->pieces[k]].functions,
                          &work->rules[k], weights, &work->faces.sides[0].functions, sums, error));
    }
    return IFE_OK;
}

static ife_status measure_perimeters(const measuring *job, measure_work *work,
                                     const band_cell *cell, ife_error *error) {
    const geometry *geo = job->u->space->geo;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
        if (!face_is_interface(geo, cell, f))
            continue;
        const double length = face_length(&geo->grid, cell, &f->path);
        const cell_piece pieces[2] = {cell->pieces[f->piece],
                                      geo->cells[f->other_cell].pieces[f->other_piece]};
        for (int32_t side = 0; side < 2; side++) {
            measure_sums *sums = sums_for(&job->rows[cell->place.j], pieces[side], &work->pool);
            if (!sums)
                return FAIL_MEMORY(error);
            sums->region.perimeter += length;
        }
    }
    return IFE_OK;
}

/* No quadrature follows their gradients, but their blocks hold the integral. */
static double cores_energy(const measuring *job, int64_t index) {
    const space *sp = job->u->space;
    double energy = 0;
    for (const block *b = sp->cores ? job->sys->cells[index].blocks : NULL; b && !b->face;
         b = b->next)
        for (int32_t k = 0; sp->cells[index].bodies[b->body].core && k < b->count * b->count; k++)
            energy += b->matrix[k] * local_value(job->u, &b->unknowns[k / b->count]) *
                      local_value(job->u, &b->unknowns[k % b->count]);
    return energy;
}

static ife_status measure_row(void *user, void *scratch, int64_t j, ife_error *error) {
    const measuring *job = user;
    measure_work *work = scratch;
    const space *sp = job->u->space;
    for (plain_run run = plain_run_start(sp, j); plain_run_next(sp, &run);) {
        measure_sums *sums = sums_for(&job->rows[j], run.start->pieces[0], &work->pool);
        if (!sums)
            return FAIL_MEMORY(error);
        TRY(measure_run(job->u, &job->table, &run, job->errors, &work->run, sums, error));
    }
    for (int64_t index = sp->geo->row_start[j]; index < sp->geo->row_start[j + 1]; index++) {
        const cell_view view = {.cell = &sp->geo->cells[index], .space = &sp->cells[index]};
        for (int32_t k = 0; !view.space->plain && k < view.space->body_count; k++)
            TRY(measure_body(job, work, &view, &view.space->bodies[k], error));
        if (job->rows[j])
            job->rows[j]->energy += cores_energy(job, index);
        TRY(measure_perimeters(job, work, view.cell, error));
        TRY(face_energy(job->sys, &work->faces, index, job->u, &job->rows[j]->energy, error));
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

static void sum_rows(const measuring *job, function_integrals *result) {
    measure_sums total = {0};
    for (int64_t j = 0; j < job->u->space->model->ny; j++)
        for (const measure_sums *part = job->rows[j]; part; part = part->next) {
            region_measures *region = &result->regions[part->material];
            region->area += part->region.area;
            region->volume += part->region.volume;
            region->perimeter += part->region.perimeter;
            region->integral += part->region.integral;
            component_measures *component = &result->components[part->component];
            component->volume += part->region.volume;
            component->integral += part->region.integral;
            component->error_integral += part->errors[0].integral;
            total.energy += part->energy;
            for (int32_t k = 0; k < 2; k++) {
                total.errors[k].l2 += part->errors[k].l2;
                total.errors[k].h1 += part->errors[k].h1;
                total.errors[k].max = fmax(total.errors[k].max, part->errors[k].max);
            }
        }
    result->energy = total.energy;
    for (int32_t k = 0; job->errors && k < 2; k++) {
        double *norms = result->norms[k];
        /* Between two bent arcs a weight may be negative, and a sum of round-off with it. */
        norms[0] = sqrt(fabs(total.errors[k].l2));
        norms[1] = sqrt(fabs(total.errors[k].h1));
        norms[2] = sqrt(total.errors[k].max);
    }
}

ife_status integrals_measure(const linear_system *sys, const space_function *u, bool errors,
                             function_integrals *result, ife_error *error) {
    const space *sp = u->space;
    const int64_t rows = sp->model->ny;
    measuring job = {sys, u, errors, .rows = NEW(measure_sums *, rows)};
    integrals_free(result);
    result->regions = NEW(region_measures, sp->model->material_count);
    result->components = NEW(component_measures, sp->geo->component_count);
    ife_status status = job.rows && result->regions && result->components
                            ? table_build(sp, errors ? ERROR_ORDER : 0, &job.table, error)
                            : FAIL_MEMORY(error);
    if (status == IFE_OK)
        status = parallel_run(
            (parallel_loop){rows, &job, measure_row, sizeof(measure_work), finish_rows}, error);
    if (status == IFE_OK)
        sum_rows(&job, result);
    arena_free(&job.pool);
    table_free(&job.table);
    free(job.rows);
    return status;
}

void integrals_free(function_integrals *integrals) {
    free(integrals->regions);
    free(integrals->components);
    *integrals = (function_integrals){0};
}
