/* What a study plots. Across: the grid, or the parameter when each series is a single run.
 * Up: the errors; without `exact`, the changes between grids, or the values along a sweep.
 * Runs on one grid that differ in their threads give speed-up and efficiency instead. */
#include "base/status.h"
#include "base/text.h"
#include "drivers/study.h"
#include "io/output/escape.h"
#include "io/output/plot.h"

#include <math.h>
#include <string.h>

enum { MOST_QUANTITIES = 7 };

typedef struct {
    const ife_study *study;
    bool sweep, by_threads;
    plot plot;
    int64_t line_capacity, style_capacity;
    arena pool;
} builder;

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_method(const summary *a, const summary *b) {
    return same_text(a->labels[IFE_LABEL_ELEMENT], b->labels[IFE_LABEL_ELEMENT]) &&
           same_text(a->labels[IFE_LABEL_SCHEME], b->labels[IFE_LABEL_SCHEME]) &&
           a->values[IFE_THREADS] == b->values[IFE_THREADS];
}

/* One past the last run that is drawn on one line with `first`. */
static int64_t group_end(const builder *b, int64_t first) {
    const study_run *runs = b->study->runs;
    if (!b->sweep)
        return study_series_end(b->study, first);
    int64_t end = first + 1;
    while (end < b->study->run_count && same_method(&runs[first].figures, &runs[end].figures) &&
           runs[end].series.number != runs[first].series.number)
        end++;
    return end;
}

static void append(char label[LABEL_SIZE], const char *before, const char *text) {
    const size_t length = strlen(label);
    text_format(label + length, LABEL_SIZE - length, "%s%s", length ? before : "", text);
}

/* Appends whatever tells this group from the others. */
static void describe_group(const builder *b, int64_t first, char label[LABEL_SIZE]) {
    const study_run *runs = b->study->runs, *run = &runs[first];
    bool differs[LABEL_COUNT] = {!*label}, threads_differ = false;
    for (int64_t other = 0; other < b->study->run_count; other = group_end(b, other)) {
        for (int k = 0; k < LABEL_COUNT; k++)
            differs[k] |= !same_text(run->figures.labels[k], runs[other].figures.labels[k]);
        threads_differ |=
            run->figures.values[IFE_THREADS] != runs[other].figures.values[IFE_THREADS];
    }
    for (int k = 0; k < LABEL_COUNT; k++)
        if (differs[k])
            append(label, ", ", run->figures.labels[k]);
    char threads[32];
    text_format(threads, sizeof threads, "threads = %.0f", run->figures.values[IFE_THREADS]);
    if (threads_differ && !b->by_threads)
        append(label, ", ", threads);
    if (!b->sweep && run->series.parameter) {
        append(label, ", ", run->series.parameter);
        append(label, " = ", run->series.value);
    }
}

static bool add_style(builder *b, int64_t first, const char *quantity) {
    plot *p = &b->plot;
    if (!ARRAY_RESERVE(p->styles, b->style_capacity, p->style_count + 1))
        return false;
    char *label = p->styles[p->style_count++];
    text_format(label, LABEL_SIZE, "%s", quantity);
    describe_group(b, first, label);
    text_make_printable(label);
    return true;
}

/* A line in the newest style, over runs [first, end). Returns its y, to be filled in; or NULL. */
static double *add_line(builder *b, int64_t first, int64_t end, plot_line line) {
    plot *p = &b->plot;
    line.count = end - first;
    double *x = ARENA_NEW(&b->pool, double, 2 * line.count);
    if (!x || !ARRAY_RESERVE(p->lines, b->line_capacity, p->line_count + 1))
        return NULL;
    for (int64_t k = 0; k < line.count; k++) {
        const study_run *run = &b->study->runs[first + k];
        x[k] = b->sweep ? run->series.number : run->figures.values[IFE_CELLS_X];
    }
    line.style = p->style_count - 1;
    line.slope = b->sweep ? 0 : line.slope;
    line.x = x;
    line.y = x + line.count;
    p->lines[p->line_count++] = line;
    return x + line.count;
}

