/* Solving a problem, and homogenising a periodic cell. */
#include "drivers/solution.h"

#include "base/status.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* Adds the time since *clock to a quantity, and restarts the clock. */
static void charge(ife_solution *s, ife_quantity seconds, double *clock) {
    const double now = omp_get_wtime();
    s->quantities[seconds] += now - *clock;
    *clock = now;
}

static ife_status assemble(ife_solution *s, linear_solver **solver, double *clock,
                           ife_error *error) {
    const model *m = s->model;
    double *q = s->quantities;
    q[IFE_SECONDS_SOLVE] = q[IFE_SECONDS_ERRORS] = q[IFE_ITERATIONS] = q[IFE_RESIDUAL] = 0;
    TRY(system_assemble(&s->space, &s->warnings, &s->system, error));
    q[IFE_UNKNOWNS] = (double)s->system.matrix.free_count;
    q[IFE_SOURCE] = s->system.totals.source;
    charge(s, IFE_SECONDS_ASSEMBLY, clock);
    solution_announce(s, "solving");
    s->u.values = s->values = NEW(double, s->space.size);
    if (!s->values)
        return FAIL_MEMORY(error);
    memory_place(s->values, s->space.size, sizeof *s->values);
    const solver_options options = {m->solver, m->tolerance, m->progress, m->progress_user};
    return solver_new(&s->system.matrix, &options, &s->warnings, solver, error);
}

/* The scheme conserves exactly, so an imbalance is round-off that the residual cannot show. */
static ife_status record_fluxes(ife_solution *s, const side_fluxes *fluxes, ife_error *error) {
    const model *m = s->model;
    double excess = -s->system.totals.source;
    for (int32_t side = 0; side < SIDE_REMOVED + (m->removed_count > 0); side++)
        excess += s->quantities[IFE_FLUX_LEFT + side] = fluxes->out[side];
    const double size = fluxes->traffic + s->system.totals.magnitude;
    if (!(fabs(excess) > fmax(1e-7, 10 * m->tolerance) * size))
        return IFE_OK;
    char text[256];
    text_format(text, sizeof text,
                "round-off has left the fluxes out of balance by %.1e of their size; %s",
                fabs(excess) / size,
                m->element->coupling == IFE_SHARED ? "at this contrast use --element q1-robust"
                                                   : "the contrast is too high for this geometry");
    if (fabs(excess) > fmax(1e-3, 10 * m->tolerance) * size)
        return FAIL(error, IFE_FAILED, "%s", text);
    return warning_add(&s->warnings, error, "%s", text);
}

static ife_status solve_once(ife_solution *s, linear_solver *solver, double *clock,
                             ife_error *error) {
    double *tail = NULL, *q = s->quantities;
    solver_outcome outcome;
    system_fix(&s->system, s->values);
    TRY(solver_solve(solver, s->system.load, s->values, &tail, &outcome, error));
    s->solver = outcome.kind;
    q[IFE_ITERATIONS] = fmax(q[IFE_ITERATIONS], (double)outcome.iterations);
    q[IFE_RESIDUAL] = fmax(q[IFE_RESIDUAL], outcome.residual);
    charge(s, IFE_SECONDS_SOLVE, clock);
    side_fluxes fluxes;
    const ife_status status = fluxes_measure(s, tail, &fluxes, error);
    free(tail);
    charge(s, IFE_SECONDS_ERRORS, clock);
    return status == IFE_OK ? record_fluxes(s, &fluxes, error) : status;
}

static void add_constant(ife_solution *s, double constant) {
    const grid_operator *a = &s->system.matrix;
#pragma omp parallel for
    for (int64_t k = 0; k < a->size; k++)
        if (k < a->lattice ? a->state[k] != UNKNOWN_UNUSED : a->owned[k - a->lattice].anchor == k)
            s->values[k] += constant;
}

static region_measures whole_domain(const ife_solution *s) {
    region_measures sum = {0};
    for (int32_t k = 0; k < s->model->material_count; k++) {
        sum.integral += s->regions[k].integral;
        sum.volume += s->regions[k].volume;
    }
    return sum;
}

