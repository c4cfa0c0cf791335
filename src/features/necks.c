/* Narrow gaps: the nearest points of two walls, of which one at least is bent. */
#include "features/features.h"

#include "base/status.h"

enum {
    GOLDEN_STEPS = 30,
    PROJECTION_STEPS = 6,
    RECENT = 32, /* a neck at the joint of two walls is found from both, one after the other */
    MOST_PAIRS = 1 << 24 /* beyond them the curves are a texture, and no single gap matters */
};

/* In cells: a wider gap, or one that is longer than this, is resolved. */
static const double widest_gap = 0.5, longest_neck = 3;
/* Across less of a contrast than this, nothing gathers in a gap. */
static const double least_contrast = 2;
/* The cosine within which the line between two points counts as normal to their walls. */
static const double nearly_normal = 0.05;

/* A point of one wall, and the nearest of another. */
typedef struct {
    double point[2], tangent[2][2];
    double across[2], distance;
} bridge;

static bridge bridge_at(const geometry *geo, const wall *a, const wall *b, double t) {
    bridge result;
    wall_point(geo, a, t, result.point, result.tangent[0]);
    double along = 0.5, other[2];
    for (int32_t step = 0;; step++) {
        wall_point(geo, b, along, other, result.tangent[1]);
        step_between(&geo->grid, result.point, other, result.across);
        if (step == (b->face->path.terms > 0 ? PROJECTION_STEPS : 1))
            break;
        const double *d = result.tangent[1];
        const double slide =
            (result.across[0] * d[0] + result.across[1] * d[1]) / (d[0] * d[0] + d[1] * d[1]);
        const double next = fmin(fmax(along - slide, 0), 1);
        if (fabs(next - along) < 1e-9)
            break;
        along = next;
    }
    result.distance = hypot(result.across[0], result.across[1]);
    return result;
}

/* The parameter on `a`, by golden sections. */
static double narrowest(const geometry *geo, const wall *a, const wall *b) {
    const double ratio = 0.6180339887498949;
    double ends[2] = {0, 1}, inner[2] = {1 - ratio, ratio};
    double gaps[2] = {bridge_at(geo, a, b, inner[0]).distance,
                      bridge_at(geo, a, b, inner[1]).distance};
    for (int32_t step = 0; step < GOLDEN_STEPS; step++) {
        const int32_t worse = gaps[0] < gaps[1], better = 1 - worse;
        ends[worse] = inner[worse];
        inner[worse] = inner[better];
        gaps[worse] = gaps[better];
        inner[better] = ends[worse] + ratio * (ends[better] - ends[worse]);
        gaps[better] = bridge_at(geo, a, b, inner[better]).distance;
    }
    return (ends[0] + ends[1]) / 2;
}

/* Whether the gap stops narrowing somewhere along `a`, its ends included. */
static bool has_a_waist(const geometry *geo, const wall *a, const wall *b) {
    for (int32_t end = 0; end < 2; end++) {
        const bridge at = bridge_at(geo, a, b, end);
        const double *d = at.tangent[0], inwards = end ? -1 : 1;
        if (inwards * (d[0] * at.across[0] + d[1] * at.across[1]) <
            -nearly_normal * hypot(d[0], d[1]) * at.distance)
            return false;
    }
    return true;
}

static void wall_end_point(const geometry *geo, const wall *w, int32_t end, double point[2]) {
    const double *at = end ? w->face->path.b : w->face->path.a;
    for (int32_t axis = 0; axis < 2; axis++)
        point[axis] = cell_position(&geo->grid, w->cell, axis, at[axis]);
}

