/* A first pass iterates on u. Later ones start again from the true residual, and gather their
 * correction in the tail, where the digits that u cannot hold are kept. */
#include "solver/iteration.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/operator_row.h"
#include "solver/scaled_norm.h"
#include "solver/vector.h"

#include <math.h>
#include <string.h>

enum { MOST_STEPS = 300, MOST_PASSES = 4, STALL_STEPS = 20 };

typedef struct {
    const grid_operator *a;
    const preconditioner *inverse;
    const solver_options *options;
    double *r, *z, *p, *tail;
    int64_t steps;
    double largest; /* magnitude in u */
    double energy;  /* of u, as far as it is known */
    double leak;    /* the energy of the function that is 1 on the free unknowns alone */
} iteration;

static double free_one(const grid_operator *a, int64_t unknown) {
    return a->state[unknown] == UNKNOWN_FREE ? unknown_one(a, unknown) : 0;
}

static void ones_fill(const grid_operator *a, double *x) {
#pragma omp parallel for schedule(static) if (a->size > PARALLEL_WORK)
    for (int64_t i = 0; i < a->size; i++)
        x[i] = free_one(a, i);
}

/* The constant which, added on the free unknowns, makes the residual sum to zero. Leaves their
 * function 1 in p. */
static double balancing_constant(iteration *it) {
    ones_fill(it->a, it->p);
    if (it->steps == 0)
        it->leak = -operator_residual(it->a, NULL, it->p, it->z);
    double unused = 0;
    const double constant = vector_dot(it->a->size, it->p, it->r, &unused) / it->leak;
    return it->leak > 0 && isfinite(constant) ? constant : 0;
}

static void progress_tell(const iteration *it) {
    if (!it->options->progress || it->inverse->exact)
        return;
    char phase[40];
    text_format(phase, sizeof phase, "solve: iteration %lld", (long long)it->steps);
    it->options->progress(it->options->progress_user, phase);
}

static ife_status not_finite(ife_error *error) {
    return FAIL(error, IFE_FAILED,
                "the solution is not finite; the data or the coefficients are out of range");
}

/* Improves x, whose residual is in r, until the error before the last step is within `tolerance`
 * of u both in the largest value, which watches soft materials, and in energy, which watches
 * stiff ones. The preconditioned residual z stands for the error. */
static ife_status pass_run(iteration *it, double tolerance, double *x, double *x_largest,
                           ife_error *error) {
    const int64_t n = it->a->size;
    double previous = INFINITY, best = INFINITY, last_change = 0;
    for (int64_t step = 0, best_step = 0;; step++) {
        it->steps++;
        progress_tell(it);
        correction_size z = {0};
        TRY(it->inverse->apply(it->inverse->self, it->r, it->z, &z, error));
        const double rz = z.product, change = z.largest;
        if (isnan(rz) || isinf(change))
            return not_finite(error);
        if (change == 0)
            return IFE_OK;
        if (isinf(tolerance)) { /* the one step that will be taken needs no length */
            *x_largest = vector_step(n, 1, it->z, it->z, x, it->r);
            it->energy = fabs(rz);
            return IFE_OK;
        }
        const bool clearing = it->inverse->saddle && step == 0;
        const bool conjugate = it->inverse->definite && !clearing && isnormal(rz) && rz > 0;
        const double curvature = operator_turn(it->a, conjugate ? rz / previous : 0, it->z, it->p);
        previous = conjugate ? rz : INFINITY;
        if (!it->inverse->exact && !clearing && !(conjugate && curvature > 0))
            return FAIL(error, IFE_FAILED, "the matrix is not positive definite");
        const double alpha = conjugate && curvature > 0 ? rz / curvature : 1;
        *x_largest = vector_step(n, alpha, it->p, it->z, x, it->r);
        it->largest = larger(it->largest, *x_largest);
        it->energy += alpha * fabs(rz);

        /* Plain refinement has a geometric series still to go, whose ratio takes two steps to see.
         */
        const double remaining = conjugate || clearing  ? larger(1, alpha)
                                 : last_change > change ? last_change / (last_change - change)
                                                        : INFINITY;
        const double size = larger(conjugate || clearing ? sqrt(fabs(rz) / it->energy) : 0,
                                   remaining * change / it->largest);
        last_change = change;
        if (size <= tolerance)
            return IFE_OK;
        if (size < best / 2) {
            best = size;
            best_step = step;
        }
        if (it->steps >= MOST_STEPS || step - best_step >= STALL_STEPS)
            return FAIL(error, IFE_FAILED, "the solve did not converge in %lld iterations; %s",
                        (long long)it->steps,
                        it->inverse->exact
                            ? "the matrix is too ill-conditioned, so lower the contrast"
                            : "use the solver cholmod or auto");
    }
}

