#include "drivers/adapt/adapt.h"

#include "base/status.h"
#include "drivers/adapt/marking.h"
#include "drivers/adapt/start.h"
#include "drivers/solving.h"

#include <omp.h>
#include <string.h>

enum {
    MOST_PASSES = 40,
    PATIENCE = 4, /* passes that may fail to halve the estimate */
    PHASE_SIZE = 160
};

/* The comparison's cost, in unknowns that are owned, times the degree; a lattice's count a fifth.
 * At the limit it takes some 5 GB and half a minute. */
static const double greatest_cost = 2.5e6, lattice_cost = 0.2;
/* From this part of that cost on, a solve whose trend would pass the limit so far is given up. */
static const double judged_from = 0.04, hopeless = 30;
/* The linear solves are this much finer than the accuracy, as far as round-off allows. */
static const double solver_margin = 1e-2, finest_tolerance = 1e-12;
/* A finer accuracy is lost in round-off, so no pass aims for it. */
static const double finest_accuracy = 5e-12;

typedef struct {
    double cost, excess;
} pass_record;

typedef struct {
    ife_solution *origin; /* lends the model */
    ife_solution *best;
    feature_set features;
    layout layout;
    pass_record passes[MOST_PASSES];
    int32_t pass, last_gain;
    double best_excess, worst_at[2];
    double seconds[IFE_SECONDS_ERRORS - IFE_SECONDS_GEOMETRY + 1];
    char status[PHASE_SIZE]; /* starts each phase's report */
    char reason[256];        /* why it stopped short */
} adapting;

static void report_phase(void *user, const char *phase) {
    const adapting *a = user;
    char text[2 * PHASE_SIZE];
    text_format(text, sizeof text, "%s: %s", a->status, phase);
    solution_announce(a->origin, text);
}

/* *s is the caller's, after a failure too. */
static ife_status solve_on(adapting *a, const layout *l, ife_solution **s, ife_error *error) {
    *s = solution_new(&l->model);
    /* The solution outlives the layout, so it takes its own copy of the removed rectangles. */
    if (!*s || !model_regrid((*s)->model, l->grid.n, &(*s)->pool))
        return FAIL_MEMORY(error);
    TRY(solution_discretize(*s, &l->tree, &(core_plan){l->features, l->core_levels}, error));
    TRY(solution_compute(*s, error));
    for (size_t k = 0; k < sizeof a->seconds / sizeof *a->seconds; k++)
        a->seconds[k] += (*s)->quantities[IFE_SECONDS_GEOMETRY + k];
    return IFE_OK;
}

static ife_status solve_halved(adapting *a, ife_solution **fine, ife_error *error) {
    layout halved = {.model = a->layout.model, .features = &a->features};
    ife_status status = layout_halve(&a->layout, &halved, error);
    if (status == IFE_OK)
        status = layout_settle(&halved, error);
    if (status == IFE_OK)
        status = solve_on(a, &halved, fine, error);
    layout_free(&halved);
    return status;
}

/* Of the comparison that a solution needs. */
static double cost_of(const ife_solution *s) {
    const double owned = (double)(s->space.size - s->space.lattice);
    return 4 * s->ref.degree * (owned + lattice_cost * (s->quantities[IFE_UNKNOWNS] - owned));
}

/* The same cells, as those of a grid that is twice as fine. */
static ife_status double_grid(layout *l, ife_error *error) {
    layout doubled = {.model = l->model, .features = l->features};
    const ife_status status = layout_double(l, &doubled, error);
    layout_free(l);
    *l = doubled;
    return status;
}

/* Sets a->reason if there is no use in going on. */
static void judge_prospects(adapting *a, const marking_outcome *marked) {
    const pass_record *now = &a->passes[a->pass],
                      *before = &a->passes[a->pass > 1 ? a->pass - 2 : 0];
    const double rate = log(before->excess / now->excess) / log(now->cost / before->cost);
    const bool judged = a->pass > 1 && now->cost > judged_from * greatest_cost;
    const char *reason = NULL;
    if (marked->too_deep && a->last_gain < a->pass)
        reason = "cells cannot be made smaller there within the precision of the coordinates";
    else if (a->pass - a->last_gain >= PATIENCE || a->pass + 1 == MOST_PASSES ||
             (a->last_gain < a->pass &&
              a->best_excess * a->layout.model.accuracy < 10 * finest_tolerance))
        reason =
            "refining no longer reduces it, which points to round-off or to data that are singular";
    else if (judged && rate > 0 &&
             now->cost * pow(now->excess, 1 / rate) > hopeless * greatest_cost)
        reason =
            "it falls too slowly for any grid that would fit, as it does where a formula jumps";
    if (reason)
        text_format(a->reason, sizeof a->reason, "%s", reason);
}

static ife_status assess(adapting *a, ife_solution *coarse, const ife_solution *fine,
                         ife_error *error) {
    difference_map map = {0};
    verdict v = {0};
    marking_outcome marked = {0};
    const double start = omp_get_wtime();
    ife_status status = difference_measure(coarse, fine, &map, error);
    if (status == IFE_OK)
        status = estimates_make(&a->layout, coarse, fine, &map, &v, error);
    if (status == IFE_OK && v.worst > 1)
        status = marking_apply(&a->layout, coarse, &map, &v, &marked, error);
    free(map.cells);
    a->seconds[IFE_SECONDS_ERRORS - IFE_SECONDS_GEOMETRY] += omp_get_wtime() - start;
    TRY(status);
    a->passes[a->pass] = (pass_record){cost_of(coarse), v.worst};
    if (a->pass == 0 || v.worst < a->passes[a->last_gain].excess / 2)
        a->last_gain = a->pass;
    if (a->pass == 0 || v.worst < a->best_excess) {
        a->best_excess = v.worst;
        memcpy(a->worst_at, marked.worst_at, sizeof a->worst_at);
    }
    if (v.worst > 1)
        judge_prospects(a, &marked);
    return marked.everywhere ? double_grid(&a->layout, error) : IFE_OK;
}

