#include "space/functional.h"

#include "base/status.h"

#include <assert.h>
#include <float.h>
#include <string.h>

/* Of a segment: how far inside its ends it is sampled, as the arc may pass through one of them. */
static const double end_margin = 1e-13;

static void point_along(const ife_unknown *unknown, double fraction, double at[2]) {
    for (int32_t axis = 0; axis < 2; axis++)
        at[axis] = unknown->from[axis] + fraction * (unknown->to[axis] - unknown->from[axis]);
}

static int32_t piece_along(const band_cell *cell, int32_t part, const ife_unknown *unknown,
                           double fraction) {
    double at[2];
    point_along(unknown, fraction, at);
    return cell_piece_at(cell, part, at[0], at[1], NULL);
}

/* By bisection: the fraction of a segment that lies in the piece where it starts. */
static double fraction_in(const band_cell *cell, int32_t part, const ife_unknown *unknown,
                          int32_t start) {
    double low = end_margin, high = 1 - end_margin;
    const bool point = unknown->from[0] == unknown->to[0] && unknown->from[1] == unknown->to[1];
    if (point || piece_along(cell, part, unknown, high) == start)
        return 1;
    while (high - low > DBL_EPSILON) {
        const double middle = 0.5 * (low + high);
        if (piece_along(cell, part, unknown, middle) == start)
            low = middle;
        else
            high = middle;
    }
    return high;
}

void functional_split(const band_cell *cell, int32_t part, const int32_t pieces[2],
                      const ife_unknown *unknown, struct ife_share shares[2]) {
    const int32_t start = piece_along(cell, part, unknown, end_margin);
    const int32_t first = start == pieces[1] ? 1 : 0;
    const double fraction = fraction_in(cell, part, unknown, start);
    shares[first] = (struct ife_share){fraction, *unknown};
    shares[1 - first] = (struct ife_share){1 - fraction, *unknown};
    point_along(unknown, fraction, shares[first].part.to);
    memcpy(shares[1 - first].part.from, shares[first].part.to, sizeof unknown->to);
}

/* The sum, over the pieces, of each one's fraction times the mean of f along its share. */
ife_status functional_apply(const space *sp, const band_cell *cell, const body *b, int32_t k,
                            material_function f, const void *user, double *value,
                            ife_error *error) {
    assert(!b->owned && k < b->count);
    const grid *g = &sp->geo->grid;
    const ife_unknown *unknown = &sp->ref->unknowns[sp->ref->part_unknown[b->part][k]].functional;
    struct ife_share shares[2] = {{1, *unknown}};
    if (b->piece_count == 2)
        functional_split(cell, b->part, b->pieces, unknown, shares);
    *value = 0;
    for (int32_t side = 0; side < 2; side++) {
        if (shares[side].fraction == 0)
            continue;
        double x[FUNCTIONAL_POINTS], y[FUNCTIONAL_POINTS], weight[FUNCTIONAL_POINTS];
        double values[FUNCTIONAL_POINTS];
        const int32_t n = functional_points(&g->gauss, &shares[side].part, x, y, weight);
        for (int32_t q = 0; q < n; q++) {
            x[q] = cell_position(g, cell, 0, x[q]);
            y[q] = cell_position(g, cell, 1, y[q]);
        }
        TRY(f(user, cell->pieces[b->pieces[side]].material, &(point_batch){n, x, y, NULL, NULL},
              values, error));
        for (int32_t q = 0; q < n; q++)
            *value += shares[side].fraction * weight[q] * values[q];
    }
    return IFE_OK;
}
