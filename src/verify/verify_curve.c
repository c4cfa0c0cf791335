#include "verify/verify_curve.h"

#include "base/memory.h"
#include "base/status.h"
#include "problem/model.h"
#include "verify/curve_trial.h"
#include "verify/report.h"

#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { BISECTIONS = 52, BOXES = 256, RIM_POINTS = 1024 };

static const char REGION[] = "region example";

/* ---- The instance */

static bool file_beside(const ife_context *context, int64_t index, const char *name,
                        char path[PATH_MAX]) {
    const char *plugin = ife_context_plugin_path(context, index);
    text_format(path, PATH_MAX, "%.*s/%s", (int)(strrchr(plugin, '/') - plugin), plugin, name);
    return access(path, F_OK) == 0;
}

/* An example file lies beside its plugin or, if that is a copy, beside the original. */
static const char *example_file(const ife_context *context, const ife_plugin *plugin,
                                const char *name, char path[PATH_MAX]) {
    for (int own = 1; own >= 0 && name[0] != '/'; own--)
        for (int64_t i = 0; i < ife_context_plugin_count(context); i++)
            if ((ife_context_plugin(context, i) == plugin) == own &&
                file_beside(context, i, name, path))
                return path;
    return name;
}

static ife_status example_state(const ife_context *context, const ife_plugin *plugin,
                                ife_problem *problem, ife_error *error) {
    const char *const keys[][3] = {{"domain", "x", "-1, 1"},  {"domain", "y", "-1, 1"},
                                   {"domain", "cells", "16"}, {"background", "beta", "1"},
                                   {REGION, "beta", "1"},     {REGION, "curve", plugin->name}};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
        TRY(ife_problem_set(problem, keys[k][0], keys[k][1], keys[k][2], error));
    for (const ife_parameter *p = plugin->parameters; p && p->name; p++) {
        char path[PATH_MAX];
        if (p->required && !p->example)
            return FAIL(error, IFE_BAD_INPUT, "the required parameter '%s' declares no `example`",
                        p->name);
        if (p->example)
            TRY(ife_problem_set(problem, REGION, p->name,
                                p->type == IFE_PARAMETER_PATH
                                    ? example_file(context, plugin, p->example, path)
                                    : p->example,
                                error));
    }
    return IFE_OK;
}

static ife_status example_build(const ife_context *context, const ife_plugin *plugin, model **m,
                                ife_error *error) {
    ife_problem *problem = NULL;
    warning_list warnings = {0};
    TRY(ife_problem_new(context, &problem, error));
    ife_status status = example_state(context, plugin, problem, error);
    if (status == IFE_OK)
        status = model_build(problem, MODEL_AS_STATED, m, &warnings, error);
    warning_list_free(&warnings);
    ife_problem_free(problem);
    return status;
}

/* ---- Level */

/* The samples follow the R2 sequence, which spreads evenly and avoids lines of symmetry. */
static ife_status samples_check(curve_trial *trial) {
    for (int32_t i = 0; i < TRIAL_SAMPLES; i++) {
        trial->x[i] = 2 * fmod(0.1 + i * 0.7548776662466927, 1) - 1;
        trial->y[i] = 2 * fmod(0.3 + i * 0.5698402909980532, 1) - 1;
        trial->phi[i] = NAN;
    }
    trial->curve->level(trial->self, TRIAL_SAMPLES, trial->x, trial->y, trial->phi);
    worst_case broken = {0};
    for (int32_t i = 0; i < TRIAL_SAMPLES; i++)
        worst_count(&broken, !isfinite(trial->phi[i]), trial->x[i], trial->y[i]);
    return trial_report(trial, "values of level that are not finite", broken, 0);
}