/* The errors are measured at the level of `exact`; the solution is left with mean zero. */
static ife_status measure_floating(ife_solution *s, ife_error *error) {
    TRY(measures_take(s, s->model->has_exact, error));
    if (s->model->has_exact) {
        add_constant(s, -s->error_integral / whole_domain(s).volume);
        TRY(measures_take(s, true, error));
    }
    const region_measures whole = whole_domain(s);
    const double mean = s->exact_level = whole.integral / whole.volume;
    add_constant(s, -mean);
    for (int32_t k = 0; k < s->model->material_count; k++)
        s->regions[k].integral -= mean * s->regions[k].volume;
    return IFE_OK;
}

static ife_status check_finite(const ife_solution *s, ife_error *error) {
    const double *q = s->quantities;
    double sum = q[IFE_ENERGY] + (s->model->has_exact ? q[IFE_ERROR_L2] + q[IFE_ERROR_H1] : 0);
    for (int32_t side = 0; side < SIDE_REMOVED; side++)
        sum += q[IFE_FLUX_LEFT + side];
    if (isfinite(sum))
        return IFE_OK;
    return FAIL(error, IFE_FAILED,
                "%s: the results overflow; choose units that keep the data nearer 1",
                s->model->origin);
}

static ife_status conclude(ife_solution *s, double *clock, ife_error *error) {
    charge(s, IFE_SECONDS_SOLVE, clock);
    solution_announce(s, "measuring");
    TRY(s->system.floating ? measure_floating(s, error)
                           : measures_take(s, s->model->has_exact, error));
    TRY(check_finite(s, error));
    s->quantities[IFE_UNRESOLVED_CELLS] = (double)unresolved_count(s);
    TRY(advise_on_geometry(s, error));
    if (s->model->has_exact)
        TRY(advise_on_exact(s, error));
    charge(s, IFE_SECONDS_ERRORS, clock);
    return IFE_OK;
}

static ife_status solve(ife_solution *s, void *user, ife_error *error) {
    (void)user;
    double clock = omp_get_wtime();
    linear_solver *solver = NULL;
    ife_status status = assemble(s, &solver, &clock, error);
    if (status == IFE_OK)
        status = solve_once(s, solver, &clock, error);
    solver_free(solver);
    TRY(status);
    TRY(conclude(s, &clock, error));
    if (!s->system.floating || s->quantities[IFE_ENERGY] != 0 || s->geo.imperfect)
        return IFE_OK;
    return warning_add(&s->warnings, error,
                       "nothing drives this problem, so u is 0: give it a source or boundary "
                       "conditions, or homogenize it");
}

/* Under a unit mean gradient along one axis, the mean flux is a column of the tensor. It is what
 * crosses the periodic sides, which the residual gives as accurately as the energy. */
static ife_status solve_column(ife_solution *s, linear_solver *solver, int32_t axis, double *clock,
                               ife_error *error) {
    const ife_box *box = &s->model->domain;
    const double size[2] = {box->x.high - box->x.low, box->y.high - box->y.low};
    s->u.rise[axis] = size[axis];
    s->u.rise[1 - axis] = 0;
    memset(s->values, 0, (size_t)s->space.size * sizeof *s->values);
    system_load_rise(&s->system, s->u.rise);
    TRY(solve_once(s, solver, clock, error));
    s->quantities[IFE_TENSOR_XX + axis] = s->quantities[IFE_FLUX_LEFT] / size[1];
    s->quantities[IFE_TENSOR_YX + axis] = s->quantities[IFE_FLUX_BOTTOM] / size[0];
    return IFE_OK;
}

static ife_status homogenize(ife_solution *s, void *user, ife_error *error) {
    (void)user;
    double clock = omp_get_wtime();
    linear_solver *solver = NULL;
    ife_status status = assemble(s, &solver, &clock, error);
    for (int32_t axis = 1; axis >= 0 && status == IFE_OK; axis--)
        status = solve_column(s, solver, axis, &clock, error);
    solver_free(solver);
    TRY(status);
    TRY(conclude(s, &clock, error));
    return bounds_measure(s, error);
}

ife_status ife_solve(const ife_problem *problem, ife_solution **solution, ife_error *error) {
    return solution_run(problem, MODEL_AS_STATED, solve, NULL, solution, error);
}

ife_status ife_homogenize(const ife_problem *problem, ife_solution **solution, ife_error *error) {
    return solution_run(problem, MODEL_PERIODIC_CELL, homogenize, NULL, solution, error);
}
