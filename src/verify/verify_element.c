#include "verify/verify_element.h"

#include "base/status.h"
#include "verify/check.h"
#include "verify/report.h"

#include <math.h>

typedef struct {
    const char *section, *key, *value;
} setting;

/* Linear on each side of a line; `jump` adds given jumps in value and flux. */
static const setting patch[] = {
    {"parameters", "c", "cos(0.4 + 1.9*trial)"},
    {"parameters", "s", "sin(0.4 + 1.9*trial)"},
    {"parameters", "b", "if(trial < 2, 30, 1/30)"},
    {"parameters", "jump", "0"},
    {"background", "exact", "c*x + s*y - 0.13 + 2*(c*y - s*x) + jump*(0.3 + x - y/2)"},
    {"region a", "curve", "line"},
    {"region a", "point", "0.13*c, 0.13*s"},
    {"region a", "normal", "c, s"},
    {"region a", "exact", "(c*x + s*y - 0.13)/b + 2*(c*y - s*x)"},
    {NULL, NULL, NULL}};

static const setting jumps[] = {{"parameters", "jump", "1"},
                                {"region a", "value_jump", "exact"},
                                {"region a", "flux_jump", "exact"},
                                {NULL, NULL, NULL}};

/* A cylinder in a uniform field. */
static const setting dipole[] = {
    {"parameters", "b", "if(trial < 2, 10, 1/10)"},
    {"parameters", "k", "(1 - b)/(1 + b)"},
    {"background", "exact", "(x - 0.03)*(1 + k*0.53^2/((x - 0.03)^2 + (y + 0.02)^2))"},
    {"region a", "curve", "circle"},
    {"region a", "center", "0.03, -0.02"},
    {"region a", "radius", "0.53"},
    {"region a", "exact", "(x - 0.03)*(1 + k)"},
    {NULL, NULL, NULL}};

static const setting common[] = {{"domain", "x", "-1, 1"},           {"domain", "y", "-1, 1"},
                                 {"background", "beta", "1"},        {"region a", "beta", "b"},
                                 {"boundary", "dirichlet", "exact"}, {NULL, NULL, NULL}};

typedef struct {
    const ife_context *context;
    const ife_element *element;
    ife_report *report;
    ife_error *error;
    ife_error failure; /* why the element's last trial broke down, if one did */
} suite;

typedef struct {
    const setting *settings[2];
    int32_t number, nx, ny, threads;
} trial;

static ife_status apply(ife_problem *problem, const setting *settings, ife_error *error) {
    for (; settings && settings->section; settings++)
        TRY(ife_problem_set(problem, settings->section, settings->key, settings->value, error));
    return IFE_OK;
}

static ife_status describe(const suite *v, trial t, ife_problem *problem, ife_error *error) {
    char number[16], cells[32];
    text_format(number, sizeof number, "%d", t.number);
    text_format(cells, sizeof cells, "%dx%d", t.nx, t.ny);
    const setting own[] = {{"parameters", "trial", number},
                           {"domain", "cells", cells},
                           {"method", "element", v->element->head.name},
                           {NULL, NULL, NULL}};
    const setting *const lists[] = {own, t.settings[0], t.settings[1], common};
    for (int32_t k = 0; k < 4; k++)
        TRY(apply(problem, lists[k], error));
    for (const ife_parameter *p = v->element->head.parameters; p && p->name; p++)
        if (p->example)
            TRY(ife_problem_set(problem, "method", p->name, p->example, error));
    ife_problem_set_threads(problem, t.threads);
    return IFE_OK;
}

/* A trial that breaks down is the element's fault: *s is then NULL, and the call succeeds. */
static ife_status run(suite *v, trial t, ife_solution **s) {
    ife_problem *problem = NULL;
    ife_error why = {0};
    *s = NULL;
    TRY(ife_problem_new(v->context, &problem, v->error));
    ife_status status = describe(v, t, problem, &why);
    if (status == IFE_OK)
        status = ife_solve(problem, s, &why);
    ife_problem_free(problem);
    if (status != IFE_OK)
        v->failure = why;
    return status == IFE_NO_MEMORY ? FAIL_MEMORY(v->error) : IFE_OK;
}

static double quantity(const ife_solution *s, ife_quantity which) {
    return s ? s->quantities[which] : NAN;
}

static ife_status conclude(const suite *v, const char *name, double value, double limit) {
    return report_at_most(v->report, name, value, limit, isnan(value) ? v->failure.message : "",
                          v->error);
}

