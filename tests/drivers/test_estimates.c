/* Estimates against true errors, over seeded problems. With IFE_THOROUGH there are a thousand. */
#include "known_problems.h"

#include <stdlib.h>

CORE_SUITE(estimates);

enum { MOST_PROBLEMS = 1000 };

typedef struct {
    double value, estimate;
} result;

static result solve_to(const known_problem *p, const char *source, int32_t cells, double accuracy) {
    solve_problem(
        problem_with(source, "cells=%dx%d accuracy=%g", p->aspect * cells, cells, accuracy),
        p->periodic);
    cr_expect_null(ife_solution_shortfall(latest()), "%s\n%s", ife_solution_shortfall(latest()),
                   source);
    const ife_estimated what = p->periodic                 ? IFE_ESTIMATED_TENSOR
                               : p->quantity == IFE_ENERGY ? IFE_ESTIMATED_ENERGY
                                                           : IFE_ESTIMATED_FLUX;
    const int64_t index = what == IFE_ESTIMATED_FLUX ? p->quantity - IFE_FLUX_LEFT : 0;
    return (result){got(p->quantity), ife_solution_estimate(latest(), what, index)};
}

static result product(result a, result b) {
    return (result){a.value * b.value, a.estimate * b.value + a.value * b.estimate};
}

static int ascending(const void *left, const void *right) {
    const double *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

Test(estimates, accuracy_bounds_the_true_error, .timeout = 7200) {
    static double overstated[MOST_PROBLEMS];
    const int32_t count = trials(KNOWN_FAMILIES, MOST_PROBLEMS), finest = trials(-5, -8);
    int32_t understated = 0;
    double worst = 0;
    for (int32_t k = 0; k < count; k++) {
        known_problem p;
        known_problem_draw(k % KNOWN_FAMILIES, &p);
        const double accuracy = decades(finest, -2);
        const int32_t cells = 3 + pick(14);
        result r = solve_to(&p, p.source, cells, accuracy);
        if (*p.dual)
            r = product(r, solve_to(&p, p.dual, cells, accuracy));
        const double error = fabs(r.value - p.value), sure = error - p.doubt * fabs(p.value);
        cr_expect_leq(sure, 3 * r.estimate, "%g on %d cells of\n%s", accuracy, cells, p.source);
        understated += sure > r.estimate;
        worst = fmax(worst, sure / r.estimate);
        overstated[k] = r.estimate / error;
    }
    qsort(overstated, (size_t)count, sizeof *overstated, ascending);
    cr_log_info("%d of %d understated, at worst %.2f times; the median overstates %.1f times",
                understated, count, worst, overstated[count / 2]);
    cr_expect_leq(100 * understated, count);
    EXPECT_BELOW(overstated[count / 2], 20);
}

/* The energy's, or the right side's flux's; the estimate is NaN if the study gives none. */
static result study_of(const known_problem *p, const char *source, int32_t cells,
                       const char *element) {
    enum { GRIDS = 3 };
    ife_study *study;
    ife_error error;
    ife_estimate e;
    cr_assert_eq(ife_study_new(NULL, &study, &error), IFE_OK);
    for (int32_t k = 0; k < GRIDS; k++) {
        solve_problem(problem_with(source, "cells=%dx%d element=%s", p->aspect * cells << k,
                                   cells << k, element),
                      p->periodic);
        cr_assert_eq(ife_study_add(study, latest(), &error), IFE_OK);
    }
    cr_assert(ife_study_estimate(study, GRIDS - 1, p->quantity == IFE_FLUX_RIGHT ? 2 : 0, &e));
    ife_study_free(study);
    return (result){e.value, e.error};
}

Test(estimates, a_study_rarely_understates, .timeout = 7200) {
    const int32_t count = trials(3 * KNOWN_FAMILIES, MOST_PROBLEMS);
    int32_t understated = 0, given = 0;
    for (int32_t k = 0; k < count; k++) {
        known_problem p;
        known_problem_draw(k % KNOWN_FAMILIES, &p);
        const int32_t cells = (p.aspect > 2 ? 3 : 6) + pick(p.aspect > 2 ? 4 : 12);
        const char *element = pick(2) ? "q1" : "q2";
        result r = study_of(&p, p.source, cells, element);
        if (*p.dual)
            r = product(r, study_of(&p, p.dual, cells, element));
        given += !isnan(r.estimate);
        understated += fabs(r.value - p.value) > r.estimate;
    }
    cr_log_info("%d of %d understated; %d had an estimate", understated, count, given);
    cr_expect_leq(50 * understated, count);
    cr_expect_geq(4 * given, count);
}
