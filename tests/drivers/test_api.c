/* The public API, as a program uses it. */
#include <ife/ife.h>

#include "failing_allocator.h"

#include <criterion/criterion.h>
#include <dirent.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define OK(call) cr_assert_eq((call), IFE_OK, "%s", error.message)

static const char *const files[] = {"u.vtu", "u.csv", "u.npy", "u.mtx", "u.json", "u.svg"};
enum { FILE_COUNT = sizeof files / sizeof *files, THREADS = 4 };

static const double probe_x = 0.25, probe_y = 0.05;
static const ife_probes probe = {1, &probe_x, &probe_y};
static ife_context *context;
static ife_error error;
static char folder[] = "/tmp/ife-api-XXXXXX";

static void start(void) {
    OK(ife_context_new(&context, &error));
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static void finish(void) {
    ife_context_free(context);
    DIR *listing = opendir(folder);
    for (const struct dirent *e; listing && (e = readdir(listing));)
        unlinkat(dirfd(listing), e->d_name, 0);
    if (listing)
        closedir(listing);
    rmdir(folder);
}

TestSuite(api, .init = start, .fini = finish, .timeout = 100);

static void constant(void *user, int64_t n, const double *x, const double *y, double *value,
                     double *dx, double *dy) {
    (void)x, (void)y;
    for (int64_t k = 0; k < n; k++) {
        value[k] = *(const double *)user;
        if (dx)
            dx[k] = dy[k] = 0;
    }
}

/* Two slabs in series: the flux density is 1 / (0.375 / beta + 0.625 / 2.5). The domain is
 * thin, which keeps its pictures small. */
static ife_status solve_slabs(double beta, const char *cells, ife_solution **solution) {
    static const char *const keys[][3] = {
        {"domain", "x", "0, 1.0"},
        {"domain", "y", "0, 0.0625"},
        {"background", "beta", "2.5"},
        {"region slab", "curve", "line"},
        {"region slab", "point", "0.375, 0"},
        {"region slab", "normal", "1, 0"},
        {"boundary left", "dirichlet", "0"},
        {"boundary right", "dirichlet", "1"},
    };
    static _Thread_local double value;
    value = beta;
    ife_problem *problem;
    ife_status status = ife_problem_new(context, &problem, NULL);
    for (size_t k = 0; !status && k < sizeof keys / sizeof *keys; k++)
        status = ife_problem_set(problem, keys[k][0], keys[k][1], keys[k][2], NULL);
    if (!status)
        status = ife_problem_set(problem, "domain", "cells", cells, NULL);
    if (!status)
        status = ife_problem_set_field(problem, "region slab", "beta", constant, &value, NULL);
    *solution = NULL;
    if (!status)
        status = ife_solve(problem, solution, NULL);
    ife_problem_free(problem);
    return status;
}

typedef struct {
    double beta, flux;
    int failures;
} job;

static void *work(void *argument) {
    job *j = argument;
    for (int round = 0; round < 3; round++) {
        ife_solution *s;
        j->failures += solve_slabs(j->beta, "21", &s) != IFE_OK;
        if (!s)
            break;
        j->flux = 16 * ife_solution_get(s, IFE_FLUX_LEFT);
        /* All write to the same names: whichever comes last, each file is whole. */
        for (int k = 0; round == 0 && k < FILE_COUNT; k++)
            j->failures += ife_solution_write(s, &probe, files[k], NULL) != IFE_OK;
        ife_solution_free(s);
    }
    return NULL;
}

Test(api, threads_solve_and_write_side_by_side) {
    pthread_t threads[THREADS];
    job jobs[THREADS];
    for (int k = 0; k < THREADS; k++) {
        jobs[k] = (job){.beta = pow(10, k)};
        cr_assert_eq(pthread_create(&threads[k], NULL, work, &jobs[k]), 0);
    }
    for (int k = 0; k < THREADS; k++) {
        pthread_join(threads[k], NULL);
        cr_expect_eq(jobs[k].failures, 0);
        cr_expect_float_eq(jobs[k].flux, 1 / (0.375 / jobs[k].beta + 0.25), 1e-8);
    }
}

static uint64_t checksum(const char *path) {
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file);
    uint64_t sum = 0;
    for (int c; (c = fgetc(file)) != EOF;)
        sum = sum * 1000003 + (uint64_t)c;
    fclose(file);
    return sum;
}

