/* Within a box, the curve is the graph of a height function q(p). The roots of the level set on the
 * box's floor and ceiling break the range of p into stretches, on each of which the graph is smooth
 * or absent (Saye, SIAM J. Sci. Comput. 37, 2015). Heights at an arc's nodes then give the arc. */
#include "geometry/curves/height.h"

#include "base/root.h"
#include "base/status.h"

#include <math.h>

enum {
    MOST_BREAKS = 10, /* a box with more of these or of the next is left to be halved */
    MOST_BRANCHES = 4,
    LINE_SAMPLES = 7,
    LINE_DEPTH = 14 /* each look at a near miss is 3 times closer: to 2e-7 of the line in all */
};

/* A curve that rises through the box in this part of its depth is a graph over the other axis. */
static const double steepest_run = 0.05;
/* In units of the positions' noise: how far a fit may miss, and a root stand from a known one. */
static const double noise_margin = 4;
/* A lenient fit may also miss by this part of the box: the root of the round-off, which is how well
 * a double root is known. */
static const double lenient_miss = 1e-8;

/* Where the curve leaves through the box's floor or ceiling, or (height NaN) a side of the box. */
typedef struct {
    double p, height;
} break_point;

/* The box in coordinates p, along the graph, and q, across it. */
typedef struct {
    const shape *shape;
    int32_t axis; /* of q */
    ife_interval p, q;
    break_point breaks[MOST_BREAKS];
    int32_t break_count;
    bool crowded;
} graph;

static ife_status level(const graph *gr, int32_t n, const double *p, const double *q, double *phi,
                        ife_error *error) {
    return shape_level(gr->shape, n, gr->axis ? p : q, gr->axis ? q : p, phi, error);
}

static void add_break(graph *gr, break_point point) {
    gr->crowded |= gr->break_count == MOST_BREAKS;
    if (gr->crowded)
        return;
    int32_t k = gr->break_count;
    gr->break_count++;
    for (; k > 0 && gr->breaks[k - 1].p > point.p; k--)
        gr->breaks[k] = gr->breaks[k - 1];
    gr->breaks[k] = point;
}

/* Whether sample k is a low point of |phi|, near enough to zero to hide a pair of roots. */
static bool near_miss(const double phi[LINE_SAMPLES], int32_t k) {
    /* At an end, the next but one stands in for the missing neighbour. */
    const double left = phi[k > 0 ? k - 1 : k + 2],
                 right = phi[k + 1 < LINE_SAMPLES ? k + 1 : k - 2];
    const bool first = k == 0, last = k + 1 == LINE_SAMPLES;
    const bool low_on_left = first || ((left < 0) == (phi[k] < 0) && fabs(phi[k]) < fabs(left));
    const bool low_on_right = last || ((right < 0) == (phi[k] < 0) && fabs(phi[k]) <= fabs(right));
    return low_on_left && low_on_right && 2 * fabs(phi[k]) < fmax(fabs(left), fabs(right));
}

/* The roots along one line: at changes of sign, and by a closer look at each near miss. */
static ife_status find_breaks(graph *gr, double height, ife_interval along, int32_t depth,
                              ife_error *error) {
    double p[LINE_SAMPLES], q[LINE_SAMPLES], phi[LINE_SAMPLES];
    for (int32_t k = 0; k < LINE_SAMPLES; k++) {
        p[k] = along.low + (along.high - along.low) * k / (LINE_SAMPLES - 1);
        q[k] = height;
    }
    p[LINE_SAMPLES - 1] = along.high;
    TRY(level(gr, LINE_SAMPLES, p, q, phi, error));
    for (int32_t k = 0; k < LINE_SAMPLES && !gr->crowded; k++) {
        const int32_t before = k > 0 ? k - 1 : k, after = k + 1 < LINE_SAMPLES ? k + 1 : k;
        if (depth < LINE_DEPTH && near_miss(phi, k))
            TRY(find_breaks(gr, height, (ife_interval){p[before], p[after]}, depth + 1, error));
        if ((phi[k] < 0) == (phi[after] < 0))
            continue;
        root_search s = root_start(p[k], phi[k], p[after], phi[after], gr->shape->grid->noise / 4);
        while (!s.done) {
            double value = 0;
            TRY(level(gr, 1, &s.x, &height, &value, error));
            root_step(&s, value);
        }
        add_break(gr, (break_point){s.x, height});
    }
    return IFE_OK;
}

/* Fills in each q that is NaN with the curve's height at its p, if there is one. */
static ife_status find_heights(const graph *gr, int32_t n, const double *p, double *q,
                               ife_error *error) {
    double at[ARC_NODES], low[ARC_NODES], phi[ARC_NODES];
    root_search searches[ARC_NODES];
    for (int32_t k = 0; k < n; k++)
        at[k] = gr->q.low;
    TRY(level(gr, n, p, at, low, error));
    for (int32_t k = 0; k < n; k++)
        at[k] = gr->q.high;
    TRY(level(gr, n, p, at, phi, error));
    for (int32_t k = 0; k < n; k++)
        searches[k] =
            isnan(q[k]) && (low[k] < 0) != (phi[k] < 0)
                ? root_start(gr->q.low, low[k], gr->q.high, phi[k], gr->shape->grid->noise / 4)
                : (root_search){.x = q[k], .done = true};
    for (bool done = false; !done;) {
        for (int32_t k = 0; k < n; k++)
            at[k] = searches[k].done ? gr->q.low : searches[k].x;
        TRY(level(gr, n, p, at, phi, error));
        done = true;
        for (int32_t k = 0; k < n; k++) {
            root_step(&searches[k], phi[k]);
            done = done && searches[k].done;
            q[k] = searches[k].x;
        }
    }
    return IFE_OK;
}

