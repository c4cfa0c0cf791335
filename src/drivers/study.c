#include "drivers/study.h"

#include "base/status.h"
#include "base/text.h"
#include "drivers/richardson.h"
#include "problem/problem.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

ife_status ife_study_new(const ife_probes *probes, ife_study **study, ife_error *error) {
    *study = NULL;
    const int64_t count = probes ? probes->count : 0;
    if (count < 0)
        return FAIL(error, IFE_BAD_INPUT, "the number of probes is negative");
    ife_study *s = NEW(ife_study, 1);
    double *points = s ? ARENA_NEW(&s->pool, double, 2 * count) : NULL;
    if (!points) {
        ife_study_free(s);
        return FAIL_MEMORY(error);
    }
    for (int64_t k = 0; k < count; k++) {
        points[k] = probes->x[k];
        points[count + k] = probes->y[k];
    }
    s->probes = (ife_probes){count, points, points + count};
    *study = s;
    return IFE_OK;
}

void ife_study_free(ife_study *study) {
    if (!study)
        return;
    arena_free(&study->pool);
    free(study->runs);
    free(study);
}

static double number_or_nan(const char *text) {
    char *end;
    locale_t previous = locale_enter();
    const double number = strtod(text, &end);
    locale_leave(previous);
    return end != text && !*end && isfinite(number) ? number : NAN;
}

ife_status ife_study_start_series(ife_study *study, const char *parameter, const char *value,
                                  ife_error *error) {
    if (!parameter != !value)
        return FAIL(error, IFE_BAD_INPUT, "a series needs both a parameter and its value");
    study_series series = {.first = study->run_count};
    if (parameter) {
        series.parameter = arena_text(&study->pool, span_of(parameter));
        series.value = arena_text(&study->pool, span_of(value));
        series.number = number_or_nan(value);
        if (!series.parameter || !series.value)
            return FAIL_MEMORY(error);
    }
    study->series = series;
    return IFE_OK;
}

static bool track(ife_study *study, tracked_kind kind, int64_t index, const char *suffix) {
    static const char *const prefixes[] = {"energy", "flux ", "mean ", "probe "};
    const size_t size = strlen(prefixes[kind]) + strlen(suffix) + 1;
    char *name = ARENA_NEW(&study->pool, char, (int64_t)size);
    if (!name)
        return false;
    text_format(name, size, "%s%s", prefixes[kind], suffix);
    study->tracked[study->tracked_count++] = (tracked_quantity){kind, index, name};
    return true;
}

static bool track_all(ife_study *study, const summary *s) {
    study->tracked_count = 0;
    study->tracked =
        ARENA_NEW(&study->pool, tracked_quantity,
                  1 + SIDE_COUNT + s->surface_count + s->region_count + s->probe_count);
    bool kept = study->tracked && track(study, TRACKED_ENERGY, 0, "");
    for (int64_t k = 0; kept && k < SIDE_COUNT + s->surface_count; k++)
        if (!isnan(summary_flux(s, k)))
            kept = track(study, TRACKED_FLUX, k, summary_boundary_name(s, k));
    for (int64_t k = 0; kept && k < s->region_count; k++)
        kept = track(study, TRACKED_MEAN, k, s->regions[k].name);
    for (int64_t k = 0; kept && k < s->probe_count; k++) {
        char number[24];
        text_format(number, sizeof number, "%" PRId64, k + 1);
        kept = track(study, TRACKED_PROBE, k, number);
    }
    return kept;
}

static bool regions_match(const summary *a, const summary *b) {
    if (a->region_count != b->region_count || a->surface_count != b->surface_count ||
        a->probe_count != b->probe_count)
        return false;
    for (int64_t k = 0; k < a->region_count; k++)
        if (strcmp(a->regions[k].name, b->regions[k].name) != 0)
            return false;
    return true;
}

ife_status ife_study_add(ife_study *study, const ife_solution *solution, ife_error *error) {
    study_run run = {.series = study->series};
    TRY(summary_take(solution, &study->probes, &study->pool, &run.figures, error));
    if (study->run_count > 0 && !regions_match(&study->runs[0].figures, &run.figures))
        return FAIL(error, IFE_BAD_INPUT,
                    "the runs of a study must have the same regions, surfaces and probes");
    if (!ARRAY_RESERVE(study->runs, study->run_capacity, study->run_count + 1) ||
        (study->run_count == 0 && !track_all(study, &run.figures)))
        return FAIL_MEMORY(error);
    study->runs[study->run_count++] = run;
    return IFE_OK;
}

int64_t ife_study_run_count(const ife_study *study) {
    return study->run_count;
}

