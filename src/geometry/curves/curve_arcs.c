#include "geometry/curves/curve_arcs.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/curves/level_set.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    SEGMENTS_A_TASK = 1024,
    FEW_SEGMENTS = 8, /* so few are each fitted in parts, which threads can share */
    PARTS = 4,
    LONGEST_ARC = 16,   /* cells: keeps the samples about a cell apart */
    DEEPEST = 60,       /* halvings: more than a parameter has binary digits */
    MOST_FITS = 1 << 22 /* in one task: only noise or a fractal needs more */
};

/* The greatest ratio of an arc's squared speeds: just under a factor of 2 in the speed. */
static const double evenness = 3.7;
/* Halving a smooth stretch divides its error by thousands. One that keeps the first part of it,
 * and is under the second of its length, has met the plugin's own round-off. */
static const double stalled_ratio = 0.75, stalled_error = 1e-6;
/* In cells: an arc this short adds too little to any integral for its evenness to matter. */
static const double speck = 1e-6;
/* An arc that misses by this part of its length has a bend that is noise, and is made straight. */
static const double useless_bend = 1e-3;
/* In cells: boxes that the tracer gave up on get a warning when they add up to this width. */
static const double noticeable_blur = 1e-2;

typedef struct {
    int32_t shape;
    int64_t first, last; /* segments; or in `first`, the part of a level set to trace */
    double t0, t1;
    arc_list arcs;
    trace_blur blur;
} task;

typedef struct {
    const model *model;
    const shape *shapes;
    task *tasks;
    int64_t count, capacity;
} task_list;

/* ---- Fitting a plugin's segments */

typedef struct {
    const shape *shape;
    arc_list *arcs;
    int64_t segment, fits;
} fitter;

static ife_status sample_segment(const fitter *f, int32_t n, const double *t, double *u, double *v,
                                 bool *straight, ife_error *error) {
    const shape *sh = f->shape;
    *straight = sh->outline->curve->segment(sh->outline->self, f->segment, n, t, u, v);
    for (int32_t k = 0; k < n; k++) {
        u[k] = (u[k] - sh->origin[0]) / sh->grid->h[0];
        v[k] = (v[k] - sh->origin[1]) / sh->grid->h[1];
        if (!isfinite(u[k]) || !isfinite(v[k]))
            return FAIL(error, IFE_BAD_INPUT, "%s: the curve has a point that is not finite",
                        sh->outline->origin);
    }
    return IFE_OK;
}

/* A polynomial can round a thin ellipse's tip exactly, while its length element there, a square
 * root, is beyond any Gauss rule. Such an arc shows itself by slowing down. */
static bool is_even(const arc *path) {
    double slowest = INFINITY, fastest = 0;
    for (int32_t k = 0; k <= 4; k++) {
        double point[2], tangent[2];
        arc_evaluate(path, 0.25 * k, point, tangent);
        const double square = tangent[0] * tangent[0] + tangent[1] * tangent[1];
        slowest = fmin(slowest, square);
        fastest = fmax(fastest, square);
    }
    return fastest <= evenness * slowest;
}

/* Halves a segment until an arc matches each stretch to round-off. Stretches that are further from
 * the grid than twice their length are dropped. */
