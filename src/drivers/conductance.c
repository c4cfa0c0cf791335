/* The matrix of conductances between the electrodes. */
#include "base/status.h"
#include "drivers/solving.h"

static ife_status list_electrodes(ife_solution *s, ife_error *error) {
    const model *m = s->model;
    s->electrodes = ARENA_NEW(&s->pool, int32_t, m->boundary_count);
    for (int32_t k = 0; s->electrodes && k < m->boundary_count; k++)
        if (condition_on(m, k) == CONDITION_DIRICHLET)
            s->electrodes[s->electrode_count++] = k;
    s->conductances = ARENA_NEW(&s->pool, double, (int64_t)s->electrode_count * s->electrode_count);
    if (!s->electrodes || !s->conductances)
        return FAIL_MEMORY(error);
    if (s->electrode_count == 0)
        return FAIL(error, IFE_BAD_INPUT,
                    "%s: there is no electrode: give `dirichlet` to the sides, holes or sheets "
                    "between which to measure",
                    m->origin);
    return IFE_OK;
}

ife_status drive_conductance(solving *job, ife_error *error) {
    ife_solution *s = job->solution;
    TRY(list_electrodes(s, error));
    const int32_t n = s->electrode_count;
    for (int32_t j = n - 1; j >= 0; j--) {
        load_set_electrode(&s->load, s->electrodes[j]);
        TRY(solving_solve(job, NULL, CORNERS_BY_HALVES, error));
        for (int32_t i = 0; i < n; i++)
            s->conductances[(int64_t)i * n + j] = 0 - s->fluxes[s->electrodes[i]];
    }
    return IFE_OK;
}
