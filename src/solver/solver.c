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

static const char definite_remedy[] = "use a larger --penalty, or the element q1-robust";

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

ife_status solver_plan(const system_outline *outline, solver_id kind, double *bytes,
                       ife_error *error) {
    if (!outline->symmetric && (kind == SOLVER_CHOLMOD || kind == SOLVER_MULTIGRID))
        return FAIL(error, IFE_BAD_INPUT,
                    "the solver %s needs a symmetric matrix, which the incomplete and nonsymmetric "
                    "schemes do not give; use the solver umfpack or auto",
                    kind == SOLVER_CHOLMOD ? "cholmod" : "multigrid");
    *bytes = direct_bytes(outline, kind == SOLVER_UMFPACK || !outline->symmetric);
    return IFE_OK;
}

static void inverse_drop(linear_solver *s) {
    if (s->inverse.self)
        s->inverse.destroy(s->inverse.self);
    s->inverse = (preconditioner){0};
}

static ife_status inverse_prepare(linear_solver *s, solver_id kind, ife_error *error) {
    inverse_drop(s);
    s->kind = kind;
    if (s->a->free_count == 0)
        return IFE_OK;
    if (kind == SOLVER_UMFPACK)
        return direct_new(s->a, &factor_lu, &s->inverse, error);
    const ife_status status = direct_new(s->a, &factor_cholesky, &s->inverse, error);
    if (status != IFE_FAILED)
        return status;
    if (s->options.kind != SOLVER_AUTO)
        return FAIL(error, IFE_FAILED, "the matrix is not positive definite; %s", definite_remedy);
    TRY(warning_add(s->warnings, error,
                    "the matrix is not positive definite, so umfpack solved it and the answer may "
                    "be inaccurate; %s",
                    definite_remedy));
    return inverse_prepare(s, SOLVER_UMFPACK, error);
}

ife_status solver_new(const grid_operator *a, const solver_options *options, warning_list *warnings,
                      linear_solver **solver, ife_error *error) {
    linear_solver *s = *solver = NEW(linear_solver, 1);
    if (!s)
        return FAIL_MEMORY(error);
    *s = (linear_solver){.a = a, .options = *options, .warnings = warnings};
    const bool lu = options->kind == SOLVER_UMFPACK || !a->symmetric;
    const ife_status status = inverse_prepare(s, lu ? SOLVER_UMFPACK : SOLVER_CHOLMOD, error);
    if (status != IFE_OK) {
        solver_free(s);
        *solver = NULL;
    }
    return status;
}

ife_status solver_solve(linear_solver *solver, const double *load, double *u, double **tail,
                        solver_outcome *outcome, ife_error *error) {
    *outcome = (solver_outcome){.kind = solver->kind};
    return iteration_solve(solver->a, &solver->inverse, &solver->options, load, u, tail, outcome,
                           error);
}

void solver_free(linear_solver *solver) {
    if (!solver)
        return;
    inverse_drop(solver);
    free(solver);
}
