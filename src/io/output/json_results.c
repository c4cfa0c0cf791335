/* The JSON of solutions and studies. */
#include "base/status.h"
#include "drivers/study.h"
#include "io/output/json.h"
#include "problem/model.h"

#include <math.h>

static json_t *figures_object(const char *const *keys, const double *values, int count) {
    json_t *object = json_object();
    for (int k = 0; k < count; k++)
        object = json_with(object, keys[k], json_figure(values[k]));
    return object;
}

/* From the six numbers that start at IFE_ERROR_L2. */
static json_t *norms_object(const double values[6]) {
    static const char *const keys[] = {"l2", "h1", "max"};
    return json_pack("{so so}", "solution", figures_object(keys, values, 3), "interpolation",
                     figures_object(keys, values + 3, 3));
}

static json_t *pair(double a, double b) {
    return json_pack("[oo]", json_figure(a), json_figure(b));
}

static json_t *matrix(double xx, double xy, double yx, double yy) {
    return json_pack("[oo]", pair(xx, xy), pair(yx, yy));
}

static json_t *count(double value) {
    return isfinite(value) ? json_integer((json_int_t)value) : json_null();
}

static json_t *regions_object(const summary *s) {
    json_t *regions = json_object();
    for (int64_t k = 0; k < s->region_count; k++) {
        const double *v = s->regions[k].values;
        json_t *region = json_with(json_object(), "area", json_figure(v[IFE_REGION_AREA]));
        if (k > 0)
            region = json_with(region, "perimeter", json_figure(v[IFE_REGION_PERIMETER]));
        region = json_with(region, "mean", json_figure(v[IFE_REGION_MEAN]));
        if (!isnan(v[IFE_REGION_VOLUME]))
            region = json_with(region, "volume", json_figure(v[IFE_REGION_VOLUME]));
        regions = json_with(regions, s->regions[k].name, region);
    }
    return regions;
}

static json_t *surfaces_object(const summary *s) {
    static const char *const keys[SURFACE_QUANTITY_COUNT] = {"flux", "length", "mean", "min",
                                                             "max"};
    json_t *surfaces = json_object();
    for (int64_t k = 0; k < s->surface_count; k++)
        surfaces = json_with(surfaces, s->surfaces[k].name,
                             figures_object(keys, s->surfaces[k].values, SURFACE_QUANTITY_COUNT));
    return surfaces;
}

static json_t *probes_array(const summary *s) {
    json_t *probes = json_array();
    for (int64_t k = 0; k < s->probe_count; k++) {
        const ife_reading *p = &s->probes[k];
        probes = json_with(probes, NULL,
                           json_pack("{so so so so}", "x", json_figure(p->x), "y",
                                     json_figure(p->y), "u", json_figure(p->u), "gradient",
                                     pair(p->gradient[0], p->gradient[1])));
    }
    return probes;
}

static const char *const phases[] = {"geometry", "assembly", "solve", "errors", "total"};

static json_t *with_method(json_t *o, const summary *s) {
    const double *v = s->values;
    o = json_with(o, "element", json_text(s->labels[IFE_LABEL_ELEMENT]));
    o = json_with(o, "scheme", json_text(s->labels[IFE_LABEL_SCHEME]));
    o = json_with(o, "degree", count(v[IFE_DEGREE]));
    o = json_with(o, "cells", json_pack("[oo]", count(v[IFE_CELLS_X]), count(v[IFE_CELLS_Y])));
    o = json_with(o, "unknowns", count(v[IFE_UNKNOWNS]));
    o = json_with(o, "cut_cells", count(v[IFE_CUT_CELLS]));
    o = json_with(o, "unresolved_cells", count(v[IFE_UNRESOLVED_CELLS]));
    o = json_with(o, "leaves", count(v[IFE_LEAVES]));
    o = json_with(o, "levels", count(v[IFE_LEVELS]));
    o = json_with(o, "threads", count(v[IFE_THREADS]));
    o = json_with(o, "solver",
                  json_pack("{so so so}", "name", json_text(s->labels[IFE_LABEL_SOLVER]),
                            "iterations", count(v[IFE_ITERATIONS]), "residual",
                            json_figure(v[IFE_RESIDUAL])));
    return json_with(o, "seconds", figures_object(phases, &v[IFE_SECONDS_GEOMETRY], 5));
}