static bool add_errors(builder *b, int64_t first, int64_t end) {
    static const ife_quantity norms[] = {IFE_INTERPOLATION_L2, IFE_INTERPOLATION_H1, IFE_ERROR_L2,
                                         IFE_ERROR_H1};
    const double degree = ife_study_get(b->study, first, IFE_DEGREE);
    if (!add_style(b, first, ""))
        return false;
    for (int n = 0; n < 4; n++) {
        const plot_line line = {.panel = n % 2, .dashed = n < 2, .slope = degree + 1 - n % 2};
        double *y = add_line(b, first, end, line);
        if (!y)
            return false;
        for (int64_t run = first; run < end; run++)
            y[run - first] = ife_study_get(b->study, run, norms[n]);
    }
    return true;
}

/* Along a sweep, the value; over grids, its relative change. NaN for round-off. */
static double plotted_value(const builder *b, const tracked_quantity *q, int64_t first,
                            int64_t run) {
    const summary *s = &b->study->runs[run].figures;
    const double value = tracked_value(q, s);
    if (b->sweep)
        return value;
    const double before = run > first ? tracked_value(q, &b->study->runs[run - 1].figures) : NAN;
    const double change = fabs(value - before) / tracked_scale(q, s);
    return change > 1e-12 || (q->kind == TRACKED_ENERGY && change > 0) ? change : NAN;
}

static bool add_quantities(builder *b, int64_t first, int64_t end) {
    const ife_study *study = b->study;
    const double slope = 2 * ife_study_get(study, first, IFE_DEGREE);
    /* The energy, then the probes, since they were asked for, then what there is room for. */
    const int64_t others = study->tracked_count - 1, probes = study->runs[0].figures.probe_count;
    for (int64_t n = 0, added = 0; n <= others && added < MOST_QUANTITIES; n++) {
        const tracked_quantity *q = &study->tracked[n ? 1 + (n - 1 + others - probes) % others : 0];
        bool seen = n == 0;
        for (int64_t run = first; run < end; run++)
            seen |= fabs(plotted_value(b, q, first, run)) > 0;
        if (!seen)
            continue;
        const bool is_u = q->kind == TRACKED_MEAN || q->kind == TRACKED_PROBE;
        const plot_line line = {.panel = is_u, .slope = q->kind == TRACKED_PROBE ? 0 : slope};
        const int64_t start = first + (!b->sweep && end > first + 1);
        double *y = add_style(b, first, q->name) ? add_line(b, start, end, line) : NULL;
        if (!y)
            return false;
        for (int64_t run = start; run < end; run++)
            y[run - start] = plotted_value(b, q, first, run);
        b->plot.panel_count = is_u ? 2 : b->plot.panel_count;
        added++;
    }
    return true;
}

static bool compares_threads(const ife_study *study) {
    for (int64_t k = 0; k < study->run_count; k++) {
        const study_series *series = &study->runs[k].series;
        if (study_baseline(study, k) == NO_BASELINE ||
            ife_study_get(study, k, IFE_CELLS_X) != ife_study_get(study, 0, IFE_CELLS_X) ||
            !same_text(series->value, study->runs[0].series.value))
            return false;
    }
    return true;
}