static ife_status fit_stretch(fitter *f, double t0, double t1, int32_t depth, double error_before,
                              ife_error *error) {
    const grid *g = f->shape->grid;
    double t[ARC_NODES], u[ARC_NODES], v[ARC_NODES], length = 0;
    for (int32_t k = 0; k < ARC_NODES; k++)
        t[k] = k + 1 < ARC_NODES ? t0 + arc_node(k) * (t1 - t0) : t1;
    bool straight = false;
    TRY(sample_segment(f, ARC_NODES, t, u, v, &straight, error));
    for (int32_t k = 1; k < ARC_NODES; k++)
        length += fabs(u[k] - u[k - 1]) + fabs(v[k] - v[k - 1]);
    const double outside =
        fmax(fmax(-u[0], u[0] - (double)g->n[0]), fmax(-v[0], v[0] - (double)g->n[1]));
    if (outside > 2 * length + 1)
        return IFE_OK;
    arc_buffer fit;
    const double miss = arc_fit(u, v, g->noise, &fit);
    const bool stalled = miss > stalled_ratio * error_before && miss < stalled_error * length;
    /* Where the curve moves fast, as at a cusp, the round-off in t shows too. */
    const bool converged = miss <= 2 * g->noise + 4 * DBL_EPSILON * length / (t1 - t0) || stalled;
    if ((converged && length <= LONGEST_ARC && (length < speck || is_even(&fit.path))) ||
        length <= g->tolerance || depth == DEEPEST) {
        if (!converged || miss >= useless_bend * length)
            fit.path.terms = 0;
        return arc_list_add(f->arcs, &fit.path) ? IFE_OK : FAIL_MEMORY(error);
    }
    f->fits++;
    if (f->fits > MOST_FITS)
        return FAIL(error, IFE_BAD_INPUT, "%s: the curve is too rough to follow near (%g, %g)",
                    f->shape->outline->origin, grid_position(g, 0, 0, u[0]),
                    grid_position(g, 1, 0, v[0]));
    TRY(fit_stretch(f, t0, 0.5 * (t0 + t1), depth + 1, miss, error));
    return fit_stretch(f, 0.5 * (t0 + t1), t1, depth + 1, miss, error);
}

