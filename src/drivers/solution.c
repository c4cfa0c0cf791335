/* Reading a solution's results. */
#include "drivers/solution.h"

#include "base/status.h"
#include "measure/locate.h"

#include <math.h>

ife_solution *solution_new(const model *m) {
    ife_solution *s = NEW(ife_solution, 1);
    model *copy = s ? ARENA_NEW(&s->pool, model, 1) : NULL;
    if (!copy) {
        free(s);
        return NULL;
    }
    *copy = *m;
    s->model = copy;
    for (int32_t k = 0; k < QUANTITY_COUNT; k++)
        s->quantities[k] = NAN;
    return s;
}

void ife_solution_free(ife_solution *solution) {
    if (!solution)
        return;
    integrals_free(&solution->integrals);
    for (int32_t k = 0; k < solution->other_count; k++)
        function_free(&solution->others[k]);
    function_free(&solution->u);
    load_free(&solution->load);
    system_free(&solution->system);
    space_free(&solution->space);
    geometry_free(&solution->geo);
    arena_free(&solution->ref.pool);
    arena_free(&solution->pool);
    warning_list_free(&solution->warnings);
    model_free(solution->stated);
    free(solution);
}

double ife_solution_get(const ife_solution *solution, ife_quantity quantity) {
    return (uint32_t)quantity < QUANTITY_COUNT ? solution->quantities[quantity] : NAN;
}

const char *ife_solution_label(const ife_solution *solution, ife_label label) {
    switch (label) {
    case IFE_LABEL_ELEMENT:
        return solution->model->element->head.name;
    case IFE_LABEL_SCHEME:
        return scheme_names[solution->model->scheme];
    case IFE_LABEL_SOLVER:
        return solver_names[solution->solver];
    }
    return NULL;
}

int64_t ife_solution_region_count(const ife_solution *solution) {
    return solution->model->material_count;
}

const char *ife_solution_region_name(const ife_solution *solution, int64_t region) {
    const model *m = solution->model;
    return region >= 0 && region < m->material_count ? m->materials[region].name : NULL;
}

double ife_solution_region_get(const ife_solution *solution, int64_t region,
                               ife_region_quantity quantity) {
    if (region < 0 || region >= solution->model->material_count)
        return NAN;
    const region_measures *r = &solution->integrals.regions[region];
    switch (quantity) {
    case IFE_REGION_AREA:
        return r->area;
    case IFE_REGION_PERIMETER:
        return r->perimeter;
    case IFE_REGION_MEAN:
        return r->volume > 0 ? r->integral / r->volume : NAN;
    case IFE_REGION_VOLUME:
        return solution->model->axisymmetric ? r->volume : NAN;
    }
    return NAN;
}

int64_t ife_solution_surface_count(const ife_solution *solution) {
    return solution->model->boundary_count - SIDE_COUNT;
}

const char *ife_solution_surface_name(const ife_solution *solution, int64_t surface) {
    return surface >= 0 && surface < ife_solution_surface_count(solution)
               ? solution->model->boundaries[SIDE_COUNT + surface].name
               : NULL;
}

double ife_solution_surface_get(const ife_solution *solution, int64_t surface,
                                ife_surface_quantity quantity) {
    if (!ife_solution_surface_name(solution, surface))
        return NAN;
    const surface_measures *s = &solution->surfaces[SIDE_COUNT + surface];
    switch (quantity) {
    case IFE_SURFACE_FLUX:
        return solution->fluxes[SIDE_COUNT + surface];
    case IFE_SURFACE_LENGTH:
        return s->length;
    case IFE_SURFACE_MEAN:
        return s->weight > 0 ? fmin(fmax(s->integral / s->weight, s->range.low), s->range.high)
                             : NAN;
    case IFE_SURFACE_MIN:
        return s->length > 0 ? s->range.low : NAN;
    case IFE_SURFACE_MAX:
        return s->length > 0 ? s->range.high : NAN;
    }
    return NAN;
}

int64_t ife_solution_electrode_count(const ife_solution *solution) {
    return solution->electrode_count;
}

const char *ife_solution_electrode_name(const ife_solution *solution, int64_t electrode) {
    return electrode >= 0 && electrode < solution->electrode_count
               ? solution->model->boundaries[solution->electrodes[electrode]].name
               : NULL;
}

double ife_solution_conductance(const ife_solution *solution, int64_t i, int64_t j) {
    const int64_t n = solution->electrode_count;
    return i >= 0 && i < n && j >= 0 && j < n ? solution->conductances[i * n + j] : NAN;
}

const ife_reading *ife_solution_probe(const ife_solution *solution, int64_t index) {
    return index >= 0 && index < solution->model->probe_count ? &solution->readings[index] : NULL;
}

double ife_solution_estimate(const ife_solution *solution, ife_estimated what, int64_t index) {
    const error_estimates *e = &solution->estimates;
    return (uint32_t)what < ESTIMATED_COUNT && index >= 0 && index < e->counts[what]
               ? e->errors[what][index]
               : NAN;
}

const char *ife_solution_shortfall(const ife_solution *solution) {
    return solution->estimates.shortfall;
}

ife_status ife_solution_evaluate(const ife_solution *solution, int64_t n, const double *x,
                                 const double *y, double *u, double *dx, double *dy,
                                 ife_error *error) {
    for (int64_t k = 0; k < n; k++) {
        double gradient[2] = {0};
        const double value = function_at(&solution->u, x[k], y[k], gradient, NULL);
        if (isnan(value))
            return FAIL(error, IFE_BAD_INPUT, "the point (%g, %g) is outside the domain", x[k],
                        y[k]);
        u[k] = value;
        if (dx && dy) {
            dx[k] = gradient[0];
            dy[k] = gradient[1];
        }
    }
    return IFE_OK;
}

int64_t ife_solution_warning_count(const ife_solution *solution) {
    return solution->warnings.count;
}

const char *ife_solution_warning(const ife_solution *solution, int64_t index) {
    return index >= 0 && index < solution->warnings.count ? solution->warnings.items[index] : NULL;
}

ife_status solution_system(const ife_solution *solution, sparse_matrix *matrix, double **load,
                           ife_error *error) {
    const linear_system *sys = &solution->system;
    double *fixed = NEW(double, sys->matrix.size), *rest = NEW(double, sys->matrix.size);
    const ife_status status =
        fixed && rest ? operator_to_sparse(&sys->matrix, matrix, error) : FAIL_MEMORY(error);
    if (status == IFE_OK) {
        load_fix(&solution->load, fixed);
        operator_residual(&sys->matrix, solution->load.vector, fixed, rest);
        for (int64_t row = 0; row < matrix->size; row++)
            rest[row] = rest[matrix->unknown[row]];
    }
    free(fixed);
    if (status != IFE_OK)
        free(rest);
    *load = status == IFE_OK ? rest : NULL;
    return status;
}
