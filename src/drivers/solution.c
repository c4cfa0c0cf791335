/* Reading a solution's results. */
#include "drivers/solution.h"

#include <math.h>

void ife_solution_free(ife_solution *solution) {
    if (!solution)
        return;
    free(solution->regions);
    free(solution->values);
    system_free(&solution->system);
    space_free(&solution->space);
    geometry_free(&solution->geo);
    arena_free(&solution->ref.pool);
    warning_list_free(&solution->warnings);
    model_free(solution->model);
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
    const region_measures *r = &solution->regions[region];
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

int64_t ife_solution_warning_count(const ife_solution *solution) {
    return solution->warnings.count;
}

const char *ife_solution_warning(const ife_solution *solution, int64_t index) {
    return index >= 0 && index < solution->warnings.count ? solution->warnings.items[index] : NULL;
}
