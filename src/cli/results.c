#include "results.h"

#include "progress.h"
#include "table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

ife_status json_print(ife_status status, char *const *text) {
    if (status == IFE_OK)
        fputs(*text, stdout);
    free(*text);
    return status;
}

static bool has_estimates(const ife_solution *s) {
    return !isnan(ife_solution_get(s, IFE_ACCURACY_ASKED));
}

void estimate_heading(table *t, const ife_solution *s) {
    if (has_estimates(s))
        table_text(t, "+-");
}

void estimate_add(table *t, const ife_solution *s, ife_estimated what, int64_t index) {
    if (has_estimates(s))
        table_number(t, 'e', 1, ife_solution_estimate(s, what, index));
}

int digits_of(const ife_solution *s, int usual) {
    const double needed = 2 - floor(log10(ife_solution_get(s, IFE_ACCURACY_ASKED)));
    return needed > usual ? (int)fmin(needed, 16) : usual;
}

static ife_status method_print(const ife_solution *s, ife_error *error) {
    static const char *const phases[] = {"geometry", "assembly", "solve", "errors", "total"};
    table t = {.alignment = "l"};
    table_add(&t, "element\t%s, %s scheme\n", ife_solution_label(s, IFE_LABEL_ELEMENT),
              ife_solution_label(s, IFE_LABEL_SCHEME));
    table_add(&t, "cells\t%.0f x %.0f, %.0f cut, %.0f unresolved\n",
              ife_solution_get(s, IFE_CELLS_X), ife_solution_get(s, IFE_CELLS_Y),
              ife_solution_get(s, IFE_CUT_CELLS), ife_solution_get(s, IFE_UNRESOLVED_CELLS));
    if (ife_solution_get(s, IFE_LEAVES) > 0)
        table_add(&t, "refined\t%.0f leaves, down to %.0f levels\n",
                  ife_solution_get(s, IFE_LEAVES), ife_solution_get(s, IFE_LEVELS));
    if (has_estimates(s))
        table_add(&t, "accuracy\t%g, %s\n", ife_solution_get(s, IFE_ACCURACY_ASKED),
                  ife_solution_shortfall(s) ? "NOT REACHED" : "reached");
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
    const int digits = digits_of(s, 10);
    table t = {.alignment = "lr"};
    table_add(&t, "\nregion\tarea\tperimeter\tmean u\t");
    estimate_heading(&t, s);
    table_add(&t, revolved ? "volume\n" : "\n");
    for (int64_t k = 0; k < ife_solution_region_count(s); k++) {
        table_text(&t, ife_solution_region_name(s, k));
        table_number(&t, 'g', digits, ife_solution_region_get(s, k, IFE_REGION_AREA));
        table_number(&t, 'g', digits,
                     k ? ife_solution_region_get(s, k, IFE_REGION_PERIMETER) : NAN);
        table_number(&t, 'g', digits, ife_solution_region_get(s, k, IFE_REGION_MEAN));
        estimate_add(&t, s, IFE_ESTIMATED_MEAN, k);
        if (revolved)
            table_number(&t, 'g', digits, ife_solution_region_get(s, k, IFE_REGION_VOLUME));
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

ife_status surfaces_print(const ife_solution *s, ife_error *error) {
    if (ife_solution_surface_count(s) == 0)
        return IFE_OK;
    table t = {.alignment = "lr"};
    table_add(&t, "\nsurface\tlength\tmean u\tleast\tgreatest\t");
    estimate_heading(&t, s);
    table_add(&t, "\n");
    for (int64_t k = 0; k < ife_solution_surface_count(s); k++) {
        table_text(&t, ife_solution_surface_name(s, k));
        for (int q = IFE_SURFACE_LENGTH; q <= IFE_SURFACE_MAX; q++)
            table_number(&t, 'g', digits_of(s, 10), ife_solution_surface_get(s, k, q));
        estimate_add(&t, s, IFE_ESTIMATED_SURFACE, k);
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

ife_status probes_print(const ife_solution *s, ife_error *error) {
    if (!ife_solution_probe(s, 0))
        return IFE_OK;
    table t = {.alignment = "lr"};
    table_add(&t, "\nprobe\tx\ty\tu\t");
    estimate_heading(&t, s);
    table_add(&t, "du/dx\tdu/dy\n");
    const ife_reading *r = NULL;
    for (int k = 0; (r = ife_solution_probe(s, k)); k++) {
        table_add(&t, "%d\t", k + 1);
        table_number(&t, 'g', 10, r->x);
        table_number(&t, 'g', 10, r->y);
        table_number(&t, 'g', digits_of(s, 10), r->u);
        estimate_add(&t, s, IFE_ESTIMATED_PROBE, k);
        table_number(&t, 'g', 10, r->gradient[0]);
        table_number(&t, 'g', 10, r->gradient[1]);
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

static ife_status present(const arguments *a, const ife_solution *s, solution_printer print,
                          ife_error *error) {
    const char *shortfall = ife_solution_shortfall(s); /* it ends the run, as an error */
    for (int64_t k = 0; k < ife_solution_warning_count(s); k++)
        if (!shortfall || strcmp(ife_solution_warning(s, k), shortfall) != 0)
            warning_print(a, "", ife_solution_warning(s, k));
    /* Files come first, since a closed pipe ends the process; their failure loses no figures. */
    ife_status written = IFE_OK;
    for (int k = 0; written == IFE_OK && k < a->values[OPTION_OUTPUT].count; k++)
        written =
            ife_solution_write_view(s, NULL, &a->view, a->values[OPTION_OUTPUT].items[k], error);
    char *text;
    if (given(a, OPTION_JSON)) {
        TRY(json_print(ife_solution_json(s, NULL, &text, error), &text));
    } else {
        TRY(method_print(s, error));
        TRY(print(s, error));
    }
    if (written == IFE_OK && shortfall)
        return FAIL(error, IFE_FAILED, "%s", shortfall);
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