static ife_status run_pass(adapting *a, ife_error *error) {
    ife_solution *coarse = NULL, *fine = NULL;
    ife_status status = layout_settle(&a->layout, error);
    if (status == IFE_OK)
        status = solve_on(a, &a->layout, &coarse, error);
    if (status == IFE_OK && a->pass > 0 && cost_of(coarse) > greatest_cost)
        status = FAIL(error, IFE_TOO_LARGE, "going on would take over %.0f unknowns",
                      4 * coarse->quantities[IFE_UNKNOWNS]);
    if (status == IFE_OK)
        status = solve_halved(a, &fine, error);
    if (status == IFE_OK)
        status = assess(a, coarse, fine, error);
    ife_solution_free(fine);
    if (status == IFE_OK && a->passes[a->pass].excess <= a->best_excess) {
        ife_solution_free(a->best);
        a->best = coarse;
    } else {
        ife_solution_free(coarse);
    }
    return status;
}

static ife_status run_passes(adapting *a, ife_error *error) {
    for (; !*a->reason && (a->pass == 0 || a->best_excess > 1); a->pass++) {
        if (a->best)
            text_format(a->status, sizeof a->status, "pass %d, from %.1e with %.0f unknowns",
                        a->pass + 1, a->best_excess * a->layout.model.accuracy,
                        a->best->quantities[IFE_UNKNOWNS]);
        ife_error why;
        const ife_status status = run_pass(a, &why);
        /* What a finer pass cannot do leaves the results so far standing. */
        if (a->best && (status == IFE_TOO_LARGE || status == IFE_FAILED))
            text_format(a->reason, sizeof a->reason, "%s", why.message);
        else if (status != IFE_OK)
            return FAIL(error, status, "%s", why.message);
    }
    return IFE_OK;
}

static ife_status start(adapting *a, ife_error *error) {
    const model *m = a->origin->model;
    TRY(reference_build(m, &a->origin->ref, error));
    a->layout = (layout){.model = *m, .features = &a->features};
    a->layout.model.accuracy = fmax(m->accuracy, finest_accuracy);
    a->layout.model.tolerance =
        fmin(m->tolerance, fmax(solver_margin * m->accuracy, finest_tolerance));
    a->layout.model.progress = m->progress ? report_phase : NULL;
    a->layout.model.progress_user = a;
    int64_t cells[2];
    start_cells(m, a->origin->ref.degree, cells);
    TRY(layout_start(&a->layout, cells, error));
    TRY(solution_check_size(&a->layout.model, &a->origin->ref, error));
    return layout_grade(&a->layout, &a->origin->warnings, error);
}

/* Gives the best solution what the others had: the model, the warnings, the modes and the times. */
static ife_status conclude(adapting *a, ife_error *error) {
    ife_solution *s = a->best;
    s->model->accuracy = a->origin->model->accuracy;
    a->best_excess *= a->layout.model.accuracy / s->model->accuracy;
    s->stated = a->origin->stated;
    a->origin->stated = NULL;
    s->model->progress = NULL;
    arena_adopt(&s->pool, &a->features.pool);
    for (int64_t k = 0; k < s->warnings.count; k++)
        TRY(warning_add(&a->origin->warnings, error, "%s", s->warnings.items[k]));
    warning_list_free(&s->warnings);
    s->warnings = a->origin->warnings;
    a->origin->warnings = (warning_list){0};
    memcpy(&s->quantities[IFE_SECONDS_GEOMETRY], a->seconds, sizeof a->seconds);
    s->quantities[IFE_ACCURACY_ASKED] = s->model->accuracy;
    s->quantities[IFE_ACCURACY_REACHED] = a->best_excess <= 1;
    TRY(infinities_report(&a->features, s, error));
    if (a->best_excess <= 1)
        return IFE_OK;
    char why[2 * sizeof a->reason] = "What is left is round-off";
    if (*a->reason)
        text_format(why, sizeof why, "Most of the error is near (%.6g, %.6g); %s", a->worst_at[0],
                    a->worst_at[1], a->reason);
    TRY(warning_add(
        &s->warnings, error,
        "%s: an accuracy of %g is out of reach, and the results are good to about %.1e. %s",
        s->model->origin, s->model->accuracy, a->best_excess * s->model->accuracy, why));
    s->estimates.shortfall = s->warnings.items[s->warnings.count - 1];
    return IFE_OK;
}

ife_status adapt_solve(ife_solution **s, ife_error *error) {
    adapting *a = NEW(adapting, 1);
    if (!a)
        return FAIL_MEMORY(error);
    a->origin = *s;
    text_format(a->status, sizeof a->status, "pass 1");
    ife_status status = start(a, error);
    if (status == IFE_OK)
        status = run_passes(a, error);
    if (status == IFE_OK) {
        status = conclude(a, error);
        ife_solution_free(*s);
        *s = a->best;
    } else {
        ife_solution_free(a->best);
    }
    layout_free(&a->layout);
    features_free(&a->features);
    free(a);
    return status;
}