static json_t *with_tensors(json_t *o, const double *v) {
    o = json_with(o, "tensor",
                  matrix(v[IFE_TENSOR_XX], v[IFE_TENSOR_XY], v[IFE_TENSOR_YX], v[IFE_TENSOR_YY]));
    o = json_with(o, "voigt",
                  matrix(v[IFE_VOIGT_XX], v[IFE_VOIGT_XY], v[IFE_VOIGT_XY], v[IFE_VOIGT_YY]));
    return json_with(o, "reuss",
                     matrix(v[IFE_REUSS_XX], v[IFE_REUSS_XY], v[IFE_REUSS_XY], v[IFE_REUSS_YY]));
}

static json_t *summary_object(const summary *s) {
    const double *v = s->values;
    json_t *o = with_method(json_object(), s);
    o = json_with(o, "errors",
                  summary_has_errors(s) ? norms_object(&v[IFE_ERROR_L2]) : json_null());
    o = json_with(o, "regions", regions_object(s));
    const int sides = isnan(v[IFE_FLUX_REMOVED]) ? SIDE_REMOVED : SIDE_COUNT;
    o = json_with(o, "flux", figures_object(side_names, &v[IFE_FLUX_LEFT], sides));
    o = json_with(o, "surfaces", surfaces_object(s));
    o = json_with(o, "source", json_figure(v[IFE_SOURCE]));
    o = json_with(o, "energy", json_figure(v[IFE_ENERGY]));
    if (!isnan(v[IFE_TENSOR_XX]))
        o = with_tensors(o, v);
    o = json_with(o, "probes", probes_array(s));
    json_t *warnings = json_array();
    for (int64_t k = 0; k < s->warning_count; k++)
        warnings = json_with(warnings, NULL, json_text(s->warnings[k]));
    return json_with(o, "warnings", warnings);
}

static json_t *conductance_object(const ife_solution *solution) {
    json_t *names = json_array(), *rows = json_array();
    for (int64_t i = 0; i < ife_solution_electrode_count(solution); i++) {
        json_t *row = json_array();
        for (int64_t j = 0; j < ife_solution_electrode_count(solution); j++)
            row = json_with(row, NULL, json_figure(ife_solution_conductance(solution, i, j)));
        names = json_with(names, NULL, json_text(ife_solution_electrode_name(solution, i)));
        rows = json_with(rows, NULL, row);
    }
    return json_pack("{so so}", "names", names, "matrix", rows);
}

static json_t *estimate(const ife_solution *solution, ife_estimated what, int64_t index) {
    return json_figure(ife_solution_estimate(solution, what, index));
}

/* JSON has no infinity, so the results that are infinite are null, and are named here. */
static json_t *infinite_array(const summary *s) {
    json_t *names = json_array();
    if (isinf(s->values[IFE_ENERGY]))
        names = json_with(names, NULL, json_text("energy"));
    for (int64_t k = 0; k < SIDE_COUNT + s->surface_count; k++)
        if (isinf(summary_flux(s, k)))
            names = json_with(names, NULL, json_sprintf("flux %s", summary_boundary_name(s, k)));
    return names;
}

static json_t *accuracy_object(const ife_solution *solution, const summary *s) {
    json_t *flux = json_object(), *mean = json_object(), *surfaces = json_object();
    json_t *probes = json_array();
    for (int64_t k = 0; k < SIDE_COUNT + s->surface_count; k++)
        if (!isnan(summary_flux(s, k)))
            flux = json_with(flux, summary_boundary_name(s, k),
                             estimate(solution, IFE_ESTIMATED_FLUX, k));
    for (int64_t k = 0; k < s->region_count; k++)
        mean = json_with(mean, s->regions[k].name, estimate(solution, IFE_ESTIMATED_MEAN, k));
    for (int64_t k = 0; k < s->surface_count; k++)
        surfaces =
            json_with(surfaces, s->surfaces[k].name, estimate(solution, IFE_ESTIMATED_SURFACE, k));
    for (int64_t k = 0; k < s->probe_count; k++)
        probes = json_with(probes, NULL, estimate(solution, IFE_ESTIMATED_PROBE, k));
    json_t *o =
        json_pack("{so sb so so so so so so}", "asked", json_figure(s->values[IFE_ACCURACY_ASKED]),
                  "reached", s->values[IFE_ACCURACY_REACHED] == 1, "energy",
                  estimate(solution, IFE_ESTIMATED_ENERGY, 0), "flux", flux, "mean", mean,
                  "surfaces", surfaces, "probes", probes, "infinite", infinite_array(s));
    if (!isnan(s->values[IFE_TENSOR_XX]))
        o = json_with(o, "tensor", estimate(solution, IFE_ESTIMATED_TENSOR, 0));
    if (ife_solution_electrode_count(solution) > 0)
        o = json_with(o, "conductance", estimate(solution, IFE_ESTIMATED_CONDUCTANCE, 0));
    if (ife_solution_shortfall(solution))
        o = json_with(o, "shortfall", json_text(ife_solution_shortfall(solution)));
    return o;
}

