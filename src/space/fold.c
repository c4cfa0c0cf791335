#include "space/fold.h"

#include "base/simd.h"
#include "base/status.h"
#include "problem/seams.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Many nodes go with the three components of beta, and many components with one node. */
enum { MOST_LINE_ROWS = 3 * GAUSS_MOST };

/* The product of s - s_b over the nodes b other than a. */
static double other_factors(const double *at, int32_t nodes, int32_t a, double s) {
    double product = 1;
    for (int32_t b = 0; b < nodes; b++)
        product *= b == a ? 1 : s - at[b];
    return product;
}

/* Each node's Lagrange polynomial at s, over that node's weight. */
static void lagrange_shares(const fold_rule *fold, double s, double *shares) {
    const double *at = fold->space->geo->grid.gauss.at[fold->nodes];
    for (int32_t a = 0; a < fold->nodes; a++)
        shares[a] = fold->scale[a] * other_factors(at, fold->nodes, a, s);
}

/* In the coordinate of a cell: the seam that follows s, or else 1. */
static double cell_seam_after(const space *sp, int32_t axis, int64_t cell, double s) {
    const grid *g = &sp->geo->grid;
    const double end = grid_position(g, axis, cell, 1);
    const double seam = seam_after(sp->model, axis, grid_position(g, axis, cell, s), end);
    return seam < end ? (seam - g->origin[axis]) / g->h[axis] - (double)cell : 1;
}

/* ---- The rule */

/* Constant data are sampled once, in the middle, where the weights of a full rule are gathered. */
static void stretch_add(const fold_rule *fold, int32_t axis, int64_t cell, double from, double to,
                        int64_t first) {
    const grid *g = &fold->space->geo->grid;
    const fold_axis *line = &fold->axes[axis];
    const int32_t n = fold->samples ? fold->samples : gauss_count(fold->nodes - 1);
    for (int32_t k = 0; k < n; k++) {
        const int64_t point = fold->samples ? first + k : first;
        const double s = from + (to - from) * g->gauss.at[n][k];
        double shares[GAUSS_MOST];
        lagrange_shares(fold, s, shares);
        line->at[point] = grid_position(g, axis, cell, fold->samples ? s : 0.5 * (from + to));
        for (int32_t a = 0; a < fold->nodes; a++)
            line->weight[point * fold->nodes + a] +=
                (to - from) * g->gauss.weight[n][k] * shares[a];
    }
}

/* Sets `start`, and the points too once there is room for them. */
static void axis_fill(const fold_rule *fold, int32_t axis) {
    const fold_axis *line = &fold->axes[axis];
    int64_t count = 0;
    for (int64_t cell = 0; cell < fold->space->geo->grid.n[axis]; cell++) {
        double from = 0;
        while (from < 1) {
            const double to = cell_seam_after(fold->space, axis, cell, from);
            if (line->at)
                stretch_add(fold, axis, cell, from, to, count);
            count += fold->samples ? fold->samples : 1;
            from = to;
        }
        line->start[cell + 1] = count;
    }
}

ife_status fold_build(fold_rule *fold, ife_error *error) {
    const double *at = fold->space->geo->grid.gauss.at[fold->nodes];
    const double *weight = fold->space->geo->grid.gauss.weight[fold->nodes];
    for (int32_t a = 0; a < fold->nodes; a++)
        fold->scale[a] = 1 / (weight[a] * other_factors(at, fold->nodes, a, at[a]));
    for (int32_t axis = 0; axis < 2; axis++) {
        const int64_t cells = fold->space->geo->grid.n[axis];
        fold_axis *line = &fold->axes[axis];
        line->start = NEW(int64_t, cells + 1);
        if (!line->start)
            return FAIL_MEMORY(error);
        axis_fill(fold, axis);
        line->at = NEW(double, line->start[cells]);
        line->weight = NEW(double, line->start[cells] * fold->nodes);
        if (!line->at || !line->weight)
            return FAIL_MEMORY(error);
        axis_fill(fold, axis);
    }
    return IFE_OK;
}

