#include "support.h"

#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

const char *const elements[WITH_HIGHEST_ELEMENTS] = {
    "q1", "p1", "cr", "rq1", "cr-mean", "rq1-mean", "q1-robust", "q2", "q3", "q4", "q5", "q6"};

static ife_context *context;
static ife_problem *current;
static ife_solution *solution;
static ife_error error;
static char described[8192];
static uint64_t state = 0x9E3779B97F4A7C15;

void support_start(void) {
    cr_assert_eq(ife_context_new(&context, &error), IFE_OK, "%s", error.message);
}

static void forget(void) {
    ife_solution_free(solution);
    ife_problem_free(current);
    solution = NULL;
    current = NULL;
}

void support_stop(void) {
    forget();
    ife_context_free(context);
}

ife_context *support_context(void) {
    return context;
}

int32_t trials(int32_t quick, int32_t thorough) {
    return getenv("IFE_THOROUGH") ? thorough : quick;
}

double uniform(double low, double high) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(state >> 11) * 0x1p-53;
}

int32_t pick(int32_t count) {
    return (int32_t)uniform(0, count);
}

void expect_within(double value, double low, double high, const char *what, int line) {
    if (!(value >= low && value <= high))
        cr_expect_fail("line %d: %s is %.12g, outside [%.12g, %.12g], for %s", line, what, value,
                       low, high, described);
}

static void load(const char *source) {
    char path[1024];
    int file = -1;
    if (strchr(source, '\n')) {
        file = memfd_create("problem", 0);
        cr_assert(file >= 0 && write(file, source, strlen(source)) > 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    } else {
        snprintf(path, sizeof path, "%s/experiments/cases/%s.ini", getenv("IFE_SOURCE_ROOT"),
                 source);
    }
    cr_assert_eq(ife_problem_load(context, path, &current, &error), IFE_OK, "%s", error.message);
    if (file >= 0)
        close(file);
}

static ife_status set_option(char *name, const char *value) {
    char *dot = strchr(name, '.'), section[64];
    if (dot) {
        snprintf(section, sizeof section, "region %.*s", (int)(dot - name), name);
        return ife_problem_set(current, section, dot + 1, value, &error);
    }
    if (strcmp(name, "threads") == 0) {
        ife_problem_set_threads(current, (int32_t)strtol(value, NULL, 10));
        return IFE_OK;
    }
    if (strcmp(name, "cells") == 0)
        return ife_problem_set(current, "domain", name, value, &error);
    if (strlen(name) > 5 && strstr("element scheme solver penalty accuracy", name))
        return ife_problem_set(current, "method", name, value, &error);
    return ife_problem_set_parameter(current, name, value, &error);
}

const ife_problem *problem_with(const char *source, const char *options, ...) {
    char words[1024], *rest = NULL;
    va_list arguments;
    va_start(arguments, options);
    text_vformat(words, sizeof words, options, arguments);
    va_end(arguments);
    snprintf(described, sizeof described, "%s of %s", words, source);
    forget();
    load(source);
    /* These problems are too small to share out, and tests run side by side. */
    ife_problem_set_threads(current, 1);
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        char *value = word + strcspn(word, "=");
        *value++ = '\0';
        cr_assert_eq(set_option(word, value), IFE_OK, "%s", error.message);
    }
    return current;
}

const char *source_from(const char *format, ...) {
    static char text[4096];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    return text;
}

void solve_problem(const ife_problem *problem, bool homogenize) {
    const ife_status status = (homogenize ? ife_homogenize : ife_solve)(problem, &solution, &error);
    cr_assert_eq(status, IFE_OK, "%s, for %s", error.message, described);
}

void measure_conductance(const ife_problem *problem) {
    const ife_status status = ife_conductance(problem, &solution, &error);
    cr_assert_eq(status, IFE_OK, "%s, for %s", error.message, described);
}

void expect_refusal(const ife_problem *problem, const char *part) {
    expect_refusal_by(ife_solve, problem, part);
}

void expect_refusal_by(solving_call call, const ife_problem *problem, const char *part) {
    cr_assert_eq(call(problem, &solution, &error), IFE_BAD_INPUT, "%s", described);
    cr_expect(strstr(error.message, part), "'%s' lacks '%s'", error.message, part);
}

const ife_solution *latest(void) {
    return solution;
}

double got(ife_quantity quantity) {
    return ife_solution_get(solution, quantity);
}

double area(int64_t region) {
    return ife_solution_region_get(solution, region, IFE_REGION_AREA);
}

double surface(int64_t index, ife_surface_quantity quantity) {
    return ife_solution_surface_get(solution, index, quantity);
}

double total_error(void) {
    return got(IFE_ERROR_L2) + got(IFE_ERROR_H1);
}

double value_at(double x, double y) {
    double u = NAN;
    cr_assert_eq(ife_solution_evaluate(solution, 1, &x, &y, &u, NULL, NULL, &error), IFE_OK);
    return u;
}

double imbalance(void) {
    double sum = -got(IFE_SOURCE), largest = fabs(sum);
    for (int32_t side = IFE_FLUX_LEFT; side <= IFE_FLUX_REMOVED; side++) {
        const double flux = got((ife_quantity)side);
        if (side == IFE_FLUX_REMOVED && isnan(flux))
            break;
        sum += flux;
        largest = fmax(largest, fabs(flux));
    }
    for (int64_t k = 0; k < ife_solution_surface_count(solution); k++) {
        sum += surface(k, IFE_SURFACE_FLUX);
        largest = fmax(largest, fabs(surface(k, IFE_SURFACE_FLUX)));
    }
    return fabs(sum) / fmax(largest, 1e-3);
}

bool warned_of(const char *part) {
    for (int64_t k = 0; k < ife_solution_warning_count(solution); k++)
        if (strstr(ife_solution_warning(solution, k), part))
            return true;
    return false;
}

rates rates_from(const char *source, int32_t coarsest, const char *options, ...) {
    char words[512];
    va_list arguments;
    va_start(arguments, options);
    text_vformat(words, sizeof words, options, arguments);
    va_end(arguments);
    /* The least-squares slope through three evenly spaced points does not involve the middle one.
     */
    rates r = {0, 0};
    for (int32_t level = 0; level <= 2; level += 2) {
        SOLVE(source, "%s cells=%d", words, coarsest << level);
        r.l2 += (1 - level) * log2(got(IFE_ERROR_L2)) / 2;
        r.h1 += (1 - level) * log2(got(IFE_ERROR_H1)) / 2;
        EXPECT_BELOW(imbalance(), 1e-9);
        EXPECT_BELOW(warned_of("`exact`"), 0);
    }
    return r;
}

void expect_optimal(rates r, int line) {
    const double p = got(IFE_DEGREE);
    expect_within(r.l2, p + 0.8, p + 1.6, "the L2 rate", line);
    expect_within(r.h1, p == 1 ? 0.9 : p - 0.2, p + 0.6, "the H1 rate", line);
}

const ife_finding *finding_named(const ife_report *report, const char *name) {
    for (int64_t k = 0; k < ife_report_count(report); k++)
        if (strcmp(ife_report_finding(report, k)->name, name) == 0)
            return ife_report_finding(report, k);
    cr_assert_fail("there is no finding '%s'", name);
    abort();
}
