/* Preconditioned conjugate gradients (Hestenes and Stiefel, J. Res. Nat. Bur. Standards 49, 1952),
 * inside iterative refinement. A first pass iterates on u. Later ones start again from the true
 * residual, and gather their correction in the tail, where the digits that u cannot hold are kept.
 */
#include "solver/iteration.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/operator_row.h"
#include "solver/scaled_norm.h"
#include "solver/vector.h"

#include <math.h>
#include <string.h>

enum {
    MOST_PASSES = 4,  /* each gains at least six digits */
    TRIAL_STEPS = 5,  /* before a preconditioner's rate is judged */
    STALL_STEPS = 20, /* that may fail to halve the error */
};

/* The first pass stops this far above the tolerance, as the next takes at least one more step. */
static const double FIRST_PASS_SLACK = 30;
/* The sample of the energy may miss all of it; this share of the first pass's count is kept. */
static const double LEAST_ENERGY_SHARE = 1e-12;
/* A tail beyond this share of u, or so many tolerances, has rounded away digits of its own. */
static const double LARGEST_TAIL = 1e-6, LARGEST_TAIL_TOLERANCES = 100;
/* Round-off in a row allows no smaller scaled residual. */
static const double LEAST_RESIDUAL = 1e-13;

typedef struct {
    const grid_operator *a;
    preconditioner *inverse;
    const solver_options *options;
    double *r, *z, *p, *tail;
    int64_t steps, most_steps;
    double largest; /* magnitude in u */
    double energy;  /* of u, as far as it is known */
    double leak;    /* the energy of the function that is 1 on the free unknowns alone */
} iteration;

static double free_one(const grid_operator *a, int64_t unknown) {
    return a->state[unknown] == UNKNOWN_FREE ? unknown_one(a, unknown) : 0;
}

static void ones_fill(const grid_operator *a, double *x) {
    work_queue strips = queue_over(a->size, 1);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t i = at.first; i < at.last; i++)
            x[i] = free_one(a, i);
}

/* The constant which, added on the free unknowns, makes the residual sum to zero: with e their
 * function 1, it is e . r / e . A e. Leaves e in p and, before the first step, -A e in z. */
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

static ife_status not_converged(const iteration *it, ife_error *error) {
    return FAIL(error, IFE_FAILED, "the solve did not converge in %lld iterations; %s",
                (long long)it->steps,
                it->inverse->exact ? "the matrix is too ill-conditioned, so lower the contrast"
                                   : "use the solver cholmod or auto");
}

/* One run of the iteration, from a true residual. */
typedef struct {
    double *x;         /* what it improves */
    double largest;    /* magnitude in x */
    int64_t steps;     /* that it has taken */
    double product;    /* r . z at the last step; infinite unless that was conjugate */
    double change;     /* the largest magnitude in z then */
    double estimate;   /* of the relative error before that step */
    double best;       /* the last estimate that halved the one before, */
    int64_t best_step; /* and when */
} pass;

/* With z the preconditioned residual, a conjugate step is
 *     p = z + (r . z / last r . z) p,   alpha = r . z / p . A p,   x += alpha p,   r -= alpha A p.
 * Where its conditions fail, a plain step has p = z and alpha = 1.
 *
 * z stands for the error, which is measured against u both in the largest value, which watches
 * soft materials, and in energy, which watches stiff ones. */
static ife_status step_take(iteration *it, pass *s, correction_size z, ife_error *error) {
    const bool clearing = it->inverse->saddle && s->steps == 0;
    const bool conjugate =
        it->inverse->definite && !clearing && isnormal(z.product) && z.product > 0;
    const double beta = conjugate ? z.product / s->product : 0;
    const double curvature = operator_turn(it->a, beta, it->z, it->p);
    const bool descending = conjugate && curvature > 0;
    if (!descending && !clearing && !it->inverse->exact)
        return FAIL(error, IFE_FAILED, "the matrix is not positive definite");
    const double alpha = descending ? z.product / curvature : 1;
    s->largest = vector_step(it->a->size, alpha, it->p, it->z, s->x, it->r);
    it->largest = larger(it->largest, s->largest);
    it->energy += alpha * fabs(z.product);

    if (conjugate || clearing) {
        const double in_energy = sqrt(fabs(z.product) / it->energy);
        s->estimate = larger(in_energy, larger(1, alpha) * z.largest / it->largest);
    } else if (s->change > z.largest) {
        /* Plain steps have a geometric series still to go, whose ratio takes two to see. */
        const double series = s->change / (s->change - z.largest);
        s->estimate = series * z.largest / it->largest;
    } else {
        s->estimate = INFINITY;
    }
    s->product = conjugate ? z.product : INFINITY;
    s->change = z.largest;
    s->steps++;
    return IFE_OK;
}

static bool pass_is_slow(const iteration *it, const pass *s) {
    const successor *stronger = &it->inverse->stronger;
    return stronger->create && s->steps >= TRIAL_STEPS &&
           s->best > pow(stronger->rate, (double)(s->steps - 1));
}