/* Bisects between samples i and i + 1. Returns what is left of the step in level between them. */
static double root_find(const curve_trial *trial, int32_t i, double root[2]) {
    double ends[2][3] = {{trial->x[i], trial->y[i], trial->phi[i]},
                         {trial->x[i + 1], trial->y[i + 1], trial->phi[i + 1]}};
    for (int k = 0; k < BISECTIONS; k++) {
        root[0] = (ends[0][0] + ends[1][0]) / 2;
        root[1] = (ends[0][1] + ends[1][1]) / 2;
        const double middle[3] = {root[0], root[1], trial_level(trial, root[0], root[1])};
        memcpy(ends[(middle[2] < 0) != (trial->phi[i] < 0)], middle, sizeof middle);
    }
    return fabs(ends[1][2] - ends[0][2]) / fabs(trial->phi[i + 1] - trial->phi[i]);
}

static ife_status roots_check(curve_trial *trial) {
    worst_case step = {0};
    for (int32_t i = 0; i + 1 < TRIAL_SAMPLES && trial->root_count < TRIAL_ROOTS; i++)
        if ((trial->phi[i] < 0) != (trial->phi[i + 1] < 0)) {
            double *root = trial->roots[trial->root_count++];
            const double left = root_find(trial, i, root);
            worst_note(&step, left, root[0], root[1]);
        }
    const bool found = trial->root_count > 0;
    TRY(report_add(
        trial->report,
        (ife_finding){
            "crossings found",
            found ? "" : "the examples must put the curve in (-1, 1)^2, with level negative inside",
            trial->root_count, NAN, found ? IFE_PASSED : IFE_NOT_PASSED},
        trial->error));
    return trial_report(trial, "relative jump of level across the curve", step, 1e-4);
}

/* Central differences; false at a kink, where the one-sided ones disagree. */
static bool differences_take(const curve_trial *trial, double x, double y, double slope[2]) {
    const double h = 0x1p-20, here = trial_level(trial, x, y);
    double bend = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double ahead = trial_level(trial, x + h * !axis, y + h * axis);
        const double behind = trial_level(trial, x - h * !axis, y - h * axis);
        slope[axis] = (ahead - behind) / (2 * h);
        bend += fabs(ahead - 2 * here + behind) / h;
    }
    const double size = hypot(slope[0], slope[1]);
    return bend < 1e-4 * size && size > 1e-3 * fabs(here);
}

static ife_status gradient_check(const curve_trial *trial) {
    worst_case worst = {0};
    for (int32_t i = 0; i < trial->root_count + TRIAL_ROOTS; i++) {
        const bool root = i < trial->root_count;
        const double x = root ? trial->roots[i][0] : trial->x[i];
        const double y = root ? trial->roots[i][1] : trial->y[i];
        double slope[2], dx = NAN, dy = NAN;
        trial->curve->gradient(trial->self, 1, &x, &y, &dx, &dy);
        if (differences_take(trial, x, y, slope))
            worst_note(&worst, hypot(dx - slope[0], dy - slope[1]) / hypot(slope[0], slope[1]), x,
                       y);
    }
    return trial_report(trial, "gradient against differences", worst, 2e-4);
}

/* ---- Bounds */

/* How far a value lies outside a range; NaN when the range is. */
static double excess(ife_interval range, double value) {
    return value >= range.low && value <= range.high ? 0
           : value < range.low                       ? range.low - value
           : value > range.high                      ? value - range.high
                                                     : NAN;
}

static void outside_note(worst_case *worst, const ife_box *box, double x, double y) {
    worst_note(worst, excess(box->x, x) + excess(box->y, y), x, y);
}

static ife_status bounds_check(const curve_trial *trial, const ife_box *box) {
    worst_case worst = {0};
    for (int32_t i = 0; i < TRIAL_SAMPLES; i++)
        if (trial->phi[i] < 0)
            outside_note(&worst, box, trial->x[i], trial->y[i]);
    for (int32_t i = 0; i < trial->root_count; i++)
        outside_note(&worst, box, trial->roots[i][0], trial->roots[i][1]);
    /* A region that pokes only a little through the box shows just outside its sides. */
    for (int32_t i = 0; i < 4 * RIM_POINTS; i++) {
        const int32_t side = i / RIM_POINTS;
        const ife_interval along = side < 2 ? box->x : box->y, across = side < 2 ? box->y : box->x;
        const double u = along.low + (along.high - along.low) * (i % RIM_POINTS) / RIM_POINTS;
        const double v = side % 2 ? across.high + 1e-8 : across.low - 1e-8;
        const double x = side < 2 ? u : v, y = side < 2 ? v : u;
        if (!isfinite(x + y) || trial_level(trial, x, y) < 0)
            outside_note(&worst, box, x, y);
    }
    return trial_report(trial, "reach of the region beyond its bounds", worst, 1e-12);
}