static bool has_run(const ife_study *study, int64_t run) {
    return run >= 0 && run < study->run_count;
}

int64_t study_series_end(const ife_study *study, int64_t run) {
    int64_t end = run + 1;
    while (end < study->run_count && study->runs[end].series.first <= run)
        end++;
    return end;
}

double ife_study_get(const ife_study *study, int64_t run, ife_quantity quantity) {
    return has_run(study, run) && (unsigned)quantity < QUANTITY_COUNT
               ? study->runs[run].figures.values[quantity]
               : NAN;
}

const char *ife_study_label(const ife_study *study, int64_t run, ife_label label) {
    return has_run(study, run) && (unsigned)label < LABEL_COUNT
               ? study->runs[run].figures.labels[label]
               : NULL;
}

/* The least-squares slope of log(quantity) against log(h), over runs first to last. */
static double slope(const ife_study *study, int64_t first, int64_t last, ife_quantity quantity) {
    const double reference = summary_resolution(&study->runs[last].figures);
    double n = 0, sx = 0, sy = 0, sxx = 0, sxy = 0;
    for (int64_t k = first; k <= last; k++) {
        const double x = log(reference / summary_resolution(&study->runs[k].figures));
        const double y = log(ife_study_get(study, k, quantity));
        n++;
        sx += x;
        sy += y;
        sxx += x * x;
        sxy += x * y;
    }
    const double rate = (n * sxy - sx * sy) / (n * sxx - sx * sx);
    return isfinite(rate) ? rate : NAN;
}

double ife_study_rate(const ife_study *study, int64_t run, ife_quantity quantity) {
    return has_run(study, run) && run > study->runs[run].series.first
               ? slope(study, run - 1, run, quantity)
               : NAN;
}

double ife_study_fitted_rate(const ife_study *study, int64_t run, ife_quantity quantity) {
    return has_run(study, run) ? slope(study, study->runs[run].series.first, run, quantity) : NAN;
}

double tracked_value(const tracked_quantity *q, const summary *s) {
    switch (q->kind) {
    case TRACKED_FLUX:
        return summary_flux(s, q->index);
    case TRACKED_MEAN:
        return s->regions[q->index].values[IFE_REGION_MEAN];
    case TRACKED_PROBE:
        return s->probes[q->index].u;
    default:
        return s->values[IFE_ENERGY];
    }
}

double tracked_scale(const tracked_quantity *q, const summary *s) {
    double scale = fabs(tracked_value(q, s));
    for (int64_t k = 0; q->kind == TRACKED_FLUX && k < SIDE_COUNT + s->surface_count; k++)
        scale = fmax(scale, fabs(summary_flux(s, k)));
    if (q->kind == TRACKED_MEAN || q->kind == TRACKED_PROBE)
        for (int64_t k = 0; k < s->region_count; k++)
            scale = fmax(scale, fabs(s->regions[k].values[IFE_REGION_MEAN]));
    return scale;
}

/* The finest run of the series that is coarser than this one, or -1. */
static int64_t next_coarser(const ife_study *study, int64_t run) {
    const double limit = summary_resolution(&study->runs[run].figures);
    const int64_t end = study_series_end(study, run);
    double finest = 0;
    int64_t found = -1;
    for (int64_t k = study->runs[run].series.first; k < end; k++) {
        const double resolution = summary_resolution(&study->runs[k].figures);
        if (resolution < limit && resolution > finest) {
            finest = resolution;
            found = k;
        }
    }
    return found;
}

bool ife_study_estimate(const ife_study *study, int64_t run, int64_t index,
                        ife_estimate *estimate) {
    if (!has_run(study, run) || index < 0 || index >= study->tracked_count)
        return false;
    const tracked_quantity *q = &study->tracked[index];
    const summary *finest = &study->runs[run].figures;
    const double degree = finest->values[IFE_DEGREE];
    /* Integrals converge like the energy, by duality; point values like the L2 norm. */
    grid_sequence sequence = {.order = q->kind == TRACKED_PROBE ? degree + 1 : 2 * degree,
                              .scale = tracked_scale(q, finest),
                              .singular_share = finest->toll.share,
                              .singular_order = 2 * finest->toll.exponent};
    for (int64_t k = run; k >= 0 && sequence.count < 3; k = next_coarser(study, k)) {
        sequence.h[sequence.count] = 1 / summary_resolution(&study->runs[k].figures);
        sequence.value[sequence.count++] = tracked_value(q, &study->runs[k].figures);
    }
    *estimate = richardson_estimate(&sequence);
    estimate->name = q->name;
    return true;
}
