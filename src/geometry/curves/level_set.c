/* Boxes are halved until each is empty, or the curve is a graph in it. Interval bounds on the level
 * set and its gradient prove either (Snyder, Computer Graphics 26, 1992); without them, samples
 * decide. */
#include "geometry/curves/level_set.h"

#include "base/status.h"
#include "geometry/curves/height.h"

#include <math.h>

enum {
    SIDE = 7, /* samples along a box */
    SAMPLES = SIDE * SIDE,
    MOST_BOXES = 2048 /* of one size within one leaf; more means a cusp, a double root or noise */
};

/* A coarse grid is sampled as if it had this many cells, so that it finds the same curve. */
static const double fewest_cells = 64;
/* Parts of the sample spacing: a box is small under the first, and is given up under the second,
 * which is the root of the round-off: no saddle or tangency can be placed better. */
static const double small_box = 1.0 / 32, least_box = 1e-8;
/* In tolerances: nor is a box halved whose corners round-off would confuse. */
static const double least_box_tolerances = 16;
/* In tolerances, and no round number: how far inside the domain's sides the boxes start. */
static const double side_inset = 0.37;

/* Off centre, so that the boxes' sides miss grid lines and other round numbers. */
static const double split_at[2] = {0.4871563241, 0.5164738297};

typedef struct {
    ife_box *items;
    int64_t count, capacity;
} box_list;

typedef struct {
    const shape *shape;
    arc_list *arcs;
    trace_blur *blur;
    double unit; /* the sample spacing: a cell, or less on a coarse grid */
    box_list open, next;
} tracer;

static double box_size(const ife_box *box) {
    return fmax(box->x.high - box->x.low, box->y.high - box->y.low);
}

static ife_interval half(ife_interval range, int32_t axis, int32_t which) {
    const double middle = range.low + split_at[axis] * (range.high - range.low);
    return which ? (ife_interval){middle, range.high} : (ife_interval){range.low, middle};
}

/* Into four; or into two, when it is long. */
static int32_t split(const ife_box *box, ife_box children[4]) {
    const double size = box_size(box);
    const int32_t nx = box->x.high - box->x.low > 0.5 * size ? 2 : 1;
    const int32_t ny = box->y.high - box->y.low > 0.5 * size ? 2 : 1;
    for (int32_t k = 0; k < nx * ny; k++)
        children[k] = (ife_box){nx == 2 ? half(box->x, 0, k % 2) : box->x,
                                ny == 2 ? half(box->y, 1, k / nx) : box->y};
    return nx * ny;
}

/* What is known of the level set on a box. */
typedef struct {
    bool empty, enclosed, mixed;
    bool certain[2];     /* the enclosure shows it strictly monotone along this axis */
    bool monotone[2];    /* in the samples */
    double variation[2]; /* the largest step between samples */
} survey;

static void enclose(const tracer *tr, const ife_box *box, survey *s) {
    ife_interval range[3];
    *s = (survey){.enclosed = shape_enclose(tr->shape, box, range)};
    if (!s->enclosed)
        return;
    s->empty = range[0].low >= 0 || range[0].high < 0;
    for (int32_t axis = 0; axis < 2; axis++)
        s->certain[axis] = range[1 + axis].low > 0 || range[1 + axis].high < 0;
}

static ife_status sample(const tracer *tr, const ife_box *box, survey *s, ife_error *error) {
    double u[SAMPLES], v[SAMPLES], phi[SAMPLES], nearest = INFINITY;
    for (int32_t k = 0; k < SAMPLES; k++) {
        const int32_t row = k / SIDE;
        u[k] = box->x.low + (box->x.high - box->x.low) * (k % SIDE) / (SIDE - 1);
        v[k] = box->y.low + (box->y.high - box->y.low) * row / (SIDE - 1);
    }
    TRY(shape_level(tr->shape, SAMPLES, u, v, phi, error));
    bool rises[2] = {false, false}, falls[2] = {false, false};
    for (int32_t k = 0; k < SAMPLES; k++) {
        nearest = fmin(nearest, fabs(phi[k]));
        s->mixed |= (phi[k] < 0) != (phi[0] < 0);
        const double step[2] = {k % SIDE ? phi[k] - phi[k - 1] : 0,
                                k >= SIDE ? phi[k] - phi[k - SIDE] : 0};
        for (int32_t axis = 0; axis < 2; axis++) {
            rises[axis] |= step[axis] > 0;
            falls[axis] |= step[axis] < 0;
            s->variation[axis] = fmax(s->variation[axis], fabs(step[axis]));
        }
    }
    for (int32_t axis = 0; axis < 2; axis++)
        s->monotone[axis] = !(rises[axis] && falls[axis]);
    /* Without an enclosure, trust that between samples it moves no faster than they show. */
    s->empty = !s->enclosed && !s->mixed && nearest >= 2 * (s->variation[0] + s->variation[1]);
    return IFE_OK;
}

