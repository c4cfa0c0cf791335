#include "drivers/summary.h"

#include "base/status.h"
#include "problem/problem.h"

#include <math.h>

static bool copy_regions(const ife_solution *solution, arena *pool, summary *s) {
    s->region_count = ife_solution_region_count(solution);
    s->regions = ARENA_NEW(pool, region_summary, s->region_count);
    for (int64_t k = 0; s->regions && k < s->region_count; k++) {
        s->regions[k].name = arena_text(pool, span_of(ife_solution_region_name(solution, k)));
        if (!s->regions[k].name)
            return false;
        for (int q = 0; q < REGION_QUANTITY_COUNT; q++)
            s->regions[k].values[q] = ife_solution_region_get(solution, k, (ife_region_quantity)q);
    }
    return s->regions;
}

static bool copy_surfaces(const ife_solution *solution, arena *pool, summary *s) {
    s->surface_count = ife_solution_surface_count(solution);
    s->surfaces = ARENA_NEW(pool, surface_summary, s->surface_count);
    for (int64_t k = 0; s->surfaces && k < s->surface_count; k++) {
        s->surfaces[k].name = arena_text(pool, span_of(ife_solution_surface_name(solution, k)));
        if (!s->surfaces[k].name)
            return false;
        for (int q = 0; q < SURFACE_QUANTITY_COUNT; q++)
            s->surfaces[k].values[q] =
                ife_solution_surface_get(solution, k, (ife_surface_quantity)q);
    }
    return s->surfaces;
}

static bool copy_texts(const ife_solution *solution, arena *pool, summary *s) {
    for (int k = 0; k < LABEL_COUNT; k++) {
        s->labels[k] = arena_text(pool, span_of(ife_solution_label(solution, (ife_label)k)));
        if (!s->labels[k])
            return false;
    }
    s->warning_count = ife_solution_warning_count(solution);
    s->warnings = ARENA_NEW(pool, const char *, s->warning_count);
    for (int64_t k = 0; s->warnings && k < s->warning_count; k++) {
        s->warnings[k] = arena_text(pool, span_of(ife_solution_warning(solution, k)));
        if (!s->warnings[k])
            return false;
    }
    return s->warnings;
}

ife_status summary_take(const ife_solution *solution, const ife_probes *probes, arena *pool,
                        summary *result, ife_error *error) {
    const int64_t own = solution->model->probe_count;
    *result = (summary){.probe_count = own + (probes ? probes->count : 0), .toll = solution->toll};
    if (result->probe_count < own)
        return FAIL(error, IFE_BAD_INPUT, "the number of probes is negative");
    for (int q = 0; q < QUANTITY_COUNT; q++)
        result->values[q] = ife_solution_get(solution, (ife_quantity)q);
    result->probes = ARENA_NEW(pool, ife_reading, result->probe_count);
    if (!result->probes || !copy_regions(solution, pool, result) ||
        !copy_surfaces(solution, pool, result) || !copy_texts(solution, pool, result))
        return FAIL_MEMORY(error);
    for (int64_t k = 0; k < own; k++)
        result->probes[k] = solution->readings[k];
    for (int64_t k = 0; probes && k < probes->count; k++) {
        ife_reading *p = &result->probes[own + k];
        p->x = probes->x[k];
        p->y = probes->y[k];
        TRY(ife_solution_evaluate(solution, 1, &p->x, &p->y, &p->u, &p->gradient[0],
                                  &p->gradient[1], error));
    }
    return IFE_OK;
}

double summary_flux(const summary *s, int64_t which) {
    return which < SIDE_COUNT ? s->values[IFE_FLUX_LEFT + which]
                              : s->surfaces[which - SIDE_COUNT].values[IFE_SURFACE_FLUX];
}

const char *summary_boundary_name(const summary *s, int64_t which) {
    return which < SIDE_COUNT ? side_names[which] : s->surfaces[which - SIDE_COUNT].name;
}

bool summary_has_errors(const summary *s) {
    return !isnan(s->values[IFE_ERROR_L2]);
}

double summary_resolution(const summary *s) {
    return sqrt(s->values[IFE_CELLS_X] * s->values[IFE_CELLS_Y]);
}
