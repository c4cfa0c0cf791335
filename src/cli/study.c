/* ife study */
#include "arguments.h"
#include "progress.h"
#include "results.h"
#include "study_tables.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_GRIDS = 4, COARSEST_SIDE = 16, MANY_CELLS = 1 << 20, GRID_TEXT = 48 };

/* Each combination of these is a series. The last changes fastest. */
static const option_id axes[] = {OPTION_ELEMENT, OPTION_SCHEME, OPTION_SOLVER, OPTION_THREADS,
                                 OPTION_VARY};

typedef struct {
    const arguments *a;
    ife_problem *problem;
    int64_t series_count;
    word_list grids; /* a NULL item keeps the file's */
    char *default_grids[DEFAULT_GRIDS], default_texts[DEFAULT_GRIDS][GRID_TEXT];
    ife_study *study;
    char *warned; /* the warnings printed so far, one after another */
    size_t warned_length;
} plan;

static ife_status select_grid(const plan *p, const char *grid, ife_error *error) {
    return grid ? option_apply(p->a, OPTION_CELLS, grid, p->problem, error) : IFE_OK;
}

/* Gives the value of --vary too. */
static ife_status select_series(const plan *p, int64_t series, const char **varied,
                                ife_error *error) {
    *varied = NULL;
    for (int k = COUNT(axes) - 1; k >= 0; k--) {
        const word_list *values = &p->a->values[axes[k]];
        if (values->count == 0)
            continue;
        const char *value = values->items[series % values->count];
        series /= values->count;
        TRY(option_apply(p->a, axes[k], value, p->problem, error));
        if (axes[k] == OPTION_VARY)
            *varied = value;
    }
    return IFE_OK;
}

static void grid_text(char *text, int64_t nx, int64_t ny) {
    snprintf(text, GRID_TEXT, "%" PRId64 "x%" PRId64, nx, ny);
}

/* A coarser grid may miss the lines that `remove` needs. */
static bool can_halve(const plan *p, const int64_t n[2]) {
    char text[GRID_TEXT];
    grid_text(text, n[0] / 2, n[1] / 2);
    return n[0] % 2 == 0 && n[1] % 2 == 0 && n[0] / 2 >= COARSEST_SIDE &&
           n[1] / 2 >= COARSEST_SIDE && select_grid(p, text, NULL) == IFE_OK &&
           ife_problem_validate(p->problem, NULL, NULL) == IFE_OK;
}

/* Doubling grids, among them the file's. */
static ife_status choose_grids(plan *p, ife_error *error) {
    p->grids = (word_list){p->default_grids, 1};
    if (p->a->varied || p->a->values[OPTION_THREADS].count > 1)
        return IFE_OK;
    int64_t n[2];
    TRY(ife_problem_validate(p->problem, n, error));
    for (int k = 0; k < 2 && can_halve(p, n); k++) {
        n[0] /= 2;
        n[1] /= 2;
    }
    p->grids.count = DEFAULT_GRIDS - (64 * (double)n[0] * (double)n[1] > MANY_CELLS);
    for (int k = 0; k < p->grids.count; k++) {
        p->default_grids[k] = p->default_texts[k];
        grid_text(p->default_texts[k], n[0] << k, n[1] << k);
    }
    return IFE_OK;
}

/* So that a slip late in a list is not found after hours. */
static ife_status validate_lists(const plan *p, ife_error *error) {
    const char *varied;
    for (int64_t series = p->series_count - 1; series > 0; series--) {
        TRY(select_series(p, series, &varied, error));
        TRY(ife_problem_validate(p->problem, NULL, error));
    }
    TRY(select_series(p, 0, &varied, error));
    for (int k = 1; k < p->grids.count; k++) {
        TRY(select_grid(p, p->grids.items[k], error));
        TRY(ife_problem_validate(p->problem, NULL, error));
    }
    return IFE_OK;
}

static ife_status warn_once(plan *p, const char *run, const char *warning, ife_error *error) {
    for (size_t at = 0; at < p->warned_length; at += strlen(p->warned + at) + 1)
        if (strcmp(p->warned + at, warning) == 0)
            return IFE_OK;
    const size_t size = strlen(warning) + 1;
    char *larger = realloc(p->warned, p->warned_length + size);
    if (!larger)
        return FAIL(error, IFE_NO_MEMORY, "out of memory");
    p->warned = larger;
    memcpy(larger + p->warned_length, warning, size);
    p->warned_length += size;
    warning_print(p->a, run, warning);
    return IFE_OK;
}

/* Where threads are compared, a short run is repeated and its quickest time kept: the first would
 * pay for cold caches and fresh memory, and flatter the rest. */