/* Tries the box's corners, edge midpoints and centre, among other points. */
static void enclosure_try(const curve_trial *trial, const ife_box *box, const ife_interval range[3],
                          worst_case worst[2]) {
    for (int row = 0; row <= 4; row++)
        for (int column = 0; column <= 4; column++) {
            const double x = box->x.low + (box->x.high - box->x.low) * column / 4;
            const double y = box->y.low + (box->y.high - box->y.low) * row / 4;
            const double phi = trial_level(trial, x, y);
            double slope[2];
            const bool smooth = differences_take(trial, x, y, slope);
            const double size = hypot(slope[0], slope[1]);
            if (size + fabs(phi) > 0)
                worst_note(&worst[0], excess(range[0], phi) / (size + fabs(phi)), x, y);
            if (smooth)
                worst_note(&worst[1],
                           (excess(range[1], slope[0]) + excess(range[2], slope[1])) / size, x, y);
        }
}

static ife_status enclose_check(const curve_trial *trial) {
    worst_case worst[2] = {{0}};
    for (int32_t i = 0; i < BOXES; i++) {
        const double x = trial->x[i], y = trial->y[i], half = ldexp(1, -(i % 12));
        const ife_box box = {{fmax(x - half, -1), fmin(x + half, 1)},
                             {fmax(y - half / 2, -1), fmin(y + half / 2, 1)}};
        ife_interval range[3] = {{NAN, NAN}, {NAN, NAN}, {NAN, NAN}};
        if (trial->curve->enclose(trial->self, &box, range))
            enclosure_try(trial, &box, range, worst);
    }
    TRY(trial_report(trial, "level beyond its enclosure", worst[0], 1e-12));
    return trial_report(trial, "gradient beyond its enclosure", worst[1], 2e-4);
}

static ife_status trial_run(curve_trial *trial) {
    const ife_curve *curve = trial->curve;
    ife_box box = {{NAN, NAN}, {NAN, NAN}};
    TRY(samples_check(trial));
    TRY(roots_check(trial));
    if (curve->gradient)
        TRY(gradient_check(trial));
    if (curve->bounds && curve->bounds(trial->self, &box))
        TRY(bounds_check(trial, &box));
    if (curve->enclose)
        TRY(enclose_check(trial));
    if (curve->segment)
        TRY(trial_segments(trial));
    return trial_repeats(trial);
}

ife_status verify_curve_instance(const ife_curve *curve, const void *self, ife_report *report,
                                 ife_error *error) {
    curve_trial *trial = NEW(curve_trial, 1);
    if (!trial)
        return FAIL_MEMORY(error);
    trial->curve = curve;
    trial->self = self;
    trial->report = report;
    trial->error = error;
    const ife_status status = trial_run(trial);
    free(trial);
    return status;
}

ife_status verify_curve(const ife_context *context, const ife_curve *curve, ife_report *report,
                        ife_error *error) {
    model *m = NULL;
    ife_error refusal = {0};
    const ife_status built = example_build(context, &curve->head, &m, &refusal);
    if (built == IFE_NO_MEMORY)
        return FAIL_MEMORY(error);
    ife_status status = report_at_most(report, "refusals of the examples", built != IFE_OK, 0,
                                       built == IFE_OK ? "" : refusal.message, error);
    if (status == IFE_OK && built == IFE_OK)
        status = verify_curve_instance(curve, m->outlines[0].self, report, error);
    model_free(m);
    return status;
}
