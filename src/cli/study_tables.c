#include "study_tables.h"

#include "table.h"

#include <math.h>
#include <string.h>

typedef struct {
    const arguments *a;
    const ife_study *study;
    int64_t first, last;
    int grids;
    bool sweep;
} run_range;

static const ife_quantity norms[] = {IFE_ERROR_L2, IFE_ERROR_H1, IFE_INTERPOLATION_L2,
                                     IFE_INTERPOLATION_H1};

/* The value of --vary in a run. It changes more slowly than the grid, and faster than the rest. */
static const char *varied_value(const run_range *r, int64_t run) {
    const word_list *values = &r->a->values[OPTION_VARY];
    return values->items[run / r->grids % values->count];
}

/* The columns that tell the runs apart; their heading when `run` is negative. */
static void key_add(table *t, const run_range *r, int64_t run) {
    static const struct {
        option_id option;
        ife_label label;
    } labels[] = {{OPTION_ELEMENT, IFE_LABEL_ELEMENT},
                  {OPTION_SCHEME, IFE_LABEL_SCHEME},
                  {OPTION_SOLVER, IFE_LABEL_SOLVER}};
    for (int k = 0; r->sweep && k < COUNT(labels); k++)
        if (r->a->values[labels[k].option].count > 1)
            table_text(t, run < 0 ? options[labels[k].option].name
                                  : ife_study_label(r->study, run, labels[k].label));
    if (r->sweep && r->a->values[OPTION_THREADS].count > 1 && run < 0)
        table_text(t, "threads");
    else if (r->sweep && r->a->values[OPTION_THREADS].count > 1)
        table_number(t, 'f', 0, ife_study_get(r->study, run, IFE_THREADS));
    if (r->sweep && r->a->varied)
        table_text(t, run < 0 ? r->a->varied : varied_value(r, run));
    const double nx = ife_study_get(r->study, run, IFE_CELLS_X);
    const double ny = ife_study_get(r->study, run, IFE_CELLS_Y);
    if (run < 0)
        table_text(t, "cells");
    else if (nx == ny)
        table_number(t, 'f', 0, nx);
    else
        table_add(t, "%.0fx%.0f\t", nx, ny);
}

static void title_print(const run_range *r) {
    if (r->first > 0)
        putchar('\n');
    const bool elements = r->sweep && r->a->values[OPTION_ELEMENT].count > 1;
    const bool schemes = r->sweep && r->a->values[OPTION_SCHEME].count > 1;
    fputs(r->a->operands.items[0], stdout);
    if (!elements)
        printf(", %s", ife_study_label(r->study, r->first, IFE_LABEL_ELEMENT));
    if (!schemes)
        printf(", %s scheme", ife_study_label(r->study, r->first, IFE_LABEL_SCHEME));
    if (!r->sweep && r->a->varied)
        printf(", %s = %s", r->a->varied, varied_value(r, r->first));
    putchar('\n');
}

static ife_status errors_print(const run_range *r, ife_error *error) {
    static const char *const names[] = {"solution L2", "solution H1", "interpolation L2",
                                        "interpolation H1"};
    table t = {.alignment = "r"};
    table_add(&t, "\n");
    key_add(&t, r, -1);
    for (int k = 0; k < COUNT(norms); k++)
        table_add(&t, "%s\t%s", names[k], r->sweep ? "" : "rate\t");
    for (int64_t run = r->first; run <= r->last; run++) {
        table_add(&t, "\n");
        key_add(&t, r, run);
        for (int k = 0; k < COUNT(norms); k++) {
            table_number(&t, 'e', 4, ife_study_get(r->study, run, norms[k]));
            if (!r->sweep)
                table_number(&t, 'f', 2, ife_study_rate(r->study, run, norms[k]));
        }
    }
    const bool fit = !r->sweep && r->last - r->first >= 2;
    for (int k = 0; fit && k < COUNT(norms); k++) {
        table_add(&t, "%s\t", k == 0 ? "\nfit\t" : "");
        table_number(&t, 'f', 2, ife_study_fitted_rate(r->study, r->last, norms[k]));
    }
    table_add(&t, "\n");
    return table_print(&t, error);
}

/* Leaves out what is exactly 0 in every run, such as the flux through an insulated side. */
static bool worth_showing(const run_range *r, int64_t index) {
    ife_estimate e;
    for (int64_t run = r->first; run <= r->last; run++)
        if (ife_study_estimate(r->study, run, index, &e) && (index == 0 || e.value != 0))
            return true;
    return false;
}