/* Goes on with the successor, from a new direction; or as before, if there can be none. */
static ife_status inverse_strengthen(iteration *it, pass *s, ife_error *error) {
    preconditioner next = {0};
    const ife_status status = it->inverse->stronger.create(it->a, &next, error);
    it->inverse->stronger = (successor){0};
    if (status != IFE_OK)
        return status == IFE_FAILED ? IFE_OK : status;
    if (next.saddle) {
        next.destroy(next.self);
        return IFE_OK;
    }
    it->inverse->destroy(it->inverse->self);
    *it->inverse = next;
    *s = (pass){.x = s->x, .largest = s->largest, .product = INFINITY, .best = INFINITY};
    return IFE_OK;
}

/* Improves x, whose residual is in r, until the error before the last step is within `tolerance`.
 * An infinite tolerance asks for one plain step. */
static ife_status pass_run(iteration *it, double tolerance, pass *s, ife_error *error) {
    s->product = INFINITY;
    s->best = INFINITY;
    for (;;) {
        it->steps++;
        progress_tell(it);
        correction_size z = {0};
        TRY(it->inverse->apply(it->inverse->self, it->r, it->z, &z, error));
        if (isnan(z.product) || isinf(z.largest))
            return not_finite(error);
        if (z.largest == 0)
            return IFE_OK;
        if (isinf(tolerance)) { /* r is spoilt, and will be recomputed */
            s->largest = vector_step(it->a->size, 1, it->z, it->z, s->x, it->r);
            it->energy = fabs(z.product);
            return IFE_OK;
        }
        TRY(step_take(it, s, z, error));
        if (s->estimate <= tolerance)
            return IFE_OK;
        if (s->estimate < s->best / 2) {
            s->best = s->estimate;
            s->best_step = s->steps;
        }
        if (pass_is_slow(it, s))
            TRY(inverse_strengthen(it, s, error));
        if (it->steps >= it->most_steps || s->steps - s->best_step >= STALL_STEPS)
            return not_converged(it, error);
    }
}

/* u takes what it can hold of tail + constant p, and the tail keeps the rest (Dekker's fast
 * two-sum, Numer. Math. 18, 1971). */
static void tail_fold(const iteration *it, double constant, double *u) {
    work_queue strips = queue_over(it->a->size, 1);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t i = at.first; i < at.last; i++) {
            const double correction = it->tail[i] + constant * it->p[i];
            const double sum = u[i] + correction;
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
    pass first = {.x = u, .largest = it->largest};
    TRY(pass_run(it, it->inverse->exact ? INFINITY : FIRST_PASS_SLACK * tolerance, &first, error));
    it->largest = first.largest;
    /* Most of the energy so far may have been that of the first guess, beside a stiff side. */
    it->energy = larger(LEAST_ENERGY_SHARE * it->energy, sampled_energy(a, u));

    for (int passes = 1;; passes++) {
        operator_residual(a, load, u, it->r);
        pass later = {.x = it->tail};
        TRY(pass_run(it, tolerance, &later, error));
        tail_fold(it, balancing_constant(it), u);
        if (later.largest <=
            larger(LARGEST_TAIL, LARGEST_TAIL_TOLERANCES * tolerance) * it->largest)
            return IFE_OK;
        if (passes == MOST_PASSES)
            return FAIL(error, IFE_FAILED,
                        "the matrix is too ill-conditioned: round-off leaves a relative error of "
                        "about %.1e; lower the contrast",
                        later.largest / it->largest);
        memset(it->tail, 0, (size_t)a->size * sizeof *it->tail);
    }
}

static ife_status answer_check(iteration *it, const double *load, const double *u,
                               solver_outcome *outcome, ife_error *error) {
    if (isnan(operator_residual(it->a, load, u, it->r)) || !isfinite(it->largest))
        return not_finite(error);
    const double residual = scaled_residual(it->a, it->r);
    outcome->iterations = it->steps;
    outcome->residual = residual == 0 ? 0 : residual / it->largest;
    if (outcome->residual <= larger(it->options->tolerance, LEAST_RESIDUAL))
        return IFE_OK;
    return FAIL(error, IFE_FAILED, "the solve did not converge: its relative residual is %.1e",
                outcome->residual);
}

ife_status iteration_solve(const grid_operator *a, preconditioner *inverse,
                           const solver_options *options, int64_t most_steps, const double *load,
                           double *u, double **tail, solver_outcome *outcome, ife_error *error) {
    *tail = NULL;
    /* One block wastes the least on huge pages, and is cut down to the tail at the end. Each vector
     * starts further into a page than the last, so that they do not compete for the same sets. */
    enum { PAGE = 512, STAGGER = 64 }; /* doubles */
    const int64_t stride = (a->size / PAGE + 1) * PAGE + STAGGER;
    double *vectors = memory_unset(ITERATION_VECTORS * stride, sizeof *vectors);
    if (!vectors)
        return FAIL_MEMORY(error);
    iteration it = {.a = a,
                    .inverse = inverse,
                    .options = options,
                    .most_steps = most_steps,
                    .tail = vectors,
                    .r = vectors + stride,
                    .z = vectors + 2 * stride,
                    .p = vectors + 3 * stride};
    vector_clear(a->size, it.tail); /* the others are first written whole */
    ife_status status = a->free_count > 0 ? passes_run(&it, load, u, error) : IFE_OK;
    if (status == IFE_OK)
        status = answer_check(&it, load, u, outcome, error);
    if (status == IFE_OK) {
        *tail = realloc(vectors, (size_t)stride * sizeof *vectors);
        status = *tail ? IFE_OK : FAIL_MEMORY(error);
    }
    if (status != IFE_OK)
        free(vectors);
    return status;
}