/* u takes what it can hold of tail + constant p, and the tail keeps the rest. */
static void tail_fold(const iteration *it, double constant, double *u) {
#pragma omp parallel for schedule(static) if (it->a->size > PARALLEL_WORK)
    for (int64_t i = 0; i < it->a->size; i++) {
        const double correction = it->tail[i] + constant * it->p[i], sum = u[i] + correction;
        it->tail[i] = correction - (sum - u[i]);
        u[i] = sum;
    }
}

static ife_status passes_run(iteration *it, const double *load, double *u, ife_error *error) {
    const grid_operator *a = it->a;
    const double tolerance = it->options->tolerance;
    /* Starting from the best constant takes any offset out of the error. */
    operator_residual(a, load, u, it->r);
    const double offset = balancing_constant(it);
    it->largest = vector_step(a->size, offset, it->p, it->z, u, it->r);
    /* The pass after this one takes at least one more step. */
    double largest = it->largest;
    TRY(pass_run(it, it->inverse->exact ? INFINITY : 30 * tolerance, u, &largest, error));
    it->largest = largest;
    /* Most of the energy so far may have been that of the first guess, beside a stiff side. */
    it->energy = larger(1e-12 * it->energy, measure_energy(a, u));

    for (int pass = 1;; pass++) {
        operator_residual(a, load, u, it->r);
        double correction = 0;
        TRY(pass_run(it, tolerance, it->tail, &correction, error));
        tail_fold(it, balancing_constant(it), u);
        /* A large tail has rounded away digits of its own. */
        if (correction <= larger(1e-6, 100 * tolerance) * it->largest)
            return IFE_OK;
        if (pass == MOST_PASSES)
            return FAIL(error, IFE_FAILED,
                        "the matrix is too ill-conditioned: round-off leaves a relative error of "
                        "about %.1e; lower the contrast",
                        correction / it->largest);
        memset(it->tail, 0, (size_t)a->size * sizeof *it->tail);
    }
}

static ife_status answer_check(iteration *it, const double *load, const double *u,
                               solver_outcome *outcome, ife_error *error) {
    if (isnan(operator_residual(it->a, load, u, it->r)) || !isfinite(it->largest))
        return not_finite(error);
    const double residual = measure_residual(it->a, it->r);
    outcome->iterations = it->steps;
    outcome->residual = residual == 0 ? 0 : residual / it->largest;
    if (outcome->residual <= larger(it->options->tolerance, 1e-13))
        return IFE_OK;
    return FAIL(error, IFE_FAILED, "the solve did not converge: its relative residual is %.1e",
                outcome->residual);
}

ife_status iteration_solve(const grid_operator *a, const preconditioner *inverse,
                           const solver_options *options, const double *load, double *u,
                           double **tail, solver_outcome *outcome, ife_error *error) {
    iteration it = {.a = a,
                    .inverse = inverse,
                    .options = options,
                    .r = NEW(double, a->size),
                    .z = NEW(double, a->size),
                    .p = NEW(double, a->size),
                    .tail = NEW(double, a->size)};
    ife_status status = it.r && it.z && it.p && it.tail ? IFE_OK : FAIL_MEMORY(error);
    if (status == IFE_OK) {
        memory_place(it.p, a->size, sizeof *it.p);
        memory_place(it.tail, a->size, sizeof *it.tail);
    }
    if (status == IFE_OK && a->free_count > 0)
        status = passes_run(&it, load, u, error);
    if (status == IFE_OK)
        status = answer_check(&it, load, u, outcome, error);
    free(it.r);
    free(it.z);
    free(it.p);
    if (status != IFE_OK)
        free(it.tail);
    *tail = status == IFE_OK ? it.tail : NULL;
    return status;
}
