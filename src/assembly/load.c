#include "assembly/load.h"

#include "assembly/bulk_load.h"
#include "assembly/face_terms.h"
#include "assembly/volume.h"
#include "base/parallel.h"
#include "base/status.h"
#include "space/functional.h"

#include <math.h>
#include <string.h>

/* Parts of the data's size by which a floating component's may miss balancing: as round-off; and
 * without a warning. */
static const double exact_balance = 1e-14, quiet_balance = 1e-6;

ife_status load_new(const linear_system *sys, system_load *load, ife_error *error) {
    const space *sp = sys->space;
    *load = (system_load){.system = sys,
                          .vector = NEW(double, sp->size),
                          .local = NEW(double, sys->block_rows),
                          .fixed = NEW(double, sys->fixed_count),
                          .offsets = NEW(double, sp->geo->component_count)};
    return load->vector && load->local && load->fixed && load->offsets ? IFE_OK
                                                                       : FAIL_MEMORY(error);
}

void load_free(system_load *load) {
    free(load->vector);
    free(load->local);
    free(load->fixed);
    free(load->offsets);
    *load = (system_load){0};
}

static void clear(system_load *load) {
    const linear_system *sys = load->system;
#pragma omp parallel for
    for (int64_t k = 0; k < sys->matrix.size; k++)
        load->vector[k] = 0;
    memset(load->local, 0, (size_t)sys->block_rows * sizeof *load->local);
    memset(load->fixed, 0, (size_t)sys->fixed_count * sizeof *load->fixed);
    load->totals = (data_totals){0};
}

/* On one thread, so that every sum has one order. */
static void add_local(system_load *load) {
    const linear_system *sys = load->system;
    for (int64_t index = 0; index < sys->space->geo->cell_count; index++)
        for (const block *b = sys->cells[index].blocks; b; b = b->next)
            for (int32_t k = 0; k < b->count; k++)
                load->vector[b->unknowns[k].index] += load->local[b->first_load + k];
}

void load_fix(const system_load *load, double *u) {
    const fixed_unknown *fixed = load->system->fixed;
    for (int64_t k = 0, repeats = 0; k < load->system->fixed_count; k++) {
        repeats = k > 0 && fixed[k - 1].index == fixed[k].index ? repeats + 1 : 1;
        double *mean = &u[fixed[k].index];
        *mean = repeats == 1 ? load->fixed[k] : *mean + (load->fixed[k] - *mean) / (double)repeats;
    }
}

/* ---- The model's data */

typedef struct {
    const model *model;
    int32_t boundary;
} dirichlet_data;

static ife_status dirichlet_value(const void *user, int32_t index, const point_batch *at,
                                  double *value, ife_error *error) {
    const dirichlet_data *data = user;
    return physics_boundary(data->model, data->boundary, index, at, value, NULL, error);
}

static ife_status evaluate_fixed(void *user, void *scratch, int64_t index, ife_error *error) {
    (void)scratch;
    system_load *load = user;
    const space *sp = load->system->space;
    const fixed_unknown *fixed = &load->system->fixed[index];
    const dirichlet_data data = {sp->model, fixed->boundary};
    return functional_apply(sp, &sp->geo->cells[fixed->cell],
                            space_body(sp, fixed->cell, fixed->piece), fixed->place,
                            dirichlet_value, &data, &load->fixed[index], error);
}

typedef struct {
    system_load *load;
    data_totals *pieces, *components;
} loading;

static ife_status load_cell(void *user, void *scratch, int64_t index, ife_error *error) {
    const loading *job = user;
    system_load *load = job->load;
    const space *sp = load->system->space;
    const band_cell *cell = &sp->geo->cells[index];
    const cell_terms *terms = &load->system->cells[index];
    data_totals *totals = job->pieces + cell->first_piece;
    for (const block *b = terms->blocks; b && !b->face; b = b->next) {
        const int32_t piece = sp->cells[index].bodies[b->body].pieces[0];
        TRY(volume_load(sp, scratch, index, b->body, load->offsets[cell->pieces[piece].component],
                        load->local + b->first_load, &totals[piece], error));
    }
    return terms->coupled ? face_loads(load, scratch, index, totals, error) : IFE_OK;
}

/* Each floating surface's inflow goes to its potential, and counts with a piece that touches it. */
static void add_inflows(const loading *job) {
    const space *sp = job->load->system->space;
    const geometry *geo = sp->geo;
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (int32_t k = 0; cell->apart && k < cell->face_count; k++) {
            const cell_face *f = &cell->faces[k];
            if (f->other_cell >= 0 || sp->potentials[f->boundary] < 0 ||
                job->load->vector[sp->potentials[f->boundary]] != 0)
                continue;
            const double inflow = sp->model->boundaries[f->boundary].condition.value.constant;
            job->load->vector[sp->potentials[f->boundary]] = inflow;
            job->pieces[cell->first_piece + f->piece].inflow += inflow;
            job->pieces[cell->first_piece + f->piece].magnitude += fabs(inflow);
        }
}

static void totals_add(data_totals *sum, const data_totals *part) {
    sum->source += part->source;
    sum->inflow += part->inflow;
    sum->magnitude += part->magnitude;
    sum->volume += part->volume;
}

