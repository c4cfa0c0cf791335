/* From a problem to its discrete space, refusing early what cannot work. */
#include "drivers/solution.h"

#include "assembly/bulk.h"
#include "base/status.h"
#include "base/team.h"

#include <math.h>
#include <omp.h>

void solution_announce(const ife_solution *s, const char *phase) {
    if (s->model->progress)
        s->model->progress(s->model->progress_user, phase);
}

static ife_status check_method(ife_solution *s, ife_error *error) {
    const model *m = s->model;
    const char *name = m->element->head.name;
    if (m->element->coupling == IFE_SHARED)
        return IFE_OK;
    if (m->scheme == SCHEME_GALERKIN)
        return FAIL(error, IFE_BAD_INPUT,
                    "the galerkin scheme has no edge terms, and element %s needs them; use it "
                    "with one of the paper's elements, such as q1",
                    name);
    if (isnan(m->penalty))
        return IFE_OK;
    return warning_add(
        &s->warnings, error,
        "the penalty is ignored: element %s takes its own from a bound on each piece", name);
}

ife_status solution_check_size(const model *m, const reference_cell *ref, ife_error *error) {
    const system_outline outline = {
        .nx = m->nx,
        .ny = m->ny,
        .slots = ref->slots,
        .degree = ref->degree,
        .entries = bulk_entry_count(ref),
        .nodal = bulk_is_nodal(ref),
        .symmetric = m->scheme == SCHEME_SYMMETRIC || m->scheme == SCHEME_GALERKIN,
    };
    double bytes = 0;
    TRY(solver_plan(&outline, m->solver, &bytes, error));
    bool varies = false;
    for (int32_t k = 0; k < m->material_count; k++)
        varies |= bulk_varies(m, k);
    /* A site's material, and its unknowns' load, value and state; and the band along the sides. */
    const double site = 2 + 17.0 * ref->slots + (varies ? 8.0 * outline.entries : 0);
    bytes += site * ((double)m->nx + 1) * ((double)m->ny + 1) + 2e3 * (double)(m->nx + m->ny);
    const double available = memory_available();
    if (bytes <= available)
        return IFE_OK;
    return FAIL(error, IFE_TOO_LARGE,
                "%s: %lldx%lld cells with element %s need about %.3g GB of memory, and %.3g GB "
                "are available; use fewer cells",
                m->origin, (long long)m->nx, (long long)m->ny, m->element->head.name, bytes / 1e9,
                available / 1e9);
}

static void count_leaves(ife_solution *s) {
    double *q = s->quantities;
    q[IFE_LEAVES] = q[IFE_LEVELS] = 0;
    for (const band_cell *cell = s->geo.cells; cell < s->geo.cells + s->geo.cell_count; cell++) {
        q[IFE_LEAVES] += cell->place.level > 0;
        q[IFE_LEVELS] = fmax(q[IFE_LEVELS], cell->place.level);
    }
}

ife_status solution_discretize(ife_solution *s, const refinement *tree, const core_plan *cores,
                               ife_error *error) {
    const model *m = s->model;
    double *q = s->quantities;
    TRY(check_method(s, error));
    TRY(reference_build(m, &s->ref, error));
    TRY(solution_check_size(m, &s->ref, error));
    solution_announce(s, "cutting");
    const double start = omp_get_wtime();
    TRY(geometry_build(m, tree, s->ref.parts == 2, &s->warnings, &s->geo, error));
    const double cut = omp_get_wtime();
    solution_announce(s, "assembling");
    s->space = (space){.model = m, .ref = &s->ref, .geo = &s->geo};
    if (cores) {
        core_piece *pieces = ARENA_NEW(&s->pool, core_piece, s->geo.piece_count);
        if (!pieces)
            return FAIL_MEMORY(error);
        s->space.core_count = cores_place(&s->geo, cores, pieces);
        s->space.cores = pieces;
    }
    TRY(space_build(&s->space, error));
    q[IFE_SECONDS_GEOMETRY] = cut - start;
    q[IFE_SECONDS_ASSEMBLY] = omp_get_wtime() - cut;
    q[IFE_CELLS_X] = (double)m->nx;
    q[IFE_CELLS_Y] = (double)m->ny;
    q[IFE_DEGREE] = s->ref.degree;
    q[IFE_THREADS] = omp_get_max_threads();
    q[IFE_CUT_CELLS] = (double)s->geo.cut_count;
    count_leaves(s);
    return IFE_OK;
}

ife_status solution_discretize_as_stated(ife_solution *s, ife_error *error) {
    refinement tree = {0};
    ife_status status = refinement_add_stated(&tree, s->model, &s->warnings, error);
    if (status == IFE_OK)
        status = solution_discretize(s, &tree, NULL, error);
    refinement_free(&tree);
    return status;
}

ife_status solution_open(const ife_problem *problem, model_purpose purpose, const char *element,
                         ife_solution **result, ife_error *error) {
    model *m = NULL;
    warning_list warnings = {0};
    const ife_status status = model_build_with(problem, purpose, element, &m, &warnings, error);
    *result = status == IFE_OK ? solution_new(m) : NULL;
    if (!*result) {
        model_free(m);
        warning_list_free(&warnings);
        return status == IFE_OK ? FAIL_MEMORY(error) : status;
    }
    (*result)->stated = m;
    (*result)->warnings = warnings;
    return IFE_OK;
}

ife_status solution_run(const ife_problem *problem, model_purpose purpose,
                        ife_status (*rest)(ife_solution *s, void *user, ife_error *error),
                        void *user, ife_solution **result, ife_error *error) {
    TRY(solution_open(problem, purpose, NULL, result, error));
    const team_settings callers = team_enter((*result)->model->threads);
    ife_status status = solution_discretize_as_stated(*result, error);
    if (status == IFE_OK)
        status = rest(*result, user, error);
    team_leave(callers);
    if (status != IFE_OK) {
        ife_solution_free(*result);
        *result = NULL;
    }
    return status;
}