void fold_free(fold_rule *fold) {
    for (int32_t axis = 0; axis < 2; axis++) {
        free(fold->axes[axis].start);
        free(fold->axes[axis].at);
        free(fold->axes[axis].weight);
    }
}

/* ---- Rectangles, one axis at a time */

/* Folds one line of samples along x: node a of component c goes to out[a * components + c]. */
static ife_status line_fold(const fold_rule *fold, const cell_batch *cells, fold_data data,
                            double height, double (*out)[BATCH], ife_error *error) {
    const fold_axis *line = &fold->axes[0];
    const int64_t *start = line->start + cells->i, end = start[cells->count];
    double y[BATCH], values[MOST_COMPONENTS][BATCH];
    int32_t owner[BATCH], cell = 0;
    for (int32_t k = 0; k < BATCH; k++)
        y[k] = height;
    memset(out, 0, (size_t)(fold->nodes * data.components) * sizeof *out);
    for (int64_t first = start[0]; first < end; first += BATCH) {
        const int32_t n = (int32_t)(end - first < BATCH ? end - first : BATCH);
        TRY(data.evaluate(fold->space->model, cells->material,
                          &(point_batch){.n = n, .x = line->at + first, .y = y}, values, error));
        for (int32_t k = 0; k < n; k++) {
            cell += first + k == start[cell + 1];
            owner[k] = cell;
        }
        for (int32_t a = 0; a < fold->nodes; a++)
            for (int32_t c = 0; c < data.components; c++)
                for (int32_t k = 0; k < n; k++)
                    out[a * data.components + c][owner[k]] +=
                        line->weight[(first + k) * fold->nodes + a] * values[c][k];
    }
    return IFE_OK;
}

SIMD_CLONES static void add_multiple(double factor, const double *restrict from, int32_t n,
                                     double *restrict to) {
    for (int32_t k = 0; k < n; k++)
        to[k] += factor * from[k];
}

ife_status fold_rectangles(const fold_rule *fold, const cell_batch *cells, fold_data data,
                           double (*out)[BATCH], ife_error *error) {
    const fold_axis *up = &fold->axes[1];
    const int32_t n = fold->nodes, components = data.components;
    double folded[MOST_LINE_ROWS][BATCH];
    assert(n * components <= MOST_LINE_ROWS);
    memset(out, 0, (size_t)(n * n * components) * sizeof *out);
    for (int64_t point = up->start[cells->j]; point < up->start[cells->j + 1]; point++) {
        TRY(line_fold(fold, cells, data, up->at[point], folded, error));
        for (int32_t q = 0; q < n * n; q++)
            for (int32_t c = 0; c < components; c++)
                add_multiple(up->weight[point * n + q % n], folded[q / n * components + c],
                             cells->count, out[q * components + c]);
    }
    return IFE_OK;
}

/* ---- Triangles, one point at a time */

/* Samples that wait to be evaluated together. */
typedef struct {
    const fold_rule *fold;
    const cell_batch *cells;
    fold_data data;
    double (*out)[BATCH];
    int32_t count;
    double x[BATCH], y[BATCH];
    struct {
        double along, up, weight; /* in the square that is mapped onto the triangle */
        int32_t cell, part;
    } samples[BATCH];
} sample_queue;

/* The Jacobian of that map: part 0 lies under the diagonal. */
static double triangle_height(int32_t part, double s) {
    return part ? 1 - s : s;
}