static ife_status integrate_data(loading *job, ife_error *error) {
    system_load *load = job->load;
    const geometry *geo = load->system->space->geo;
    clear(load);
    TRY(parallel_run((parallel_loop){load->system->fixed_count, load, .body = evaluate_fixed},
                     error));
    TRY(parallel_run(
        (parallel_loop){geo->cell_count, job, load_cell, sizeof(term_work), term_work_finish},
        error));
    TRY(bulk_load(load, job->pieces, error));
    add_inflows(job);
    add_local(load);
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (int32_t k = 0; k < cell->piece_count; k++)
            totals_add(&job->components[cell->pieces[k].component],
                       &job->pieces[cell->first_piece + k]);
    for (int32_t k = 0; k < geo->component_count; k++)
        totals_add(&load->totals, &job->components[k]);
    return IFE_OK;
}

/* Where a message puts a component: nowhere, if it is the whole domain. */
static void component_place(const geometry *geo, int32_t component, char *text, size_t size) {
    *text = '\0';
    for (const band_cell *cell = geo->cells; geo->component_count > 1; cell++)
        for (const cell_patch *p = cell->patches; p < cell->patches + cell->patch_count; p++) {
            if (cell->pieces[p->piece].component != component)
                continue;
            double at[2];
            patch_map(p, 0.5, 0.5, at);
            text_format(text, size, " in the part of the domain that holds (%g, %g)",
                        cell_position(&geo->grid, cell, 0, at[0]),
                        cell_position(&geo->grid, cell, 1, at[1]));
            return;
        }
}

/* With no anchor, the data must balance. Quadrature alone leaves a remainder that falls as the
 * fourth power of the cell size or faster; anything above that is the problem's own. */
static ife_status check_balance(const geometry *geo, int32_t component, const data_totals *t,
                                warning_list *warnings, ife_error *error) {
    const model *m = geo->model;
    const double excess = fabs(t->source + t->inflow) / t->magnitude;
    if (excess <= quiet_balance)
        return IFE_OK;
    char where[128];
    component_place(geo, component, where, sizeof where);
    const double cells = (double)(m->nx < m->ny ? m->nx : m->ny);
    if (excess > fmin(0.02, fmax(1e-3, 1 / (cells * cells))))
        return FAIL(error, IFE_BAD_INPUT,
                    "%s: the data are incompatible%s: with no dirichlet or robin condition, the "
                    "sources (%g) and the inflow through the sides (%g) must sum to zero",
                    m->origin, where, t->source, t->inflow);
    return warning_add(warnings, error,
                       "no condition fixes the level of u%s, and the sources and the inflow miss "
                       "balancing by %.1e of their size; a uniform source of %.3g makes up for it",
                       where, excess, -(t->source + t->inflow) / t->volume);
}

static ife_status set_balanced_data(loading *job, warning_list *warnings, ife_error *error) {
    system_load *load = job->load;
    const geometry *geo = load->system->space->geo;
    memset(load->offsets, 0, (size_t)geo->component_count * sizeof *load->offsets);
    TRY(integrate_data(job, error));
    bool again = false;
    for (int32_t k = 0; k < geo->component_count; k++) {
        const data_totals *t = &job->components[k];
        if (!load->system->floating[k] ||
            fabs(t->source + t->inflow) <= exact_balance * t->magnitude)
            continue;
        /* A speck whose data are round-off beside the others' has nothing to judge by. */
        if (t->magnitude > exact_balance * load->totals.magnitude)
            TRY(check_balance(geo, k, t, warnings, error));
        /* Left alone, the remainder would be a point source at the pinned unknown. */
        load->offsets[k] = (t->source + t->inflow) / t->volume;
        again = true;
    }
    if (!again)
        return IFE_OK;
    memset(job->pieces, 0, (size_t)(geo->piece_count + geo->component_count) * sizeof *job->pieces);
    return integrate_data(job, error);
}

ife_status load_set_data(system_load *load, warning_list *warnings, ife_error *error) {
    const geometry *geo = load->system->space->geo;
    data_totals *totals = NEW(data_totals, geo->piece_count + geo->component_count);
    if (!totals)
        return FAIL_MEMORY(error);
    const ife_status status =
        set_balanced_data(&(loading){load, totals, totals + geo->piece_count}, warnings, error);
    free(totals);
    return status;
}

/* ---- Loads that the matrix gives */

/* The blocks' residuals take the rise from u itself, so their own loads stay zero. */
void load_set_rise(system_load *load, const double rise[2]) {
    const linear_system *sys = load->system;
    clear(load);
    for (int64_t index = 0; index < sys->space->geo->cell_count; index++)
        for (const block *b = sys->cells[index].blocks; b; b = b->next)
            for (int32_t column = 0; column < b->count; column++) {
                /* A block is blind to the level, so only the differences count. */
                const local_unknown *u = &b->unknowns[column];
                const double step = (u->wrap[0] - b->unknowns[0].wrap[0]) * rise[0] +
                                    (u->wrap[1] - b->unknowns[0].wrap[1]) * rise[1];
                for (int32_t row = 0; u->one && step != 0 && row < b->count; row++)
                    load->vector[b->unknowns[row].index] -=
                        b->matrix[row * b->count + column] * step;
            }
}

/* A Dirichlet block acts on u - g, so its load for g = 1 is its product with the function 1. */
void load_set_electrode(system_load *load, int32_t electrode) {
    const linear_system *sys = load->system;
    clear(load);
    for (int64_t k = 0; k < sys->fixed_count; k++)
        load->fixed[k] = sys->fixed[k].boundary == electrode;
    for (int64_t index = 0; index < sys->space->geo->cell_count; index++)
        for (const block *b = sys->cells[index].blocks; b; b = b->next)
            for (int32_t row = 0; b->boundary == electrode && row < b->count; row++)
                load->local[b->first_load + row] = block_row_sum(b, row);
    add_local(load);
}