static ife_status solve_timed(const plan *p, ife_solution **best, ife_error *error) {
    enum { MOST_REPEATS = 3 };
    const double enough_seconds = 1;
    TRY(ife_solve(p->problem, best, error));
    const int repeats = p->a->values[OPTION_THREADS].count > 1 ? MOST_REPEATS : 1;
    double spent = ife_solution_get(*best, IFE_SECONDS_TOTAL);
    for (int k = 1; k < repeats && spent < enough_seconds; k++) {
        ife_solution *again;
        TRY(ife_solve(p->problem, &again, error));
        const double seconds = ife_solution_get(again, IFE_SECONDS_TOTAL);
        spent += seconds;
        const bool quicker = seconds < ife_solution_get(*best, IFE_SECONDS_TOTAL);
        ife_solution_free(quicker ? *best : again);
        if (quicker)
            *best = again;
    }
    return IFE_OK;
}

static ife_status run_once(plan *p, ife_error *error) {
    char prefix[64];
    snprintf(prefix, sizeof prefix, "run %" PRId64 " of %" PRId64 ": ",
             ife_study_run_count(p->study) + 1, p->series_count * p->grids.count);
    progress_line line;
    progress_start(&line, p->a, p->problem, prefix);
    ife_solution *s;
    ife_status status = solve_timed(p, &s, error);
    progress_end(&line, p->problem);
    if (status == IFE_OK)
        status = ife_study_add(p->study, s, error);
    for (int64_t k = 0; status == IFE_OK && k < ife_solution_warning_count(s); k++) {
        snprintf(prefix, sizeof prefix, "%s, %.0fx%.0f: ", ife_solution_label(s, IFE_LABEL_ELEMENT),
                 ife_solution_get(s, IFE_CELLS_X), ife_solution_get(s, IFE_CELLS_Y));
        status = warn_once(p, prefix, ife_solution_warning(s, k), error);
    }
    ife_solution_free(s);
    return status;
}

static ife_status run_series(plan *p, int64_t series, ife_error *error) {
    const char *varied;
    TRY(select_series(p, series, &varied, error));
    TRY(ife_study_start_series(p->study, p->a->varied, varied, error));
    for (int k = 0; k < p->grids.count; k++) {
        TRY(select_grid(p, p->grids.items[k], error));
        TRY(run_once(p, error));
    }
    return IFE_OK;
}

static ife_status run_all(plan *p, ife_error *error) {
    const bool tables = !given(p->a, OPTION_JSON), sweep = p->grids.count == 1;
    ife_status status = IFE_OK;
    int64_t printed = 0; /* runs */
    for (int64_t series = 0; status == IFE_OK && series < p->series_count; series++) {
        status = run_series(p, series, error);
        /* The runs before a failure are worth seeing. */
        const bool due = !sweep || series == p->series_count - 1 || status != IFE_OK;
        if (tables && due && ife_study_run_count(p->study) > printed) {
            TRY(study_tables_print(p->a, p->study, printed, p->grids.count, error));
            printed = ife_study_run_count(p->study);
        }
    }
    TRY(status);
    if (tables && p->a->values[OPTION_THREADS].count > 1)
        TRY(study_gains_print(p->a, p->study, p->grids.count, error));
    for (int k = 0; status == IFE_OK && k < p->a->values[OPTION_OUTPUT].count; k++)
        status = ife_study_write(p->study, p->a->values[OPTION_OUTPUT].items[k], error);
    char *text;
    if (!tables)
        TRY(json_print(ife_study_json(p->study, &text, error), &text));
    return status;
}

static ife_status run(const arguments *a, ife_problem *problem, ife_error *error) {
    plan p = {.a = a, .problem = problem, .series_count = 1, .grids = a->values[OPTION_CELLS]};
    for (int k = 0; k < COUNT(axes); k++)
        p.series_count *= given(a, axes[k]) ? a->values[axes[k]].count : 1;
    if (p.grids.count == 0)
        TRY(choose_grids(&p, error));
    TRY(validate_lists(&p, error));
    TRY(ife_study_new(NULL, &p.study, error));
    const ife_status status = run_all(&p, error);
    ife_study_free(p.study);
    free(p.warned);
    return status;
}

const command study_command = {
    .name = "study",
    .operands = "FILE",
    .summary = "Errors, rates and times over grids, methods or a parameter.",
    .details =
        "Every combination of the lists is run. Without --cells, the grids double around the\n"
        "file's; with --vary or a list of threads, the file's grid is used alone. Without "
        "`exact`,\n"
        "the energy, fluxes, means and probes are extrapolated, with error estimates.\n"
        "A list of threads adds each phase's speed-up and efficiency; on one grid, a plot shows\n"
        "those.\n"
        "Outputs: .png, .svg, .pdf, .csv, .json.\n"
        "Example: ife study circle.ini --element q1,q2 --cells 20,40,80 --output errors.pdf\n",
    .options = PROBLEM_OPTIONS | BIT(OPTION_VARY) | BIT(OPTION_PROBE) | BIT(OPTION_OUTPUT),
    .lists = BIT(OPTION_CELLS) | BIT(OPTION_ELEMENT) | BIT(OPTION_SCHEME) | BIT(OPTION_SOLVER) |
             BIT(OPTION_THREADS) | BIT(OPTION_VARY),
    .run_problem = run,
};