/* In both panels and the newest style, over the runs that have this baseline. */
static bool add_gains(builder *b, int64_t baseline, ife_quantity seconds, bool ideal) {
    const ife_study *study = b->study;
    plot *p = &b->plot;
    double *threads = ARENA_NEW(&b->pool, double, 3 * study->run_count);
    if (!threads || !ARRAY_RESERVE(p->lines, b->line_capacity, p->line_count + 2))
        return false;
    double *speedup = threads + study->run_count, *efficiency = speedup + study->run_count;
    int64_t count = 0;
    for (int64_t run = 0; run < study->run_count; run++) {
        if (study_baseline(study, run) != baseline)
            continue;
        threads[count] = ife_study_get(study, run, IFE_THREADS);
        speedup[count] = ideal ? threads[count] / ife_study_get(study, baseline, IFE_THREADS)
                               : ife_study_speedup(study, run, seconds);
        efficiency[count] = ideal ? 1 : ife_study_efficiency(study, run, seconds);
        count++;
    }
    for (int panel = 0; panel < 2; panel++)
        p->lines[p->line_count++] = (plot_line){.panel = panel,
                                                .style = p->style_count - 1,
                                                .dashed = ideal,
                                                .count = count,
                                                .x = threads,
                                                .y = panel ? efficiency : speedup};
    return true;
}

/* Every phase of one method, or the solve and the total of several. */
static bool add_phases(builder *b) {
    static const char *const names[] = {"geometry", "assembly", "solve", "errors", "total"};
    const ife_study *study = b->study;
    b->plot = (plot){.panel_count = 2,
                     .x_title = "threads",
                     .y_titles = {"speed-up", "efficiency"},
                     .x_counts_cells = true,
                     .dashed_label = "ideal"};
    b->by_threads = true;
    const int64_t first = study_baseline(study, 0);
    bool several = false;
    for (int64_t run = 0; run < study->run_count; run++)
        several = several || study_baseline(study, run) != first;
    for (int64_t run = 0; run < study->run_count; run++)
        for (ife_quantity q = IFE_SECONDS_GEOMETRY; q <= IFE_SECONDS_TOTAL; q++) {
            const bool shown = !several || q == IFE_SECONDS_SOLVE || q == IFE_SECONDS_TOTAL;
            if (shown && study_baseline(study, run) == run &&
                !(add_style(b, run, names[q - IFE_SECONDS_GEOMETRY]) &&
                  add_gains(b, run, q, false)))
                return false;
        }
    return add_gains(b, first, IFE_SECONDS_TOTAL, true);
}

static plot empty_plot(const builder *b, bool exact) {
    const study_run *run = &b->study->runs[0];
    const bool square = run->figures.values[IFE_CELLS_X] == run->figures.values[IFE_CELLS_Y];
    const char *cells = square ? "cells a side" : "cells along x";
    return (plot){.panel_count = exact ? 2 : 1,
                  .x_title = b->sweep ? run->series.parameter : cells,
                  .y_titles = {exact      ? "L\u00B2 error"
                               : b->sweep ? "energy and fluxes"
                                          : "relative change: energy, fluxes",
                               exact      ? "H\u00B9 error"
                               : b->sweep ? "u"
                                          : "relative change: u"},
                  .x_counts_cells = !b->sweep,
                  .y_logarithmic = exact || !b->sweep,
                  .dashed_label = exact ? "interpolation" : NULL};
}

static bool add_results(builder *b) {
    const ife_study *study = b->study;
    b->sweep = true;
    for (int64_t k = 0; k < study->run_count; k++) {
        const study_series *series = &study->runs[k].series;
        b->sweep &= series->first == k && series->parameter && !isnan(series->number);
    }
    const bool exact = summary_has_errors(&study->runs[0].figures);
    b->plot = empty_plot(b, exact);
    bool built = true;
    for (int64_t first = 0; built && first < study->run_count; first = group_end(b, first))
        built = (exact ? add_errors : add_quantities)(b, first, group_end(b, first));
    return built;
}

ife_status study_picture_write(const ife_study *study, output_format format, output_file *file,
                               ife_error *error) {
    builder b = {.study = study};
    const bool built = compares_threads(study) ? add_phases(&b) : add_results(&b);
    const ife_status status = built ? plot_write(&b.plot, format, file, error) : FAIL_MEMORY(error);
    free(b.plot.lines);
    free(b.plot.styles);
    arena_free(&b.pool);
    return status;
}