static ife_status estimates_print(const run_range *r, bool only_probes, ife_error *error) {
    table t = {.alignment = r->sweep ? "lr" : "lrrrrrl"};
    table_add(&t, "\nquantity\t");
    key_add(&t, r, -1);
    table_add(&t, "value%s\n", r->sweep ? "" : "\terror estimate\textrapolated\trate\tnote");
    ife_estimate e;
    for (int64_t index = 0; ife_study_estimate(r->study, r->first, index, &e); index++) {
        const bool probe = strncmp(e.name, "probe", strlen("probe")) == 0;
        if (!probe && (only_probes || !worth_showing(r, index)))
            continue;
        for (int64_t run = r->first; run <= r->last; run++) {
            ife_study_estimate(r->study, run, index, &e);
            table_text(&t, run == r->first ? e.name : "");
            key_add(&t, r, run);
            table_number(&t, 'g', 10, e.value);
            if (!r->sweep) {
                table_number(&t, 'e', 1, e.error);
                table_number(&t, 'g', 10, e.extrapolated);
                table_number(&t, 'f', 2, e.rate);
                table_text(&t, run == r->last || run > r->first ? e.note : "");
            }
            table_add(&t, "\n");
        }
    }
    return table_print(&t, error);
}

static ife_status costs_print(const run_range *r, ife_error *error) {
    const bool solvers = r->sweep && r->a->values[OPTION_SOLVER].count > 1;
    const bool threads = r->sweep && r->a->values[OPTION_THREADS].count > 1;
    table t = {.alignment = "r"};
    table_add(&t, "\n");
    key_add(&t, r, -1);
    table_add(&t, "unknowns\t%siterations\t%sgeometry\tassembly\tsolve\terrors\ttotal (s)\n",
              solvers ? "" : "solver\t", threads ? "" : "threads\t");
    for (int64_t run = r->first; run <= r->last; run++) {
        key_add(&t, r, run);
        table_number(&t, 'f', 0, ife_study_get(r->study, run, IFE_UNKNOWNS));
        if (!solvers)
            table_text(&t, ife_study_label(r->study, run, IFE_LABEL_SOLVER));
        table_number(&t, 'f', 0, ife_study_get(r->study, run, IFE_ITERATIONS));
        if (!threads)
            table_number(&t, 'f', 0, ife_study_get(r->study, run, IFE_THREADS));
        for (int q = IFE_SECONDS_GEOMETRY; q <= IFE_SECONDS_TOTAL; q++)
            table_number(&t, 'f', 3, ife_study_get(r->study, run, q));
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

ife_status study_gains_print(const arguments *a, const ife_study *study, int grids,
                             ife_error *error) {
    const run_range r = {a, study, 0, ife_study_run_count(study) - 1, grids, true};
    table t = {.alignment = "r"};
    table_add(&t, "\n");
    key_add(&t, &r, -1);
    table_add(&t, "geometry\tassembly\tsolve\terrors\ttotal\n");
    for (int64_t run = r.first; run <= r.last; run++) {
        key_add(&t, &r, run);
        for (int q = IFE_SECONDS_GEOMETRY; q <= IFE_SECONDS_TOTAL; q++)
            if (isnan(ife_study_speedup(study, run, q)))
                table_number(&t, 'f', 2, NAN);
            else
                table_add(&t, "%.2f (%3.0f%%)\t", ife_study_speedup(study, run, q),
                          100 * ife_study_efficiency(study, run, q));
        table_add(&t, "\n");
    }
    fputs("\nspeed-up (and efficiency) over the fewest threads", stdout);
    return table_print(&t, error);
}

ife_status study_tables_print(const arguments *a, const ife_study *study, int64_t first, int grids,
                              ife_error *error) {
    const run_range r = {a, study, first, ife_study_run_count(study) - 1, grids, grids == 1};
    const bool exact = !isnan(ife_study_get(study, first, IFE_ERROR_L2));
    title_print(&r);
    if (exact)
        TRY(errors_print(&r, error));
    if (!exact || a->probes.count > 0)
        TRY(estimates_print(&r, exact, error));
    TRY(costs_print(&r, error));
    fflush(stdout);
    return IFE_OK;
}
