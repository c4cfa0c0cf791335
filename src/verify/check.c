#include "verify/check.h"

#include "base/status.h"
#include "measure/advice.h"
#include "verify/report.h"

#include <math.h>

enum { MOST_CELLS = 1000 };

/* What round-off and snapping allow. */
static double check_limit(const ife_solution *s) {
    return fmax(1e-10, 4 * s->geo.grid.tolerance);
}

ife_status check_report(ife_report *report, const char *name, worst_case worst, double limit,
                        ife_error *error) {
    char note[96] = "";
    if (worst.value != 0)
        text_format(note, sizeof note, "worst near (%.4g, %.4g)", worst.x, worst.y);
    return report_at_most(report, name, worst.value, limit, note, error);
}

static ife_status advise(ife_report *report, const char *name, double value, const char *note,
                         ife_error *error) {
    return report_add(report, (ife_finding){name, note, value, NAN, IFE_ADVICE}, error);
}

static ife_status report_quadrature(const ife_solution *s, ife_report *report, ife_error *error) {
    static const char *const names[QUADRATURE_CHECKS] = {
        "areas against GSL", "arc lengths against GSL", "local matrices against GSL"};
    const geometry *geo = &s->geo;
    const int64_t stride = 1 + geo->cut_count / MOST_CELLS;
    worst_case worst[QUADRATURE_CHECKS] = {{0}};
    int64_t checked = 0;
    for (int64_t index = 0, seen = 0; index < geo->cell_count; index++)
        if (geo->cells[index].cut && seen++ % stride == 0) {
            TRY(check_quadrature(s, index, worst, error));
            checked++;
        }
    char note[64];
    text_format(note, sizeof note, "of %lld", (long long)geo->cut_count);
    TRY(advise(report, "cut cells integrated", (double)checked, note, error));
    for (int32_t k = 0; k < QUADRATURE_CHECKS && checked > 0; k++)
        TRY(check_report(report, names[k], worst[k], check_limit(s), error));
    return IFE_OK;
}

static ife_status report_identities(const ife_solution *s, ife_report *report, ife_error *error) {
    worst_case worst[IDENTITY_CHECKS] = {{0}};
    int64_t count = 0;
    TRY(check_identities(s, worst, &count, error));
    TRY(advise(report, "immersed cells", (double)count,
               count ? "" : "the paper's identities concern first-degree immersed functions",
               error));
    for (int32_t k = 0; k < IDENTITY_CHECKS && count > 0; k++)
        TRY(check_report(report, identity_names[k], worst[k], check_limit(s), error));
    return IFE_OK;
}

/* From the turn of the normal over short steps; a face that is itself short would give noise. */
static double face_curvature(const band_cell *cell, const arc *path) {
    enum { STEPS = 8 };
    double largest = 0;
    if (path->terms == 0 || arc_extent(path) < 1e-3)
        return 0;
    for (int32_t k = 0; k < STEPS; k++) {
        double p[2], q[2], m[2], n[2];
        face_normal(cell, path, (double)k / STEPS, p, m);
        face_normal(cell, path, (double)(k + 1) / STEPS, q, n);
        const double step = hypot((q[0] - p[0]) * cell->h[0], (q[1] - p[1]) * cell->h[1]);
        largest = fmax(largest, hypot(n[0] - m[0], n[1] - m[1]) / step);
    }
    return largest;
}

/* The paper's condition on h, with the values that it takes for its own example. */
static ife_status report_mesh_size(const ife_solution *s, ife_report *report, ife_error *error) {
    const double epsilon = 0.4, angle_allowance = 0.031;
    const grid *g = &s->geo.grid;
    double curvature = 0;
    for (const band_cell *c = s->geo.cells; c < s->geo.cells + s->geo.cell_count; c++)
        for (int32_t k = 0; k < c->inner_face_count; k++)
            curvature = fmax(curvature, face_curvature(c, &c->faces[k].path));
    const double bound = sqrt(angle_allowance / 2) / (1 + pow(1 - 2 * epsilon * epsilon, -1.5));
    const double suggested = fmin(bound, epsilon) / curvature, h = fmax(g->h[0], g->h[1]);
    char note[160];
    text_format(note, sizeof note, "cells are %.3g wide%s", h,
                h < suggested ? ", which meets the paper's condition"
                              : "; the condition is sufficient, and coarser grids often do well");
    TRY(advise(report, "largest curvature", curvature, "", error));
    if (curvature > 0)
        TRY(advise(report, "suggested mesh size", suggested, note, error));
    return advise(report, "unresolved cells", (double)unresolved_count(&s->space), "", error);
}

ife_status check_solution(ife_solution *s, void *report, ife_error *error) {
    solution_announce(s, "checking");
    TRY(report_quadrature(s, report, error));
    TRY(report_identities(s, report, error));
    TRY(report_mesh_size(s, report, error));
    for (int64_t k = 0; k < s->warnings.count; k++)
        TRY(advise(report, "warning", NAN, s->warnings.items[k], error));
    return IFE_OK;
}

ife_status ife_check(const ife_problem *problem, ife_report **report, ife_error *error) {
    TRY(report_new(report, error));
    ife_solution *s = NULL;
    const ife_status status =
        solution_run(problem, MODEL_AS_STATED, check_solution, *report, &s, error);
    ife_solution_free(s);
    if (status != IFE_OK) {
        ife_report_free(*report);
        *report = NULL;
    }
    return status;
}