static ife_status queue_flush(sample_queue *queue, ife_error *error) {
    const gauss_rules *gauss = &queue->fold->space->geo->grid.gauss;
    const int32_t n = queue->fold->nodes, components = queue->data.components;
    double values[MOST_COMPONENTS][BATCH], along[GAUSS_MOST] = {0}, up[GAUSS_MOST] = {0};
    TRY(queue->data.evaluate(queue->fold->space->model, queue->cells->material,
                             &(point_batch){.n = queue->count, .x = queue->x, .y = queue->y},
                             values, error));
    for (int32_t k = 0; k < queue->count; k++) {
        const int32_t part = queue->samples[k].part, cell = queue->samples[k].cell;
        lagrange_shares(queue->fold, queue->samples[k].along, along);
        lagrange_shares(queue->fold, queue->samples[k].up, up);
        for (int32_t a = 0; a < n; a++) {
            const double weight =
                queue->samples[k].weight * along[a] / triangle_height(part, gauss->at[n][a]);
            for (int32_t b = 0; b < n; b++)
                for (int32_t c = 0; c < components; c++)
                    queue->out[((part * n + a) * n + b) * components + c][cell] +=
                        weight * up[b] * values[c][k];
        }
    }
    queue->count = 0;
    return IFE_OK;
}

/* One triangle's share of a box, over which the diagonal is inside the box or outside it. */
static ife_status trapezoid_add(sample_queue *queue, int32_t cell, int32_t part, const ife_box *box,
                                ife_error *error) {
    const fold_rule *fold = queue->fold;
    const grid *g = &fold->space->geo->grid;
    /* The height adds a degree along s, and data that are bilinear two more. */
    const int32_t n = gauss_count(fold->nodes + (fold->samples ? 2 : 0));
    for (int32_t k = 0; k < n * n; k++) {
        const double s = box->x.low + (box->x.high - box->x.low) * g->gauss.at[n][k / n];
        const double low = part && s > box->y.low ? s : box->y.low;
        const double high = !part && s < box->y.high ? s : box->y.high;
        if (!(low < high && box->x.low < box->x.high))
            continue;
        const double t = low + (high - low) * g->gauss.at[n][k % n];
        if (queue->count == BATCH)
            TRY(queue_flush(queue, error));
        const int32_t place = queue->count++;
        queue->x[place] = grid_position(g, 0, queue->cells->i + cell, s);
        queue->y[place] = grid_position(g, 1, queue->cells->j, t);
        queue->samples[place].along = s;
        queue->samples[place].up = (part ? t - s : t) / triangle_height(part, s);
        queue->samples[place].weight = (box->x.high - box->x.low) * (high - low) *
                                       g->gauss.weight[n][k / n] * g->gauss.weight[n][k % n];
        queue->samples[place].cell = cell;
        queue->samples[place].part = part;
    }
    return IFE_OK;
}

/* The diagonal enters a box between seams at s = t.low, and leaves it at s = t.high. */
static ife_status box_add(sample_queue *queue, int32_t cell, ife_interval s, ife_interval t,
                          ife_error *error) {
    const double ends[4] = {s.low, fmin(fmax(t.low, s.low), s.high),
                            fmin(fmax(t.high, s.low), s.high), s.high};
    TRY(trapezoid_add(queue, cell, 1, &(ife_box){{ends[0], ends[1]}, t}, error));
    TRY(trapezoid_add(queue, cell, 1, &(ife_box){{ends[1], ends[2]}, t}, error));
    TRY(trapezoid_add(queue, cell, 0, &(ife_box){{ends[1], ends[2]}, t}, error));
    return trapezoid_add(queue, cell, 0, &(ife_box){{ends[2], ends[3]}, t}, error);
}

ife_status fold_triangles(const fold_rule *fold, const cell_batch *cells, fold_data data,
                          double (*out)[BATCH], ife_error *error) {
    sample_queue queue = {fold, cells, data, .out = out};
    memset(out, 0, (size_t)(2 * fold->nodes * fold->nodes * data.components) * sizeof *out);
    ife_interval t = {0, 0};
    while (t.high < 1) {
        t = (ife_interval){t.high, cell_seam_after(fold->space, 1, cells->j, t.high)};
        for (int32_t cell = 0; cell < cells->count; cell++) {
            ife_interval s = {0, 0};
            while (s.high < 1) {
                s = (ife_interval){s.high,
                                   cell_seam_after(fold->space, 0, cells->i + cell, s.high)};
                TRY(box_add(&queue, cell, s, t, error));
            }
        }
    }
    return queue_flush(&queue, error);
}
