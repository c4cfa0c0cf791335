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

/* Bytes that CHOLMOD or UMFPACK takes for an entry of the factor, and for one of the matrix; and
 * that either takes for an unknown. As measured. */
enum { CHOLESKY_FILL_BYTES = 10, LU_FILL_BYTES = 20 };
enum { CHOLESKY_ENTRY_BYTES = 16, LU_ENTRY_BYTES = 48, FACTOR_UNKNOWN_BYTES = 100 };

static double outline_sites(const system_outline *outline) {
    return (double)(outline->nx + 1) * (double)(outline->ny + 1);
}

static double direct_bytes(const system_outline *outline, bool lu) {
    const double side = (double)(outline->nx < outline->ny ? outline->nx : outline->ny);
    /* Nested dissection fills about 31/4 log2(side) - 24 entries a site (George, SIAM J. Numer.
     * Anal. 10, 1973), times the square of the unknowns that a cell's side holds. */
    const double across = outline->degree;
    const double fill = across * across * fmax(2, 7.75 * log2(side) - 24) + outline->entries / 2.0;
    const double factor = fill * (lu ? LU_FILL_BYTES : CHOLESKY_FILL_BYTES);
    const double matrix = outline->entries * (lu ? LU_ENTRY_BYTES : CHOLESKY_ENTRY_BYTES);
    const double vectors = outline->slots * (FACTOR_UNKNOWN_BYTES + 8.0 * ITERATION_VECTORS);
    return outline_sites(outline) * (factor + matrix + vectors);
}

/* The levels below a nodal one hold under a vector in all. One that is not nodal has two more of
 * its own, and two on its hats. */
static double multigrid_bytes(const system_outline *outline) {
    const double vectors =
        outline->nodal ? ITERATION_VECTORS + 1 : (ITERATION_VECTORS + 2) * outline->slots + 3;
    return outline_sites(outline) * vectors * sizeof(double);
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

/* About where multigrid overtakes CHOLMOD: in unknowns for a nodal element, and else in cells a
 * side, by degree up to 4. */
enum { NODAL_UNKNOWNS = 16000, HIGHEST_TIMED_DEGREE = 4 };
static const int64_t LEAST_SIDE[HIGHEST_TIMED_DEGREE + 1] = {[1] = 280, 180, 280, 512};
/* Elements that are not nodal are smoothed point by point, which stretched cells defeat. */
static const double LARGEST_ASPECT = 2;
/* Their stored rows are factorised, which soon costs as much as factorising them all. */
static const double LARGEST_STORED_SHARE = 0.35;

static bool multigrid_is_faster(const grid_operator *a) {
    if (a->nodal)
        return a->free_count >= NODAL_UNKNOWNS;
    const double aspect = fmax(a->hx / a->hy, a->hy / a->hx);
    const int64_t side =
        LEAST_SIDE[a->degree < HIGHEST_TIMED_DEGREE ? a->degree : HIGHEST_TIMED_DEGREE];
    const bool thin = (double)a->row_count <= LARGEST_STORED_SHARE * (double)a->free_count;
    return thin && aspect <= LARGEST_ASPECT && a->nx * a->ny >= side * side;
}

static bool cholesky_fits(const grid_operator *a) {
    const system_outline outline = outline_of(a);
    return factor_check_memory(direct_bytes(&outline, false), NULL) == IFE_OK;
}

static solver_id solver_choose(const grid_operator *a, solver_id asked) {
    if (asked != SOLVER_AUTO)
        return asked;
    if (!a->symmetric)
        return SOLVER_UMFPACK;
    return multigrid_is_faster(a) || !cholesky_fits(a) ? SOLVER_MULTIGRID : SOLVER_CHOLMOD;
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

/* After so many iterations a factorisation would have been quicker. That comes soon for an element
 * that is not nodal, so `auto` then turns to one, if there is room. */
enum { MOST_STEPS = 300, MOST_STEPS_NOT_NODAL = 60 };

static int64_t steps_allowed(const linear_solver *s) {
    const bool may_turn = s->options.kind == SOLVER_AUTO && s->kind == SOLVER_MULTIGRID;
    return may_turn && !s->a->nodal && cholesky_fits(s->a) ? MOST_STEPS_NOT_NODAL : MOST_STEPS;
}

ife_status solver_solve(linear_solver *solver, const double *load, double *u, double **tail,
                        solver_outcome *outcome, ife_error *error) {
    const grid_operator *a = solver->a;
    *outcome = (solver_outcome){.kind = solver->kind};
    const ife_status status = iteration_solve(a, &solver->inverse, &solver->options,
                                              steps_allowed(solver), load, u, tail, outcome, error);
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