/* The box's own sides close off the arcs that end on them, and it takes a material as a whole. */
static ife_status give_up(tracer *tr, const ife_box *box, ife_error *error) {
    const double x[5] = {box->x.low, box->x.high, box->x.high, box->x.low, box->x.low};
    const double y[5] = {box->y.low, box->y.low, box->y.high, box->y.high, box->y.low};
    for (int32_t k = 0; k < 4; k++)
        if (!arc_list_add(tr->arcs, &(arc){.a = {x[k], y[k]}, .b = {x[k + 1], y[k + 1]}}))
            return FAIL_MEMORY(error);
    tr->blur->extent += box_size(box);
    tr->blur->at[0] = x[0];
    tr->blur->at[1] = y[0];
    return IFE_OK;
}

/* Settles a box, or else adds its children to the next round. */
static ife_status examine(tracer *tr, const ife_box *box, bool last_round, ife_error *error) {
    survey s;
    enclose(tr, box, &s);
    if (!s.empty)
        TRY(sample(tr, box, &s, error));
    if (s.empty)
        return IFE_OK;
    const double size = box_size(box);
    /* Small boxes go by their samples: at a jump or a multiple root no proof will ever come. */
    const bool small = size < small_box * tr->unit || last_round;
    const bool steeper_in_y =
        s.variation[1] * (box->x.high - box->x.low) > s.variation[0] * (box->y.high - box->y.low);
    const bool proven = s.certain[0] || s.certain[1];
    for (int32_t attempt = 0; attempt < 2; attempt++) {
        const int32_t axis = steeper_in_y != attempt;
        const bool sampled = !s.enclosed && s.monotone[axis];
        int32_t added = -1;
        if (proven ? s.certain[axis] : small || sampled)
            TRY(graph_trace(tr->shape, box, (graph_mode){axis, proven, small}, tr->arcs, &added,
                            error));
        /* Finding nothing is no proof, where the samples or the enclosure say otherwise. */
        if (added > 0 || (added == 0 && !s.mixed && (proven || sampled)))
            return IFE_OK;
    }
    if (last_round ||
        size < fmax(least_box * tr->unit, least_box_tolerances * tr->shape->grid->tolerance))
        return s.mixed ? give_up(tr, box, error) : IFE_OK;
    if (!ARRAY_RESERVE(tr->next.items, tr->next.capacity, tr->next.count + 4))
        return FAIL_MEMORY(error);
    const int32_t children = split(box, tr->next.items + tr->next.count);
    tr->next.count += children;
    return IFE_OK;
}

/* Breadth first, so that one hopeless spot cannot use up the effort that the rest needs. */
static ife_status trace_leaf(tracer *tr, const ife_box *leaf, ife_error *error) {
    TRY(examine(tr, leaf, false, error));
    while (tr->next.count > 0) {
        const box_list spent = tr->open;
        tr->open = tr->next;
        tr->next = (box_list){spent.items, 0, spent.capacity};
        for (int64_t k = 0; k < tr->open.count; k++)
            TRY(examine(tr, &tr->open.items[k], tr->open.count > MOST_BOXES, error));
    }
    return IFE_OK;
}

static ife_status descend(tracer *tr, const ife_box *box, ife_error *error) {
    if (box_size(box) <= (SIDE - 1) * tr->unit)
        return trace_leaf(tr, box, error);
    survey s;
    enclose(tr, box, &s);
    ife_box children[4];
    const int32_t count = s.empty ? 0 : split(box, children);
    for (int32_t k = 0; k < count; k++)
        TRY(descend(tr, &children[k], error));
    return IFE_OK;
}

ife_status trace_level_set(const shape *sh, int32_t part, arc_list *arcs, trace_blur *blur,
                           ife_error *error) {
    const grid *g = sh->grid;
    /* Just inside, as a curve along the domain's side would give signs that are only noise. */
    const double inset = side_inset * g->tolerance;
    const ife_interval x = {sh->reach.x.low + inset, sh->reach.x.high - inset};
    const ife_interval y = {sh->reach.y.low + inset, sh->reach.y.high - inset};
    /* The bits of `part` choose one of four columns and one of four rows. */
    const ife_box box = {half(half(x, 0, part & 1), 0, part >> 1 & 1),
                         half(half(y, 1, part >> 2 & 1), 1, part >> 3)};
    const double unit = fmin(1, fmax((double)g->n[0], (double)g->n[1]) / fewest_cells);
    tracer tr = {sh, arcs, blur, .unit = unit};
    const ife_status status = descend(&tr, &box, error);
    free(tr.open.items);
    free(tr.next.items);
    return status;
}