/* Whether two walls may face each other across a gap: they are near, and do not meet. */
static bool may_face(const geometry *geo, const wall *a, const wall *b) {
    const grid *g = &geo->grid;
    double ends[2][2][2];
    for (int32_t k = 0; k < 4; k++)
        wall_end_point(geo, k / 2 ? b : a, k % 2, ends[k / 2][k % 2]);
    ife_interval apart[2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (int32_t k = 0; k < 4; k++) {
        double step[2];
        step_between(g, ends[0][k / 2], ends[1][k % 2], step);
        if (fabs(step[0]) / g->h[0] + fabs(step[1]) / g->h[1] <= 128 * g->tolerance)
            return false;
        for (int32_t axis = 0; axis < 2; axis++)
            apart[axis] = (ife_interval){fmin(apart[axis].low, step[axis]),
                                         fmax(apart[axis].high, step[axis])};
    }
    const double widest = widest_gap * fmax(a->cell->h[0], a->cell->h[1]);
    if (apart[0].low > widest || apart[0].high < -widest || apart[1].low > widest ||
        apart[1].high < -widest)
        return false;
    /* Stretches of one smooth curve follow one another, rather than lie side by side. */
    const bridge middle = bridge_at(geo, a, b, 0.5);
    const double *d = middle.tangent[0];
    const bool alike =
        a->right == b->right && a->left == b->left && a->face->boundary == b->face->boundary;
    return !alike || d[0] * middle.tangent[1][0] + d[1] * middle.tangent[1][1] < 0;
}

/* The beta beyond a wall, seen from the gap: infinite for a conductor, and 0 for an insulator. */
static double beta_beyond(const model *m, const wall *w, int32_t beyond, const double at[2]) {
    double beta[3];
    if (beyond != NO_MATERIAL)
        return beta_at(m, beyond, at, beta) ? beta_mean(beta) : NAN;
    const condition_kind kind = condition_on(m, w->face->boundary);
    return kind == CONDITION_DIRICHLET || kind == CONDITION_FLOATING ? INFINITY : 0;
}

/* False when the gap is no neck. Across it, the conductance is the integral of beta / gap; along
 * it, the resistance is that of 1 / (beta gap) (Keller, J. Appl. Phys. 34, 1963). */
static bool describe(const geometry *geo, const wall *pair[2], neck *result) {
    if (!has_a_waist(geo, pair[0], pair[1]))
        return false;
    const double t = narrowest(geo, pair[0], pair[1]);
    const bridge b = bridge_at(geo, pair[0], pair[1], t);
    int32_t facing[2];
    double beyond[2], opening = 0, beta[3];
    const double at[2] = {b.point[0] + b.across[0] / 2, b.point[1] + b.across[1] / 2};
    for (int32_t k = 0; k < 2; k++) {
        const double *d = b.tangent[k], scale = hypot(d[0], d[1]) * b.distance;
        if (!(fabs(d[0] * b.across[0] + d[1] * b.across[1]) < nearly_normal * scale))
            return false;
        const bool on_left = (d[0] * b.across[1] - d[1] * b.across[0] > 0) == (k == 0);
        facing[k] = on_left ? pair[k]->left : pair[k]->right;
        beyond[k] =
            beta_beyond(geo->model, pair[k], on_left ? pair[k]->right : pair[k]->left, b.point);
        opening += (on_left ? -1 : 1) * wall_curvature(geo, pair[k], k ? 0.5 : t);
    }
    if (facing[0] != facing[1] || facing[0] == NO_MATERIAL || !(opening > 0) ||
        !beta_at(geo->model, facing[0], b.point, beta))
        return false;
    const double own = beta_mean(beta), length = sqrt(2 * b.distance / opening);
    const double stiffer = fmin(beyond[0], beyond[1]) / own,
                 softer = own / fmax(beyond[0], beyond[1]);
    const double contrast = fmax(stiffer, softer),
                 gain = fmin(M_PI * length / b.distance, contrast);
    *result = (neck){{at[0], at[1]},
                     b.distance,
                     1 / opening,
                     fmax(length, 1 / (opening * contrast)),
                     stiffer > softer ? own * gain : own / gain};
    return contrast > least_contrast &&
           result->length < longest_neck * fmax(pair[0]->cell->h[0], pair[0]->cell->h[1]);
}

static bool is_known(const feature_set *features, const grid *g, const neck *found) {
    for (int64_t k = features->neck_count - 1; k >= 0 && k >= features->neck_count - RECENT; k--) {
        double step[2];
        step_between(g, features->necks[k].at, found->at, step);
        if (hypot(step[0], step[1]) < found->length / 2)
            return true;
    }
    return false;
}

/* Against the walls of one cell of the grid. Two bent ones are a pair only once. */
static ife_status search_cell(const wall_list *walls, const wall *a, int64_t first, int64_t *pairs,
                              feature_set *features, ife_error *error) {
    const geometry *geo = walls->geo;
    const cell_place *root = &geo->cells[first].place;
    for (const wall *b = walls->items + walls->start[first]; b < walls->items + walls->count; b++) {
        if (b->cell->place.i != root->i || b->cell->place.j != root->j || ++*pairs > MOST_PAIRS)
            break;
        neck found;
        if ((b->face->path.terms > 0 && b <= a) || !may_face(geo, a, b) ||
            !describe(geo, (const wall *[]){a, b}, &found) ||
            is_known(features, &geo->grid, &found))
            continue;
        if (!ARRAY_RESERVE(features->necks, features->neck_capacity, features->neck_count + 1))
            return FAIL_MEMORY(error);
        features->necks[features->neck_count++] = found;
    }
    return IFE_OK;
}

ife_status necks_find(const wall_list *walls, feature_set *features, ife_error *error) {
    int64_t pairs = 0;
    for (const wall *a = walls->items; a < walls->items + walls->count; a++)
        for (int32_t k = 0; k < 9 && a->face->path.terms > 0; k++) {
            const int64_t first = geometry_find(walls->geo, a->cell->place.i + k % 3 - 1,
                                                a->cell->place.j + k / 3 - 1);
            if (first >= 0)
                TRY(search_cell(walls, a, first, &pairs, features, error));
        }
    return IFE_OK;
}
