#include "geometry/graph.h"

#include "base/root.h"
#include "base/status.h"

#include <math.h>

enum { MOST_BREAKS = 8, LINE_SAMPLES = 7, LINE_DEPTH = 14 };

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
    int32_t k = gr->break_count++;
    for (; k > 0 && gr->breaks[k - 1].p > point.p; k--)
        gr->breaks[k] = gr->breaks[k - 1];
    gr->breaks[k] = point;
}

/* Whether sample k is a low point of |phi|, near enough to zero to hide a pair of roots. */
static bool near_miss(const double phi[LINE_SAMPLES], int32_t k) {
    const double left = phi[k > 0 ? k - 1 : k + 1],
                 right = phi[k + 1 < LINE_SAMPLES ? k + 1 : k - 1];
    const bool one_sign = (left < 0) == (phi[k] < 0) && (right < 0) == (phi[k] < 0);
    return one_sign && fabs(phi[k]) < fabs(left) && fabs(phi[k]) <= fabs(right) &&
           2 * fabs(phi[k]) < fmax(fabs(left), fabs(right));
}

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
        for (double value = 0; !s.done; root_step(&s, value))
            TRY(level(gr, 1, &s.x, &height, &value, error));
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

typedef enum { STRETCH_EMPTY, STRETCH_FITTED, STRETCH_ROUGH } stretch_kind;

static ife_status fit_between(const graph *gr, break_point from, break_point to, bool lenient,
                              arc_buffer *fit, stretch_kind *kind, ife_error *error) {
    const double noise = gr->shape->grid->noise, depth = gr->q.high - gr->q.low;
    *kind = STRETCH_ROUGH;
    /* From floor to ceiling in next to no distance: a graph over the other axis. */
    if (fabs(to.height - from.height) > 0 && to.p - from.p < 0.05 * depth)
        return IFE_OK;
    double p[ARC_NODES], q[ARC_NODES];
    for (int32_t k = 0; k < ARC_NODES; k++) {
        p[k] = from.p + arc_node(k) * (to.p - from.p);
        q[k] = NAN;
    }
    p[ARC_NODES - 1] = to.p;
    q[0] = from.height;
    q[ARC_NODES - 1] = to.height;
    TRY(find_heights(gr, ARC_NODES, p, q, error));
    int32_t found = 0;
    for (int32_t k = 1; k + 1 < ARC_NODES; k++)
        found += !isnan(q[k]);
    const double miss = arc_fit(gr->axis ? p : q, gr->axis ? q : p, noise, fit);
    if (found == 0)
        *kind = STRETCH_EMPTY;
    else if (miss <= 4 * noise + (lenient ? 1e-8 * depth : 0))
        *kind = STRETCH_FITTED;
    return IFE_OK;
}

ife_status graph_trace(const shape *sh, const ife_box *box, int32_t axis, bool lenient,
                       arc_list *arcs, bool *traced, ife_error *error) {
    graph gr = {sh, axis, axis ? box->x : box->y, .q = axis ? box->y : box->x};
    *traced = false;
    add_break(&gr, (break_point){gr.p.low, NAN});
    TRY(find_breaks(&gr, gr.q.low, gr.p, 0, error));
    TRY(find_breaks(&gr, gr.q.high, gr.p, 0, error));
    add_break(&gr, (break_point){gr.p.high, NAN});
    if (gr.crowded)
        return IFE_OK;
    arc_buffer fits[MOST_BREAKS];
    int32_t count = 0;
    for (int32_t k = 0; k + 1 < gr.break_count; k++) {
        stretch_kind kind = STRETCH_ROUGH;
        TRY(fit_between(&gr, gr.breaks[k], gr.breaks[k + 1], lenient, &fits[count], &kind, error));
        if (kind == STRETCH_ROUGH)
            return IFE_OK;
        count += kind == STRETCH_FITTED;
    }
    for (int32_t k = 0; k < count; k++)
        if (!arc_list_add(arcs, &fits[k].path))
            return FAIL_MEMORY(error);
    *traced = true;
    return IFE_OK;
}
