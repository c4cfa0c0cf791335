/* Which cycle suits an operator, and which takes over when that one converges slowly. */
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/multigrid/algebraic/algebraic.h"
#include "solver/multigrid/algebraic/cut_sweep.h"
#include "solver/multigrid/algebraic/dendy.h"
#include "solver/multigrid/algebraic/hat_space.h"
#include "solver/multigrid/hierarchy.h"
#include "solver/stencil.h"

/* Beta jumps where the diagonals of two neighbouring rows differ by more than this. A jump by a
 * factor c gives (1 + c) / 2, and the geometric cycle bears one of 5. */
static const double LARGEST_STEP = 3;
/* Where Dendy's grids take the operator as it is, they cost no more, and a smaller step will do. */
static const double LARGEST_STEP_IF_BARE = 1.3;
/* With no larger step, stiff bodies are wide enough for a third grid. */
static const double LARGEST_STEP_FOR_THREE_GRIDS = 10;
/* With more than this share of the unknowns in cut cells, and this many, the geometric cycle's
 * collars cost more time and memory than the algebraic one. */
static const double CROWDED_SHARE = 0.07;
enum { CROWDED_COUNT = 10000 };
/* With more than this share, the cut cells limit the convergence: a second sweep over them then
 * pays, and a second of Dendy's grids does not. */
static const double THRONGED_SHARE = 0.2;
/* A cycle gives way when its iterations leave more of the error than this. Two or three of Dendy's
 * grids give way to one, which takes under twice as long. The others give way to the network, which
 * takes several times as long and is much better than they are only across cracks. */
static const double GRIDS_RATE = 0.45, GEOMETRIC_RATE = 0.5, LAST_GRIDS_RATE = 0.7;
/* About the most that an algebraic cycle takes. */
static const double ALGEBRAIC_BYTES_A_SITE = 400;

/* ---- What the operator is like */

/* Whether it needs no top. Terms on faces would, and they make rows of over nine entries. */
static bool operator_is_bare(const grid_operator *a) {
    for (int64_t k = 0; k < a->row_count; k++)
        if (a->row_start[k + 1] - a->row_start[k] > NINE_POINTS)
            return false;
    return dendy_takes(a);
}

static const double *varying_diagonal(const grid_operator *a) {
    int32_t entry = 0;
    while (a->pattern[entry].di != 0 || a->pattern[entry].dj != 0 || a->pattern[entry].slot != 0)
        entry++;
    return a->varying + entry * operator_sites(a);
}

SIMD_CLONES static bool diagonals_differ(const double *one, const double *other, int64_t count,
                                         double step) {
    double excess = 0;
#pragma omp simd reduction(max : excess)
    for (int64_t i = 0; i < count; i++)
        excess = larger(excess, larger(one[i] - step * other[i], other[i] - step * one[i]));
    return excess > 0;
}

/* Along a varying run of line j, or between it and those of the line above. */
static bool line_jumps(const grid_operator *a, int64_t j, double step) {
    const double *here = varying_diagonal(a) + j * (a->nx + 1), *above = here + a->nx + 1;
    const stencil_run *upper = a->runs + a->run_start[j + 1], *end = a->runs + a->run_start[j + 2];
    for (int64_t k = a->run_start[j]; k < a->run_start[j + 1]; k++) {
        const stencil_run run = a->runs[k];
        if (run.stencil != STENCIL_VARYING)
            continue;
        if (diagonals_differ(here + run.first, here + run.first + 1, run.last - run.first - 1,
                             step))
            return true;
        while (upper < end && upper->last <= run.first)
            upper++;
        for (const stencil_run *other = upper; other < end && other->first < run.last; other++) {
            const int64_t first = other->first > run.first ? other->first : run.first;
            const int64_t last = other->last < run.last ? other->last : run.last;
            if (other->stencil == STENCIL_VARYING &&
                diagonals_differ(here + first, above + first, last - first, step))
                return true;
        }
    }
    return false;
}

static bool operator_jumps(const grid_operator *a, double step) {
    if (!a->varying)
        return false;
    bool found = false;
    work_queue lines = queue_over(a->ny, a->nx);
#pragma omp parallel reduction(|| : found) if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last && !found; j++)
            found = line_jumps(a, j, step);
    return found;
}

static double owned_share(const grid_operator *a) {
    return (double)(a->size - a->lattice) / (double)a->free_count;
}

static bool operator_is_crowded(const grid_operator *a) {
    return a->size - a->lattice > CROWDED_COUNT && owned_share(a) > CROWDED_SHARE &&
           cut_sweep_takes(a);
}

/* ---- The choice */

static algebraic_plan plan_choose(const grid_operator *a) {
    const bool thronged = owned_share(a) > THRONGED_SHARE;
    return (algebraic_plan){.top = operator_is_crowded(a) ? TOP_SWEEPS : TOP_COLLAR,
                            .grids = thronged ? 1 : 2,
                            .sweeps = thronged ? 2 : 1};
}

/* The last resort, which keeps apart whatever the matrix does. */
static ife_status network_new(const grid_operator *a, preconditioner *inverse, ife_error *error) {
    algebraic_plan plan = plan_choose(a);
    plan.grids = 0;
    return algebraic_new(a, &plan, inverse, error);
}

static ife_status network_if_room(const grid_operator *a, preconditioner *inverse,
                                  ife_error *error) {
    if (factor_check_memory(ALGEBRAIC_BYTES_A_SITE * (double)operator_sites(a), NULL) != IFE_OK)
        return FAIL(error, IFE_FAILED, "the algebraic cycle would not fit in memory");
    return network_new(a, inverse, error);
}

static ife_status one_grid_new(const grid_operator *a, preconditioner *inverse, ife_error *error) {
    algebraic_plan plan = {.top = TOP_NONE, .grids = 1};
    TRY(algebraic_new(a, &plan, inverse, error));
    inverse->stronger = (successor){network_if_room, LAST_GRIDS_RATE};
    return IFE_OK;
}

static ife_status grids_new(const grid_operator *a, bool bare, preconditioner *inverse,
                            ife_error *error) {
    algebraic_plan plan = plan_choose(a);
    if (bare) {
        plan.top = TOP_NONE;
        plan.grids = operator_jumps(a, LARGEST_STEP_FOR_THREE_GRIDS) ? 2 : 3;
    }
    TRY(algebraic_new(a, &plan, inverse, error));
    if (plan.top == TOP_NONE && plan.grids > 1)
        inverse->stronger = (successor){one_grid_new, GRIDS_RATE};
    else if (plan.grids > 0)
        inverse->stronger = (successor){network_if_room, LAST_GRIDS_RATE};
    return IFE_OK;
}

static ife_status cycle_choose(const grid_operator *a, preconditioner *inverse, ife_error *error) {
    if (a->free_count <= COARSEST_SIZE)
        return direct_new(a, &factor_cholesky, inverse, error);
    if (operator_has_hub(a))
        return network_new(a, inverse, error);
    const bool bare = a->varying && operator_is_bare(a);
    if (operator_is_crowded(a) || operator_jumps(a, bare ? LARGEST_STEP_IF_BARE : LARGEST_STEP))
        return grids_new(a, bare, inverse, error);
    TRY(geometric_cycle_new(a, inverse, error));
    inverse->stronger = (successor){network_if_room, GEOMETRIC_RATE};
    return IFE_OK;
}

ife_status multigrid_new(const grid_operator *a, preconditioner *inverse, ife_error *error) {
    TRY(cycle_choose(a, inverse, error));
    if (inverse->exact || inverse->saddle)
        inverse->stronger = (successor){0};
    return IFE_OK;
}
