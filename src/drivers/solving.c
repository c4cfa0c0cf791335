#include "drivers/solving.h"

#include "base/status.h"
#include "measure/advice.h"
#include "measure/bounds.h"
#include "measure/consistency.h"
#include "measure/films.h"
#include "measure/map_advice.h"
#include "measure/readings.h"
#include "measure/touching.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* Parts of the gross flux by which the balance may miss: without a warning, and at all. */
static const double quiet_imbalance = 1e-7, greatest_imbalance = 1e-3;

/* Adds the time since the last phase ended to a quantity. */
static void charge(solving *job, ife_quantity seconds) {
    const double now = omp_get_wtime();
    job->solution->quantities[seconds] += now - job->clock;
    job->clock = now;
}

/* The scheme conserves exactly, so an imbalance is round-off that the residual cannot show. */
static ife_status record_fluxes(ife_solution *s, double gross, ife_error *error) {
    const model *m = s->model;
    double excess = -s->load.totals.source;
    for (int32_t k = 0; k < m->boundary_count; k++)
        excess += s->fluxes[k];
    for (int32_t side = 0; side < SIDE_REMOVED + (m->removed_count > 0); side++)
        s->quantities[IFE_FLUX_LEFT + side] = s->fluxes[side];
    s->quantities[IFE_SOURCE] = s->load.totals.source;
    const double size = gross + s->load.totals.magnitude;
    if (!(fabs(excess) > fmax(quiet_imbalance, 10 * m->tolerance) * size))
        return IFE_OK;
    char text[256];
    text_format(text, sizeof text,
                "round-off has left the fluxes out of balance by %.1e of their size; %s",
                fabs(excess) / size,
                m->element->coupling == IFE_SHARED ? "at this contrast use --element q1-robust"
                                                   : "the contrast is too high for this geometry");
    if (fabs(excess) > fmax(greatest_imbalance, 10 * m->tolerance) * size)
        return FAIL(error, IFE_FAILED, "%s", text);
    return warning_add(&s->warnings, error, "%s", text);
}

/* An error estimate needs every column's solution; otherwise one function serves them all. */
static ife_status start_function(ife_solution *s, ife_error *error) {
    if (s->u.values && s->model->accuracy == 0) {
        memset(s->u.values, 0, (size_t)s->space.size * sizeof *s->u.values);
        return IFE_OK;
    }
    if (s->u.values)
        s->others[s->other_count++] = s->u;
    return function_new(&s->space, &s->u, error);
}

ife_status solving_solve(solving *job, const double rise[2], corner_rule corners,
                         ife_error *error) {
    ife_solution *s = job->solution;
    const model *m = s->model;
    double *q = s->quantities;
    charge(job, IFE_SECONDS_ASSEMBLY);
    if (!job->solver) {
        solution_announce(s, "solving");
        const solver_options options = {m->solver, m->tolerance, m->progress, m->progress_user};
        TRY(solver_new(&s->system.matrix, &options, &s->warnings, &job->solver, error));
    }
    TRY(start_function(s, error));
    if (rise)
        memcpy(s->u.rise, rise, sizeof s->u.rise);
    load_fix(&s->load, s->u.values);
    double *tail = NULL, gross = 0;
    solver_outcome outcome;
    TRY(solver_solve(job->solver, s->load.vector, s->u.values, &tail, &outcome, error));
    s->solver = outcome.kind;
    q[IFE_ITERATIONS] = fmax(q[IFE_ITERATIONS], (double)outcome.iterations);
    q[IFE_RESIDUAL] = fmax(q[IFE_RESIDUAL], outcome.residual);
    charge(job, IFE_SECONDS_SOLVE);
    const ife_status status =
        fluxes_measure(&s->load, &s->u, tail, corners, s->fluxes, &gross, error);
    free(tail);
    charge(job, IFE_SECONDS_ERRORS);
    return status == IFE_OK ? record_fluxes(s, gross, error) : status;
}

/* ---- Measures */

static ife_status integrate(ife_solution *s, ife_error *error) {
    return integrals_measure(&s->system, &s->u, s->model->has_exact, &s->integrals, error);
}

/* Takes off each floating component the mean of u, or that of its error. */
static ife_status remove_means(ife_solution *s, bool of_error, ife_error *error) {
    double *means = s->u.means_removed;
    for (int32_t k = 0; k < s->geo.component_count; k++) {
        const component_measures *c = &s->integrals.components[k];
        const double mean = (of_error ? c->error_integral : c->integral) / c->volume;
        means[k] = s->system.floating[k] && c->volume > 0 ? -mean : 0;
    }
    const ife_status status = function_add_constants(&s->u, means, error);
    for (int32_t k = 0; k < s->geo.component_count; k++)
        means[k] = -means[k];
    return status;
}

