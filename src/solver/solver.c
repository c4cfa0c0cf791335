/* Which solver runs, and what follows when it fails. */
#include "solver/solver.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/iteration.h"

#include <math.h>

struct linear_solver {
    const grid_operator *a;
    solver_options options;
    warning_list *warnings;
    solver_id kind;
    preconditioner inverse;
};

static const char definite_remedy[] =
    "use a larger --penalty, the element q1-robust, or a lower contrast";

static double direct_bytes(const system_outline *outline, bool lu) {
    const double sites = (double)(outline->nx + 1) * (double)(outline->ny + 1);
    const double side = (double)(outline->nx < outline->ny ? outline->nx : outline->ny);
    /* Nested dissection fills about 31/4 log2(side) - 24 entries a site, times the square of the
     * unknowns that a cell's side holds. */
    const double across = outline->degree;
    const double fill = across * across * fmax(2, 7.75 * log2(side) - 24) + outline->entries / 2.0;
    return sites * ((lu ? 20 : 10) * fill + (lu ? 48 : 16) * outline->entries +
                    (100 + 8 * ITERATION_VECTORS) * outline->slots);
}

static double multigrid_bytes(const system_outline *outline) {
    const double sites = (double)(outline->nx + 1) * (double)(outline->ny + 1);
    /* The levels below a nodal one hold two thirds of a vector. */
    return sites * (outline->nodal ? 8 * ITERATION_VECTORS + 8
                                   : 8 * (ITERATION_VECTORS + 2) * outline->slots + 24);
}

ife_status solver_plan(const system_outline *outline, solver_id kind, double *bytes,
                       ife_error *error) {
    if (!outline->symmetric && (kind == SOLVER_CHOLMOD || kind == SOLVER_MULTIGRID))
        return FAIL(error, IFE_BAD_INPUT,
                    "the solver %s needs a symmetric matrix, which the incomplete and nonsymmetric "
                    "schemes do not give; use the solver umfpack or auto",
                    kind == SOLVER_CHOLMOD ? "cholmod" : "multigrid");
    const bool iterative = kind == SOLVER_AUTO || kind == SOLVER_MULTIGRID;
    *bytes = iterative && outline->symmetric
                 ? multigrid_bytes(outline)
                 : direct_bytes(outline, kind == SOLVER_UMFPACK || !outline->symmetric);
    return IFE_OK;
}

static system_outline outline_of(const grid_operator *a) {
    return (system_outline){.nx = a->nx,
                            .ny = a->ny,
                            .slots = a->slots,
                            .degree = a->degree,
                            .entries = a->pattern_start[a->slots],
                            .nodal = a->nodal,
                            .symmetric = a->symmetric};
}

/* As measured. Elements that are not nodal are smoothed point by point, which stretched cells
 * defeat. */
static bool multigrid_is_faster(const grid_operator *a) {
    if (a->nodal)
        return a->free_count >= 10000;
    const double aspect = fmax(a->hx / a->hy, a->hy / a->hx);
    const int64_t side = a->degree == 2 || a->degree == 3 ? 80 : 128;
    return aspect <= 2 && a->nx * a->ny >= side * side;
}

static solver_id solver_choose(const grid_operator *a, solver_id asked) {
    if (asked != SOLVER_AUTO)
        return asked;
    if (!a->symmetric)
        return SOLVER_UMFPACK;
    const system_outline outline = outline_of(a);
    return multigrid_is_faster(a) ||
                   factor_check_memory(direct_bytes(&outline, false), NULL) != IFE_OK
               ? SOLVER_MULTIGRID
               : SOLVER_CHOLMOD;
}

static void inverse_drop(linear_solver *s) {
    if (s->inverse.self)
        s->inverse.destroy(s->inverse.self);
    s->inverse = (preconditioner){0};
}

static ife_status indefinite_warn(linear_solver *s, ife_error *error) {
    return warning_add(s->warnings, error,
                       "the matrix is not positive definite, so the answer may be inaccurate; %s",
                       definite_remedy);
}

static ife_status inverse_prepare(linear_solver *s, solver_id kind, ife_error *error) {
    inverse_drop(s);
    s->kind = kind;
    if (s->a->free_count == 0)
        return IFE_OK;
    if (kind == SOLVER_UMFPACK)
        return direct_new(s->a, &factor_lu, &s->inverse, error);
    const bool automatic = s->options.kind == SOLVER_AUTO;
    const ife_status status = kind == SOLVER_MULTIGRID
                                  ? multigrid_new(s->a, &s->inverse, error)
                                  : direct_new(s->a, &factor_cholesky, &s->inverse, error);
    if (automatic && s->inverse.exact)
        s->kind = SOLVER_CHOLMOD;
    if (status == IFE_OK && s->inverse.saddle)
        return indefinite_warn(s, error);
    if (status != IFE_FAILED)
        return status;
    if (!automatic)
        return FAIL(error, IFE_FAILED, "the matrix is not positive definite; %s", definite_remedy);
    if (kind == SOLVER_MULTIGRID)
        return inverse_prepare(s, SOLVER_CHOLMOD, error);
    TRY(indefinite_warn(s, error));
    return inverse_prepare(s, SOLVER_UMFPACK, error);
}

ife_status solver_new(const grid_operator *a, const solver_options *options, warning_list *warnings,
                      linear_solver **solver, ife_error *error) {
    *solver = NULL;
    const system_outline outline = outline_of(a);
    double bytes = 0;
    TRY(solver_plan(&outline, options->kind, &bytes, error));
    linear_solver *s = NEW(linear_solver, 1);
    if (!s)
        return FAIL_MEMORY(error);
    *s = (linear_solver){.a = a, .options = *options, .warnings = warnings};
    const ife_status status = inverse_prepare(s, solver_choose(a, options->kind), error);
    if (status == IFE_OK)
        *solver = s;
    else
        solver_free(s);
    return status;
}

ife_status solver_solve(linear_solver *solver, const double *load, double *u, double **tail,
                        solver_outcome *outcome, ife_error *error) {
    const grid_operator *a = solver->a;
    *outcome = (solver_outcome){.kind = solver->kind};
    const ife_status status =
        iteration_solve(a, &solver->inverse, &solver->options, load, u, tail, outcome, error);
    if (status != IFE_FAILED || solver->options.kind != SOLVER_AUTO ||
        solver->kind != SOLVER_MULTIGRID)
        return status;
    ife_error cause;
    const ife_status prepared = inverse_prepare(solver, SOLVER_CHOLMOD, &cause);
    if (prepared != IFE_OK)
        return FAIL(error, prepared, "multigrid did not converge, and %s", cause.message);
    for (int64_t i = 0; i < a->size; i++)
        u[i] = a->state[i] == UNKNOWN_FREE ? 0 : u[i];
    return solver_solve(solver, load, u, tail, outcome, error);
}

void solver_free(linear_solver *solver) {
    if (!solver)
        return;
    inverse_drop(solver);
    free(solver);
}