/* On an uncut cell. */
static double unity_miss(const ife_solution *s) {
    basis_values f;
    const double at[2][3] = {{0.9, 0.6, 0.31}, {0.2, 0.57, 0.05}};
    basis_evaluate(&s->ref.shapes[0], s->geo.grid.h, 3, at[0], at[1], &f);
    double worst = 0;
    for (int32_t k = 0; k < 3; k++) {
        double sum = 0;
        for (int32_t row = 0; row < s->ref.part_count; row++)
            sum += f.value[row][k];
        worst = fmax(worst, fabs(sum - 1));
    }
    return worst;
}

/* Sets *degree, or leaves it 0 when the element cannot be used at all. */
static ife_status verify_functions(suite *v, int32_t *degree) {
    worst_case worst[IDENTITY_CHECKS] = {{0}};
    int64_t count = 0;
    for (int32_t number = 1; number <= 2; number++) {
        ife_solution *s = NULL;
        TRY(run(v, (trial){{dipole}, number, 11, 8 + number, 0}, &s));
        if (!s)
            return conclude(v, "unisolvence", NAN, 0);
        *degree = number == 2 ? s->ref.degree : 0;
        worst_note(&worst[CHECK_UNITY], unity_miss(s), 0, 0);
        const ife_status status = check_identities(s, worst, &count, v->error);
        ife_solution_free(s);
        TRY(status);
    }
    TRY(conclude(v, "unisolvence", 0, 0));
    for (int32_t k = 0; k < IDENTITY_CHECKS; k++)
        if (count > 0 || k == CHECK_UNITY)
            TRY(check_report(v->report, identity_names[k], worst[k], 1e-10, v->error));
    return IFE_OK;
}

static ife_status verify_patch(suite *v, const char *name, const setting *extra) {
    worst_case worst = {0};
    for (int32_t number = 0; number < 4; number++) {
        ife_solution *s = NULL;
        TRY(run(v, (trial){{patch, extra}, number, 7, 4 + 2 * number, 0}, &s));
        worst_note(&worst, quantity(s, IFE_ERROR_L2) + quantity(s, IFE_ERROR_H1), 0, 0);
        ife_solution_free(s);
    }
    return conclude(v, name, worst.value, 1e-9);
}

static ife_status measure_errors(suite *v, int32_t cells, double errors[2]) {
    ife_solution *s = NULL;
    TRY(run(v, (trial){{dipole}, 0, cells, cells, 0}, &s));
    errors[0] = quantity(s, IFE_ERROR_L2);
    errors[1] = quantity(s, IFE_ERROR_H1);
    ife_solution_free(s);
    return IFE_OK;
}

/* Over two halvings of the cells; or over one, if two reach round-off, where no rate shows. */
static ife_status verify_rates(suite *v, int32_t degree) {
    static const char *const names[2] = {"L2 rate", "H1 rate"};
    const double round_off = 1e-11;
    const int32_t cells = degree == 1 ? 20 : degree <= 3 ? 10 : 6;
    double coarse[2], fine[2];
    int32_t halvings = 2;
    TRY(measure_errors(v, cells, coarse));
    TRY(measure_errors(v, 4 * cells, fine));
    if (fine[0] < round_off) {
        halvings = 1;
        TRY(measure_errors(v, 2 * cells, fine));
    }
    for (int32_t norm = 0; norm < 2; norm++) {
        const double rate = log2(coarse[norm] / fine[norm]) / halvings;
        const double least = degree + 0.75 - norm;
        TRY(report_add(v->report,
                       (ife_finding){names[norm],
                                     isnan(rate) ? v->failure.message : "at least the limit", rate,
                                     least, rate >= least ? IFE_PASSED : IFE_NOT_PASSED},
                       v->error));
    }
    return IFE_OK;
}

static ife_status verify_threads(suite *v) {
    double norms[2];
    for (int32_t k = 0; k < 2; k++) {
        ife_solution *s = NULL;
        TRY(run(v, (trial){{dipole}, 0, 12, 12, 1 + 2 * k}, &s));
        norms[k] = quantity(s, IFE_ENERGY);
        ife_solution_free(s);
    }
    return conclude(v, "same result on any thread count", fabs(norms[1] / norms[0] - 1), 1e-11);
}

ife_status verify_element(const ife_context *context, const ife_element *element,
                          ife_report *report, ife_error *error) {
    suite v = {context, element, report, .error = error};
    int32_t degree = 0;
    TRY(verify_functions(&v, &degree));
    if (degree == 0)
        return IFE_OK;
    TRY(verify_patch(&v, "patch test", NULL));
    TRY(verify_patch(&v, "patch test with given jumps", jumps));
    TRY(verify_rates(&v, degree));
    return verify_threads(&v);
}
