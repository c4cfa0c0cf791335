/* A patch between the arcs L(a) and U(a) is the image of the unit square under the ruled map
 *     P(a, b) = L(a) + b (U(a) - L(a)),
 * the simplest of Gordon and Hall's blending maps (Int. J. Numer. Methods Eng. 7, 1973). A product
 * of Gauss rules is carried over, with the Jacobian in its weights. */
#include "geometry/rule.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum {
    COLUMNS = 8,       /* the arrays of a rule, which share one block */
    SPARE_POINTS = 64, /* so that a small rule is allocated once */
    /* An arc's length element is a square root, and no polynomial. These bring its integral to
     * round-off: more points than the arc has terms; and on a stretched cell, where it varies more,
     * panels for a length, and a multiple of the bend's order for other integrals. */
    LENGTH_POINTS = 6,
    STRETCHED_PANELS = 16,
    STRETCHED_ORDERS = 3
};

/* A cell is stretched when its sides are in a greater ratio. */
static const double stretched_aspect = 2;

static bool reserve(rule *r, int64_t extra) {
    if (r->count + extra <= r->capacity)
        return true;
    const int64_t capacity = 2 * (r->count + extra) + SPARE_POINTS;
    double *block = NEW(double, COLUMNS *capacity);
    if (!block)
        return false;
    double *old = r->s;
    double **columns[COLUMNS] = {&r->s, &r->t, &r->x, &r->y, &r->plain, &r->weight, &r->nx, &r->ny};
    for (int32_t k = 0; k < COLUMNS; k++) {
        if (r->count > 0)
            memcpy(block + k * capacity, *columns[k], (size_t)r->count * sizeof *block);
        *columns[k] = block + k * capacity;
    }
    free(old);
    r->capacity = capacity;
    return true;
}

static void add_point(rule *r, const grid *g, const band_cell *cell, const double at[2],
                      double weight) {
    assert(r->count < r->capacity);
    const int64_t k = r->count;
    r->count++;
    r->s[k] = at[0];
    r->t[k] = at[1];
    r->x[k] = cell_position(g, cell, 0, at[0]);
    r->y[k] = cell_position(g, cell, 1, at[1]);
    r->plain[k] = weight;
    r->weight[k] = weight * grid_measure(g, r->x[k]);
}

/* The extra degree along a bent arc. Its terms fall off quickly, so their products add little. */
static int32_t bend_order(int32_t terms, int32_t order) {
    return terms > 0 ? terms + 2 + order / 2 : 0;
}

/* The line across a patch at one parameter: its ends, and their rates of change. */
typedef struct {
    double end[2][2], rate[2][2];
} ruling;

/* A straight arc follows a bent one's s, which keeps the lines vertical and the weights positive.
 */
static ruling patch_ruling(const cell_patch *patch, double along) {
    const arc *sides[2] = {&patch->lower, &patch->upper};
    ruling line;
    for (int32_t k = 0; k < 2; k++)
        arc_evaluate(sides[k], along, line.end[k], line.rate[k]);
    if ((sides[0]->terms > 0) != (sides[1]->terms > 0)) {
        const int32_t bent = sides[1]->terms > 0, flat = 1 - bent;
        const double slope = line.rate[flat][1] / line.rate[flat][0];
        line.end[flat][1] += slope * (line.end[bent][0] - line.end[flat][0]);
        line.end[flat][0] = line.end[bent][0];
        line.rate[flat][0] = line.rate[bent][0];
        line.rate[flat][1] = slope * line.rate[bent][0];
    }
    return line;
}

/* Gives the Jacobian, dP/da x dP/db. */
static double ruling_point(const ruling *line, double up, double point[2]) {
    double across[2], rate[2];
    for (int32_t axis = 0; axis < 2; axis++) {
        across[axis] = line->end[1][axis] - line->end[0][axis];
        point[axis] = line->end[0][axis] + up * across[axis];
        rate[axis] = line->rate[0][axis] + up * (line->rate[1][axis] - line->rate[0][axis]);
    }
    return rate[0] * across[1] - rate[1] * across[0];
}

double patch_map(const cell_patch *patch, double along, double up, double point[2]) {
    const ruling line = patch_ruling(patch, along);
    return ruling_point(&line, up, point);
}

/* The Jacobian adds a degree along the patch; and one across it when both arcs bend, since the
 * lines then lean. */
static bool add_patch(rule *r, const grid *g, const band_cell *cell, const cell_patch *patch,
                      int32_t order) {
    const arc *lower = &patch->lower, *upper = &patch->upper;
    const int32_t terms = lower->terms > upper->terms ? lower->terms : upper->terms;
    const int32_t n = gauss_count(order + 1 + bend_order(terms, order));
    const int32_t m = gauss_count(order + (lower->terms > 0 && upper->terms > 0));
    if (!reserve(r, n * m))
        return false;
    for (int32_t i = 0; i < n; i++) {
        const ruling line = patch_ruling(patch, g->gauss.at[n][i]);
        const double scale = g->gauss.weight[n][i] * cell->h[0] * cell->h[1];
        for (int32_t j = 0; j < m; j++) {
            double at[2];
            const double jacobian = ruling_point(&line, g->gauss.at[m][j], at);
            add_point(r, g, cell, at, scale * g->gauss.weight[m][j] * jacobian);
        }
    }
    return true;
}

bool rule_add_piece(rule *r, const grid *g, const band_cell *cell, int32_t piece, int32_t order) {
    for (const cell_patch *p = cell->patches; p < cell->patches + cell->patch_count; p++)
        if (p->piece == piece && !add_patch(r, g, cell, p, order))
            return false;
    return true;
}

double face_normal(const band_cell *cell, const arc *path, double t, double point[2],
                   double normal[2]) {
    double tangent[2];
    arc_evaluate(path, t, point, tangent);
    const double dx = tangent[0] * cell->h[0], dy = tangent[1] * cell->h[1];
    const double speed = sqrt(dx * dx + dy * dy);
    normal[0] = speed > 0 ? -dy / speed : 0;
    normal[1] = speed > 0 ? dx / speed : 1;
    return speed;
}

static bool is_stretched(const band_cell *cell) {
    return fmax(cell->h[0], cell->h[1]) > stretched_aspect * fmin(cell->h[0], cell->h[1]);
}

double face_length(const grid *g, const band_cell *cell, const arc *path) {
    const int32_t n = path->terms > 0 ? path->terms + LENGTH_POINTS : 1;
    const int32_t panels = path->terms > 0 && is_stretched(cell) ? STRETCHED_PANELS : 1;
    double length = 0, at[2], normal[2];
    for (int32_t panel = 0; panel < panels; panel++)
        for (int32_t i = 0; i < n; i++)
            length += g->gauss.weight[n][i] *
                      face_normal(cell, path, (panel + g->gauss.at[n][i]) / panels, at, normal);
    return length / panels;
}

bool rule_add_face(rule *r, const grid *g, const band_cell *cell, const arc *path, int32_t order) {
    const int32_t n = gauss_count(order + (is_stretched(cell) ? STRETCHED_ORDERS : 1) *
                                              bend_order(path->terms, order));
    if (!reserve(r, n))
        return false;
    for (int32_t i = 0; i < n; i++) {
        double at[2], normal[2];
        const double speed = face_normal(cell, path, g->gauss.at[n][i], at, normal);
        r->nx[r->count] = normal[0];
        r->ny[r->count] = normal[1];
        add_point(r, g, cell, at, g->gauss.weight[n][i] * speed);
    }
    return true;
}

void rule_free(rule *r) {
    free(r->s);
}