/* The heights of the curve's branches at the nodes of a stretch between two breaks. */
typedef struct {
    break_point ends[2];
    double p[ARC_NODES], q[MOST_BRANCHES][ARC_NODES];
    int32_t count; /* -1 when it differs from node to node */
} branches;

static ife_status find_only_branch(const graph *gr, branches *found, ife_error *error) {
    for (int32_t k = 0; k < ARC_NODES; k++)
        found->q[0][k] = k == 0               ? found->ends[0].height
                         : k + 1 == ARC_NODES ? found->ends[1].height
                                              : NAN;
    TRY(find_heights(gr, ARC_NODES, found->p, found->q[0], error));
    for (int32_t k = 1; k + 1 < ARC_NODES; k++)
        if (!isnan(found->q[0][k]))
            found->count = 1;
    return IFE_OK;
}

/* Searches each node's column in full, and so follows both faces of a layer however thin it is. */
static ife_status find_all_branches(const graph *gr, branches *found, ife_error *error) {
    const double margin = noise_margin * gr->shape->grid->noise;
    for (int32_t step = 0; step < ARC_NODES && found->count >= 0; step++) {
        const int32_t k = (step + 1) % ARC_NODES; /* the ends come last */
        const double edge = k == 0               ? found->ends[0].height
                            : k + 1 == ARC_NODES ? found->ends[1].height
                                                 : NAN;
        /* The root on the floor or the ceiling is known, and may belong to the next stretch. */
        const ife_interval span = {gr->q.low + (edge == gr->q.low ? margin : 0),
                                   gr->q.high - (edge == gr->q.high ? margin : 0)};
        graph column = {.shape = gr->shape, .axis = 1 - gr->axis};
        TRY(find_breaks(&column, found->p[k], span, 0, error));
        if (step == 0)
            found->count = column.break_count;
        if (column.break_count == found->count - 1 && !isnan(edge))
            add_break(&column, (break_point){edge, 0});
        if (column.crowded || column.break_count != found->count || found->count > MOST_BRANCHES)
            found->count = -1;
        for (int32_t branch = 0; branch < found->count; branch++)
            found->q[branch][k] = column.breaks[branch].p;
    }
    return IFE_OK;
}

typedef struct {
    arc_buffer arcs[MOST_BREAKS * MOST_BRANCHES];
    int32_t count;
    bool rough;
} fitted;

static ife_status fit_stretch(const graph *gr, graph_mode mode, break_point from, break_point to,
                              fitted *out, ife_error *error) {
    const double noise = gr->shape->grid->noise, depth = gr->q.high - gr->q.low;
    out->rough = fabs(to.height - from.height) > 0 && to.p - from.p < steepest_run * depth;
    if (out->rough)
        return IFE_OK;
    branches found = {.ends = {from, to}};
    for (int32_t k = 0; k < ARC_NODES; k++)
        found.p[k] = k + 1 < ARC_NODES ? from.p + arc_node(k) * (to.p - from.p) : to.p;
    TRY(mode.monotone ? find_only_branch(gr, &found, error) : find_all_branches(gr, &found, error));
    out->rough = found.count < 0;
    for (int32_t k = 0; k < found.count; k++) {
        const double miss = arc_fit(gr->axis ? found.p : found.q[k],
                                    gr->axis ? found.q[k] : found.p, noise, &out->arcs[out->count]);
        out->count++;
        out->rough |= !(miss <= noise_margin * noise + (mode.lenient ? lenient_miss * depth : 0));
    }
    return IFE_OK;
}

ife_status graph_trace(const shape *sh, const ife_box *box, graph_mode mode, arc_list *arcs,
                       int32_t *added, ife_error *error) {
    graph gr = {sh, mode.axis, mode.axis ? box->x : box->y, .q = mode.axis ? box->y : box->x};
    add_break(&gr, (break_point){gr.p.low, NAN});
    TRY(find_breaks(&gr, gr.q.low, gr.p, 0, error));
    TRY(find_breaks(&gr, gr.q.high, gr.p, 0, error));
    add_break(&gr, (break_point){gr.p.high, NAN});
    fitted out;
    out.count = 0;
    out.rough = gr.crowded;
    for (int32_t k = 0; k + 1 < gr.break_count && !out.rough; k++)
        TRY(fit_stretch(&gr, mode, gr.breaks[k], gr.breaks[k + 1], &out, error));
    *added = out.rough ? -1 : out.count;
    for (int32_t k = 0; k < *added; k++)
        if (!arc_list_add(arcs, &out.arcs[k].path))
            return FAIL_MEMORY(error);
    return IFE_OK;
}
