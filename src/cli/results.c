#include "results.h"

#include "progress.h"
#include "table.h"

#include <math.h>
#include <stdlib.h>

ife_status json_print(ife_status status, char *const *text) {
    if (status == IFE_OK)
        fputs(*text, stdout);
    free(*text);
    return status;
}

static ife_status method_print(const ife_solution *s, ife_error *error) {
    static const char *const phases[] = {"geometry", "assembly", "solve", "errors", "total"};
    table t = {.alignment = "l"};
    table_add(&t, "element\t%s, %s scheme\n", ife_solution_label(s, IFE_LABEL_ELEMENT),
              ife_solution_label(s, IFE_LABEL_SCHEME));
    table_add(&t, "cells\t%.0f x %.0f, %.0f cut, %.0f unresolved\n",
              ife_solution_get(s, IFE_CELLS_X), ife_solution_get(s, IFE_CELLS_Y),
              ife_solution_get(s, IFE_CUT_CELLS), ife_solution_get(s, IFE_UNRESOLVED_CELLS));
    table_add(&t, "unknowns\t%.0f\n", ife_solution_get(s, IFE_UNKNOWNS));
    table_add(&t, "solver\t%s, iterations %.0f, residual %.1e\n",
              ife_solution_label(s, IFE_LABEL_SOLVER), ife_solution_get(s, IFE_ITERATIONS),
              ife_solution_get(s, IFE_RESIDUAL));
    table_add(&t, "seconds\t");
    for (int k = 0; k < COUNT(phases); k++)
        table_add(&t, "%s %.3f, ", phases[k], ife_solution_get(s, IFE_SECONDS_GEOMETRY + k));
    table_add(&t, "threads %.0f\n", ife_solution_get(s, IFE_THREADS));
    return table_print(&t, error);
}

ife_status regions_print(const ife_solution *s, ife_error *error) {
    const bool revolved = !isnan(ife_solution_region_get(s, 0, IFE_REGION_VOLUME));
    table t = {.alignment = "lr"};
    table_add(&t, "\nregion\tarea\tperimeter\tmean u%s\n", revolved ? "\tvolume" : "");
    for (int64_t k = 0; k < ife_solution_region_count(s); k++) {
        table_text(&t, ife_solution_region_name(s, k));
        for (int q = 0; q <= (revolved ? IFE_REGION_VOLUME : IFE_REGION_MEAN); q++)
            table_number(&t, 'g', 10,
                         k == 0 && q == IFE_REGION_PERIMETER ? NAN
                                                             : ife_solution_region_get(s, k, q));
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

ife_status probes_print(const arguments *a, const ife_solution *s, ife_error *error) {
    table t = {.alignment = "lr"};
    if (a->probes.count > 0)
        table_add(&t, "\nprobe\tx\ty\tu\tdu/dx\tdu/dy\n");
    ife_status status = IFE_OK;
    for (int k = 0; status == IFE_OK && k < a->probes.count; k++) {
        double v[5] = {a->probes.x[k], a->probes.y[k]};
        status = ife_solution_evaluate(s, 1, &v[0], &v[1], &v[2], &v[3], &v[4], error);
        table_add(&t, "%d\t", k + 1);
        for (int column = 0; column < COUNT(v); column++)
            table_number(&t, 'g', 10, v[column]);
        table_add(&t, "\n");
    }
    const ife_status printed = table_print(&t, error);
    return status == IFE_OK ? printed : status;
}

static ife_status present(const arguments *a, const ife_solution *s, solution_printer print,
                          ife_error *error) {
    for (int64_t k = 0; k < ife_solution_warning_count(s); k++)
        warning_print(a, "", ife_solution_warning(s, k));
    double u;
    for (int64_t k = 0; k < a->probes.count; k++) /* a stray probe is refused before any output */
        TRY(ife_solution_evaluate(s, 1, a->probes.x + k, a->probes.y + k, &u, NULL, NULL, error));
    /* Files come first, since a closed pipe ends the process; their failure loses no figures. */
    ife_status written = IFE_OK;
    for (int k = 0; written == IFE_OK && k < a->values[OPTION_OUTPUT].count; k++)
        written = ife_solution_write(s, &a->probes, a->values[OPTION_OUTPUT].items[k], error);
    char *text;
    if (given(a, OPTION_JSON)) {
        TRY(json_print(ife_solution_json(s, &a->probes, &text, error), &text));
    } else {
        TRY(method_print(s, error));
        TRY(print(a, s, error));
    }
    return written;
}

ife_status results_of_solve(const arguments *a, ife_problem *problem, solve_function solve,
                            solution_printer print, ife_error *error) {
    progress_line line;
    progress_start(&line, a, problem, "");
    ife_solution *solution;
    ife_status status = solve(problem, &solution, error);
    progress_end(&line, problem);
    if (status == IFE_OK)
        status = present(a, solution, print, error);
    ife_solution_free(solution);
    return status;
}

static ife_status findings_print(const ife_report *report, ife_error *error) {
    static const char *const verdicts[] = {
        [IFE_PASSED] = "passed", [IFE_NOT_PASSED] = "FAILED", [IFE_ADVICE] = "advice"};
    table t = {.alignment = "lrrl"};
    table_add(&t, "check\tvalue\tlimit\tverdict\tnote\n");
    for (int64_t k = 0; k < ife_report_count(report); k++) {
        const ife_finding *f = ife_report_finding(report, k);
        table_text(&t, f->name);
        table_number(&t, 'g', 4, f->value);
        table_number(&t, 'g', 4, f->limit);
        table_text(&t, verdicts[f->verdict]);
        table_text(&t, f->note);
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

ife_status results_of_check(const arguments *a, ife_report *report, ife_error *error) {
    char *text;
    ife_status status = given(a, OPTION_JSON)
                            ? json_print(ife_report_json(report, &text, error), &text)
                            : findings_print(report, error);
    for (int64_t k = 0; status == IFE_OK && k < ife_report_count(report); k++)
        if (ife_report_finding(report, k)->verdict == IFE_NOT_PASSED)
            status =
                FAIL(error, IFE_FAILED, "%s: a check failed: %s",
                     a->operands.items[a->operands.count - 1], ife_report_finding(report, k)->name);
    ife_report_free(report);
    return status;
}