/* Few machines have it installed, so it is compiled into the build folder. */
static void make_comma_locale(void) {
    const char *build = getenv("IFE_BUILD_ROOT");
    cr_assert(build && setenv("LOCPATH", build, 1) == 0);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/de_DE", build);
    const char *const words[] = {"localedef", "-i", "de_DE", "-f", "ISO-8859-1", path, NULL};
    pid_t child;
    int status;
    cr_assert_eq(posix_spawnp(&child, words[0], NULL, NULL, (char *const *)words, environ), 0);
    cr_assert(waitpid(child, &status, 0) == child && status == 0, "is `locales` installed?");
}

Test(api, a_decimal_comma_changes_no_output) {
    make_comma_locale();
    cr_assert_not_null(setlocale(LC_ALL, "de_DE"));
    ife_solution *s;
    OK(solve_slabs(0.5, "5", &s));
    cr_expect_float_eq(ife_solution_get(s, IFE_FLUX_LEFT), 0.0625, 1e-10);
    ife_study *study;
    OK(ife_study_new(&probe, &study, &error));
    OK(ife_study_start_series(study, "beta", "0.5", &error));
    OK(ife_study_add(study, s, &error));
    char *text;
    OK(ife_study_json(study, &text, &error));
    cr_expect(strstr(text, "\"beta\": 0.5\n") && strstr(text, "\"x\": 0.25,"), "%s", text);
    free(text);
    for (int k = 0; k < FILE_COUNT; k++) {
        if (strstr(files[k], ".svg")) /* cairo numbers its surfaces through the process */
            continue;
        setlocale(LC_ALL, "de_DE");
        OK(ife_solution_write(s, &probe, files[k], &error));
        cr_expect_str_eq(localeconv()->decimal_point, ",");
        const uint64_t with_comma = checksum(files[k]);
        setlocale(LC_ALL, "C");
        OK(ife_solution_write(s, &probe, files[k], &error));
        cr_expect_eq(checksum(files[k]), with_comma, "%s", files[k]);
    }
    ife_study_free(study);
    ife_solution_free(s);
}

Test(api, a_study_outlives_its_solutions) {
    static const char *const grids[] = {"20", "5", "10"};
    ife_study *study;
    OK(ife_study_new(&probe, &study, &error));
    cr_expect_eq(ife_study_write(study, "s.csv", NULL), IFE_BAD_INPUT);
    for (int k = 0; k < 3; k++) {
        ife_solution *s;
        OK(solve_slabs(0.5, grids[k], &s));
        OK(ife_study_add(study, s, &error));
        ife_solution_free(s);
    }
    cr_expect_float_eq(ife_study_rate(study, 2, IFE_CELLS_X), -1, 1e-12);
    cr_expect_float_eq(ife_study_fitted_rate(study, 2, IFE_CELLS_Y), -1, 1e-12);
    cr_expect(isnan(ife_study_rate(study, 0, IFE_CELLS_X)));
    cr_expect(isnan(ife_study_get(study, 3, IFE_ENERGY)) && !ife_study_label(study, -1, 0));
    ife_estimate e;
    cr_assert(ife_study_estimate(study, 0, 7, &e)); /* the finest grid came first */
    cr_expect_str_eq(e.name, "probe 1");
    cr_expect_float_eq(e.extrapolated, 0.5, 1e-10);
    cr_expect_not(ife_study_estimate(study, 0, 8, &e));
    ife_study_free(study);
}

static ife_status write_study(const ife_solution *s, const char *path) {
    ife_study *study;
    ife_status status = ife_study_new(&probe, &study, &error);
    if (!status)
        status = ife_study_start_series(study, "beta", "0.5", &error);
    if (!status)
        status = ife_study_add(study, s, &error);
    if (!status)
        status = ife_study_write(study, path, &error);
    ife_study_free(study);
    return status;
}

Test(api, each_failed_allocation_is_reported_and_leaves_no_file) {
    static const char *const studies[] = {"s.json", "s.csv", "s.svg"};
    ife_solution *s;
    OK(solve_slabs(0.5, "3", &s));
    for (int k = 0; k < FILE_COUNT + 3; k++) {
        const char *path = k < FILE_COUNT ? files[k] : studies[k - FILE_COUNT];
        ife_status status = IFE_NO_MEMORY;
        /* In growing strides, since a picture allocates alike for each of its many rows. */
        for (int64_t n = 1; status != IFE_OK; n += 1 + n / 8 * (n > 100 || k == FILE_COUNT - 1)) {
            allocator_fail_at(n);
            status =
                k < FILE_COUNT ? ife_solution_write(s, &probe, path, &error) : write_study(s, path);
            const bool failed = allocator_has_failed();
            allocator_fail_at(0);
            cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK, "%s at %d", path, (int)n);
            cr_assert_eq(access(path, F_OK) != 0, failed, "%s at %d", path, (int)n);
        }
    }
    ife_solution_free(s);
}