/* The errors are measured at the level of `exact`; the solution is left with mean zero. */
static ife_status take_integrals(ife_solution *s, ife_error *error) {
    TRY(integrate(s, error));
    if (s->system.any_floating && s->model->has_exact) {
        TRY(remove_means(s, true, error));
        TRY(integrate(s, error));
    }
    /* The model of a matrix has no data, so its face terms do not know the electrode at 1. */
    s->quantities[IFE_ENERGY] = s->electrode_count > 0 ? s->conductances[0] : s->integrals.energy;
    if (s->model->has_exact)
        memcpy(&s->quantities[IFE_ERROR_L2], s->integrals.norms, sizeof s->integrals.norms);
    if (!s->system.any_floating)
        return IFE_OK;
    TRY(remove_means(s, false, error));
    if (s->geo.component_count > 1)
        return integrals_measure(&s->system, &s->u, false, &s->integrals, error);
    for (int32_t k = 0; k < s->model->material_count; k++)
        s->integrals.regions[k].integral -= s->u.means_removed[0] * s->integrals.regions[k].volume;
    return IFE_OK;
}

static ife_status check_finite(const ife_solution *s, ife_error *error) {
    const double *q = s->quantities;
    double sum = q[IFE_ENERGY] + (s->model->has_exact ? q[IFE_ERROR_L2] + q[IFE_ERROR_H1] : 0);
    for (int32_t k = 0; k < s->model->boundary_count; k++)
        sum += s->fluxes[k];
    if (isfinite(sum))
        return IFE_OK;
    return FAIL(error, IFE_FAILED,
                "%s: the results overflow; choose units that keep the data nearer 1",
                s->model->origin);
}

static ife_status take_measures(ife_solution *s, ife_error *error) {
    const model *m = s->model;
    solution_announce(s, "measuring");
    TRY(take_integrals(s, error));
    TRY(check_finite(s, error));
    TRY(surfaces_measure(&s->u, s->surfaces, error));
    for (int64_t k = 0; k < m->probe_count; k++)
        TRY(probe_read(&s->u, &m->probes[k], &s->readings[k], s->read_at[k], &s->warnings, error));
    s->quantities[IFE_UNRESOLVED_CELLS] = (double)unresolved_count(&s->space);
    if (m->purpose != MODEL_PERIODIC_CELL)
        return IFE_OK;
    return bounds_measure(&s->space, s->integrals.regions, &s->quantities[IFE_VOIGT_XX],
                          &s->quantities[IFE_REUSS_XX], error);
}

static ife_status assemble(ife_solution *s, ife_error *error) {
    const model *m = s->model;
    double *q = s->quantities;
    q[IFE_SECONDS_SOLVE] = q[IFE_SECONDS_ERRORS] = q[IFE_ITERATIONS] = q[IFE_RESIDUAL] = 0;
    s->fluxes = ARENA_NEW(&s->pool, double, m->boundary_count);
    s->surfaces = ARENA_NEW(&s->pool, surface_measures, m->boundary_count);
    s->others = ARENA_NEW(&s->pool, space_function, m->boundary_count);
    s->readings = ARENA_NEW(&s->pool, ife_reading, m->probe_count);
    s->read_at = arena_new(&s->pool, m->probe_count, sizeof *s->read_at);
    if (!s->fluxes || !s->surfaces || !s->others || !s->readings || !s->read_at)
        return FAIL_MEMORY(error);
    TRY(system_assemble(&s->space, &s->system, error));
    q[IFE_UNKNOWNS] = (double)s->system.matrix.free_count;
    return load_new(&s->system, &s->load, error);
}

ife_status solution_compute(ife_solution *s, ife_error *error) {
    static const driver drivers[] = {[MODEL_AS_STATED] = drive_solve,
                                     [MODEL_PERIODIC_CELL] = drive_homogenize,
                                     [MODEL_ELECTRODES] = drive_conductance};
    solving job = {s, NULL, omp_get_wtime()};
    TRY(assemble(s, error));
    const ife_status status = drivers[s->model->purpose](&job, error);
    solver_free(job.solver);
    TRY(status);
    charge(&job, IFE_SECONDS_SOLVE);
    TRY(take_measures(s, error));
    charge(&job, IFE_SECONDS_ERRORS);
    return IFE_OK;
}

ife_status solution_advise(ife_solution *s, ife_error *error) {
    const model *m = s->model;
    solving job = {s, NULL, omp_get_wtime()};
    if (m->accuracy == 0)
        TRY(advise_on_cells(&s->space, &s->warnings, error));
    TRY(advise_on_maps(&s->space, &s->warnings, error));
    if (m->accuracy == 0)
        TRY(advise_on_features(&s->u, s->quantities[IFE_ENERGY], &s->toll, &s->warnings, error));
    TRY(advise_on_hidden(m, s->integrals.regions, s->surfaces, &s->warnings, error));
    TRY(advise_on_touching(&s->u, &s->warnings, error));
    if (m->accuracy == 0)
        TRY(advise_on_films(&s->geo, &s->warnings, error));
    if (m->has_exact)
        TRY(advise_on_exact(&s->geo, &s->warnings, error));
    charge(&job, IFE_SECONDS_ERRORS);
    bool all_floating = true;
    for (int32_t k = 0; k < s->geo.component_count; k++)
        all_floating = all_floating && s->system.floating[k];
    if (m->purpose != MODEL_AS_STATED || !all_floating || s->quantities[IFE_ENERGY] != 0 ||
        s->geo.imperfect)
        return IFE_OK;
    return warning_add(&s->warnings, error,
                       "nothing drives this problem, so u is 0: give it a source or boundary "
                       "conditions, or homogenize it");
}