static ife_status fit_segments(const shape *sh, task *job, ife_error *error) {
    for (fitter f = {sh, &job->arcs, job->first, 0}; f.segment < job->last; f.segment++) {
        double u[2], v[2];
        bool straight = false;
        TRY(sample_segment(&f, 2, (const double[]){0, 1}, u, v, &straight, error));
        if (!straight)
            TRY(fit_stretch(&f, job->t0, job->t1, 0, INFINITY, error));
        else if (job->t0 == 0 &&
                 !arc_list_add(&job->arcs, &(arc){.a = {u[0], v[0]}, .b = {u[1], v[1]}}))
            return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

static ife_status add_sheet(const shape *sh, const boundary *sheet, arc_list *arcs,
                            ife_error *error) {
    for (int64_t k = 1; k < sheet->point_count; k++) {
        arc path = {0};
        for (int32_t axis = 0; axis < 2; axis++) {
            path.a[axis] = (sheet->points[k - 1][axis] - sh->origin[axis]) / sh->grid->h[axis];
            path.b[axis] = (sheet->points[k][axis] - sh->origin[axis]) / sh->grid->h[axis];
        }
        if (!arc_list_add(arcs, &path))
            return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

/* ---- Sharing the work */

static bool add_task(task_list *list, task job) {
    if (!ARRAY_RESERVE(list->tasks, list->capacity, list->count + 1))
        return false;
    const shape *sh = &list->shapes[job.shape];
    job.arcs = (arc_list){.n = {sh->grid->n[0], sh->grid->n[1]},
                          .precision = grid_precision(sh->grid, 0),
                          .shape = job.shape,
                          .divider = sh->outline ? DIVIDER_NONE : DIVIDER_SHEET + job.shape};
    list->tasks[list->count++] = job;
    return true;
}

static bool add_tasks_of(task_list *list, int32_t index) {
    const closed_curve *region = list->shapes[index].outline;
    if (!region)
        return add_task(list, (task){.shape = index});
    bool added = true;
    if (!region->curve->segment) {
        for (int32_t part = 0; part < TRACE_PARTS; part++)
            added = added && add_task(list, (task){.shape = index, .first = part});
        return added;
    }
    const int64_t count = region->curve->segment_count(region->self);
    const int32_t parts = count <= FEW_SEGMENTS ? PARTS : 1;
    for (int64_t first = 0; first < count; first += SEGMENTS_A_TASK) {
        const int64_t last = first + SEGMENTS_A_TASK < count ? first + SEGMENTS_A_TASK : count;
        for (int32_t k = 0; k < parts; k++)
            added = added && add_task(list, (task){index, first, last, (double)k / parts,
                                                   .t1 = (double)(k + 1) / parts});
    }
    return added;
}

static ife_status run_task(void *user, void *scratch, int64_t index, ife_error *error) {
    (void)scratch;
    const task_list *list = user;
    /* A copy, since neighbouring tasks share cache lines. */
    task job = list->tasks[index];
    const shape *sh = &list->shapes[job.shape];
    ife_status status = IFE_OK;
    if (!sh->outline)
        status = add_sheet(sh, &list->model->boundaries[sh->boundary], &job.arcs, error);
    else if (sh->outline->curve->segment)
        status = fit_segments(sh, &job, error);
    else
        status = trace_level_set(sh, (int32_t)job.first, &job.arcs, &job.blur, error);
    list->tasks[index] = job;
    return status;
}

static ife_status warn_of_blur(const grid *g, const task_list *list, warning_list *warnings,
                               ife_error *error) {
    int32_t warned = -1;
    for (const task *job = list->tasks; job < list->tasks + list->count; job++) {
        if (job->blur.extent < noticeable_blur || job->shape == warned)
            continue;
        warned = job->shape;
        TRY(warning_add(warnings, error,
                        "%s: the level set is too rough or too flat to follow near (%g, %g), so "
                        "the region is only approximate there; smooth it, or use more cells",
                        list->shapes[job->shape].outline->origin,
                        grid_position(g, 0, 0, job->blur.at[0]),
                        grid_position(g, 1, 0, job->blur.at[1])));
    }
    return IFE_OK;
}

/* ---- Sorting into cells */

static int compare_arcs(const void *left, const void *right) {
    const cell_arc *p = left, *q = right;
    if (p->i != q->i)
        return p->i < q->i ? -1 : 1;
    if (p->shape != q->shape)
        return p->shape < q->shape ? -1 : 1;
    return (p->path.a[0] > q->path.a[0]) - (p->path.a[0] < q->path.a[0]);
}

static ife_status sort_arcs(const grid *g, const task_list *list, curve_arcs *o, ife_error *error) {
    const int64_t rows = g->n[1];
    /* Counted two places on, so that filling moves each row's start into its own place. */
    o->row_start = NEW(int64_t, rows + 2);
    if (!o->row_start)
        return FAIL_MEMORY(error);
    for (const task *job = list->tasks; job < list->tasks + list->count; job++)
        for (int64_t k = 0; k < job->arcs.count; k++)
            o->row_start[job->arcs.items[k].j + 2]++;
    for (int64_t j = 0; j < rows; j++)
        o->row_start[j + 2] += o->row_start[j + 1];
    o->arcs = NEW(cell_arc, o->row_start[rows + 1]);
    if (!o->arcs)
        return FAIL_MEMORY(error);
    for (const task *job = list->tasks; job < list->tasks + list->count; job++)
        for (int64_t k = 0; k < job->arcs.count; k++) {
            const cell_arc *a = &job->arcs.items[k];
            o->arcs[o->row_start[a->j + 1]] = *a;
            o->row_start[a->j + 1]++;
        }
#pragma omp parallel for schedule(dynamic, 16)
    for (int64_t j = 0; j < rows; j++)
        qsort(o->arcs + o->row_start[j], (size_t)(o->row_start[j + 1] - o->row_start[j]),
              sizeof *o->arcs, compare_arcs);
    return IFE_OK;
}

ife_status curve_arcs_build(const model *m, const grid *g, const shape *shapes, int64_t shape_count,
                            arena *pool, warning_list *warnings, curve_arcs *result,
                            ife_error *error) {
    task_list list = {.model = m, .shapes = shapes};
    ife_status status = IFE_OK;
    for (int32_t index = 0; index < shape_count && status == IFE_OK; index++)
        status = add_tasks_of(&list, index) ? IFE_OK : FAIL_MEMORY(error);
    if (status == IFE_OK)
        status = parallel_run((parallel_loop){list.count, &list, .body = run_task}, error);
    if (status == IFE_OK)
        status = warn_of_blur(g, &list, warnings, error);
    if (status == IFE_OK)
        status = sort_arcs(g, &list, result, error);
    for (int64_t k = 0; k < list.count; k++) {
        free(list.tasks[k].arcs.items);
        arena_adopt(pool, &list.tasks[k].arcs.pool);
    }
    free(list.tasks);
    return status;
}

void curve_arcs_free(curve_arcs *o) {
    free(o->arcs);
    free(o->row_start);
}

const cell_arc *curve_arcs_from(const curve_arcs *curves, int64_t i, int64_t j) {
    const cell_arc *low = curves->arcs + curves->row_start[j];
    const cell_arc *high = curves->arcs + curves->row_start[j + 1];
    while (low < high) {
        const cell_arc *middle = low + (high - low) / 2;
        if (middle->i < i)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