static json_t *solution_object(const ife_solution *solution, const summary *s) {
    json_t *o = summary_object(s);
    if (ife_solution_electrode_count(solution) > 0)
        o = json_with(o, "conductance", conductance_object(solution));
    if (!isnan(s->values[IFE_ACCURACY_ASKED]))
        o = json_with(o, "accuracy", accuracy_object(solution, s));
    return o;
}

ife_status ife_solution_json(const ife_solution *solution, const ife_probes *probes, char **text,
                             ife_error *error) {
    *text = NULL;
    arena pool = {0};
    summary s;
    ife_status status = summary_take(solution, probes, &pool, &s, error);
    if (status == IFE_OK)
        status = json_finish(solution_object(solution, &s), text, error);
    arena_free(&pool);
    return status;
}

static json_t *rates_object(const ife_study *study, int64_t run,
                            double (*rate)(const ife_study *, int64_t, ife_quantity)) {
    if (!summary_has_errors(&study->runs[run].figures))
        return json_null();
    double rates[6];
    for (int k = 0; k < 6; k++)
        rates[k] = rate(study, run, (ife_quantity)(IFE_ERROR_L2 + k));
    return norms_object(rates);
}

static json_t *gains_object(const ife_study *study, int64_t run,
                            double (*gain)(const ife_study *, int64_t, ife_quantity)) {
    if (study_baseline(study, run) == NO_BASELINE)
        return json_null();
    enum { PHASES = sizeof phases / sizeof *phases };
    double gains[PHASES];
    for (int k = 0; k < PHASES; k++)
        gains[k] = gain(study, run, (ife_quantity)(IFE_SECONDS_GEOMETRY + k));
    return figures_object(phases, gains, PHASES);
}

static json_t *estimates_object(const ife_study *study, int64_t run) {
    json_t *energy = NULL, *flux = json_object(), *mean = json_object(), *probes = json_array();
    ife_estimate e;
    for (int64_t k = 0; ife_study_estimate(study, run, k, &e); k++) {
        const tracked_quantity *q = &study->tracked[k];
        json_t *item = json_pack("{so so so so ss}", "value", json_figure(e.value), "extrapolated",
                                 json_figure(e.extrapolated), "error", json_figure(e.error), "rate",
                                 json_figure(e.rate), "note", e.note);
        if (q->kind == TRACKED_ENERGY)
            energy = item;
        else if (q->kind == TRACKED_FLUX)
            flux =
                json_with(flux, summary_boundary_name(&study->runs[run].figures, q->index), item);
        else if (q->kind == TRACKED_MEAN)
            mean = json_with(mean, study->runs[run].figures.regions[q->index].name, item);
        else
            probes = json_with(probes, NULL, item);
    }
    return json_pack("{so so so so}", "energy", energy, "flux", flux, "mean", mean, "probes",
                     probes);
}

static json_t *parameters_object(const study_series *series) {
    if (!series->parameter)
        return json_object();
    return json_with(json_object(), series->parameter,
                     isnan(series->number) ? json_text(series->value) : json_real(series->number));
}

ife_status ife_study_json(const ife_study *study, char **text, ife_error *error) {
    json_t *runs = json_array();
    json_int_t series = -1;
    for (int64_t k = 0; k < study->run_count; k++) {
        const study_run *run = &study->runs[k];
        series += run->series.first == k;
        json_t *o = json_with(summary_object(&run->figures), "series", json_integer(series));
        o = json_with(o, "parameters", parameters_object(&run->series));
        o = json_with(o, "rates", rates_object(study, k, ife_study_rate));
        o = json_with(o, "fitted_rates", rates_object(study, k, ife_study_fitted_rate));
        o = json_with(o, "speedup", gains_object(study, k, ife_study_speedup));
        o = json_with(o, "efficiency", gains_object(study, k, ife_study_efficiency));
        runs = json_with(runs, NULL, json_with(o, "estimates", estimates_object(study, k)));
    }
    return json_finish(json_with(json_object(), "runs", runs), text, error);
}
