/* A study as CSV: one row a run. */
#include "drivers/study.h"
#include "io/output/escape.h"
#include "io/output/writers.h"

#include <math.h>

static const struct {
    const char *name;
    ife_quantity quantity;
} columns[] = {
    {"threads", IFE_THREADS},
    {"cells_x", IFE_CELLS_X},
    {"cells_y", IFE_CELLS_Y},
    {"unknowns", IFE_UNKNOWNS},
    {"cut_cells", IFE_CUT_CELLS},
    {"unresolved_cells", IFE_UNRESOLVED_CELLS},
    {"iterations", IFE_ITERATIONS},
    {"residual", IFE_RESIDUAL},
    {"seconds_geometry", IFE_SECONDS_GEOMETRY},
    {"seconds_assembly", IFE_SECONDS_ASSEMBLY},
    {"seconds_solve", IFE_SECONDS_SOLVE},
    {"seconds_errors", IFE_SECONDS_ERRORS},
    {"seconds_total", IFE_SECONDS_TOTAL},
};
static const char *const norms[] = {"solution_l2",      "solution_h1",      "solution_max",
                                    "interpolation_l2", "interpolation_h1", "interpolation_max"};
enum { COLUMN_COUNT = sizeof columns / sizeof *columns, NORM_COUNT = sizeof norms / sizeof *norms };

/* The first run that has a parameter, or NULL. */
static const study_series *varied(const ife_study *study) {
    for (int64_t k = 0; k < study->run_count; k++)
        if (study->runs[k].series.parameter)
            return &study->runs[k].series;
    return NULL;
}

static void write_number(FILE *stream, double value) {
    fputc(',', stream);
    if (isfinite(value))
        fprintf(stream, "%.17g", value + 0.0);
}

static void write_header(const ife_study *study, FILE *stream) {
    static const char *const suffixes[] = {"", " extrapolated", " error"};
    fputs("element,scheme,solver", stream);
    const study_series *series = varied(study);
    if (series) {
        fputc(',', stream);
        csv_write_text(stream, series->parameter, "");
    }
    for (int k = 0; k < COLUMN_COUNT; k++)
        fprintf(stream, ",%s", columns[k].name);
    for (int k = 0; k < NORM_COUNT; k++)
        fprintf(stream, ",%s,%s_rate", norms[k], norms[k]);
    for (int64_t k = 0; k < 3 * study->tracked_count; k++) {
        fputc(',', stream);
        csv_write_text(stream, study->tracked[k / 3].name, suffixes[k % 3]);
    }
    fputc('\n', stream);
}

static void write_parameter(const study_series *series, FILE *stream) {
    if (series->value && isnan(series->number)) {
        fputc(',', stream);
        csv_write_text(stream, series->value, "");
    } else {
        write_number(stream, series->value ? series->number : NAN);
    }
}

void study_write_csv(const ife_study *study, FILE *stream) {
    write_header(study, stream);
    const bool has_parameter = varied(study);
    for (int64_t run = 0; run < study->run_count; run++) {
        const summary *s = &study->runs[run].figures;
        csv_write_text(stream, s->labels[IFE_LABEL_ELEMENT], "");
        fprintf(stream, ",%s,%s", s->labels[IFE_LABEL_SCHEME], s->labels[IFE_LABEL_SOLVER]);
        if (has_parameter)
            write_parameter(&study->runs[run].series, stream);
        for (int k = 0; k < COLUMN_COUNT; k++)
            write_number(stream, s->values[columns[k].quantity]);
        for (int k = 0; k < NORM_COUNT; k++) {
            write_number(stream, s->values[IFE_ERROR_L2 + k]);
            write_number(stream, ife_study_rate(study, run, IFE_ERROR_L2 + k));
        }
        ife_estimate e;
        for (int64_t k = 0; ife_study_estimate(study, run, k, &e); k++) {
            write_number(stream, e.value);
            write_number(stream, e.extrapolated);
            write_number(stream, e.error);
        }
        fputc('\n', stream);
    }
}
