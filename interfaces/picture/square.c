#include "picture/square.h"

/* A pixel that equals the threshold would put the contour through its centre, where strokes have
 * no length and branches touch. Crossings keep this fraction of a pixel away. */
static const double CLEARANCE = 0x1p-24;

/* How many pixels each way are counted to tell which of two sides is the thinner. */
enum { THIN_REACH = 3 };

/* A diagonal is named by its first corner, 0 or 1. */
enum { NO_DIAGONAL = -1 };

static const point CORNERS[4] = {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}};
static const point CENTRE = {0, 0};

static int32_t turned(int32_t corner, int32_t steps) {
    return (corner + steps) & 3;
}

static bool is_inside(const contour *c, double value) {
    return c->is_label ? value == c->value : value > c->value;
}

static bool are_alike(const contour *c, double a, double b) {
    return c->is_label ? a == b : is_inside(c, a) == is_inside(c, b);
}

/* Whether no corner is like the next, so that pixels can meet only across the centre. */
static bool is_saddle(const contour *c, const square *s) {
    for (int32_t k = 0; k < 4; k++)
        if (are_alike(c, s->values[k], s->values[turned(k, 1)]))
            return false;
    return true;
}

/* What the regions that hold a pixel say of it: positive if it is to connect. */
static int32_t pixel_vote(const contour *c, double value) {
    if (!c->is_label)
        return is_inside(c, value) ? c->diagonal : 0;
    const pixel_grid *g = c->grid;
    int32_t vote = 0;
    for (int64_t k = label_place(g, value); k < g->labelled_count; k++) {
        if (g->labelled[k]->value != value)
            break;
        vote += g->labelled[k]->diagonal;
    }
    return vote;
}

static int32_t diagonal_stated(const contour *c, const square *s) {
    int32_t lead = 0;
    for (int32_t k = 0; k < 4; k++)
        lead += (k % 2 ? -1 : 1) * pixel_vote(c, s->values[k]);
    return lead > 0 ? 0 : lead < 0 ? 1 : NO_DIAGONAL;
}

/* The side with fewer pixels nearby is a line or a wall, which a cut would break. A tie goes to the
 * diagonal that falls to the right, since nothing but the values could decide it. */
static int32_t diagonal_thinner(const contour *c, const square *s) {
    for (int64_t reach = 2; reach <= THIN_REACH; reach++) {
        int32_t lead = 0;
        for (int64_t j = s->j - reach; j < s->j + reach; j++)
            for (int64_t i = s->i - reach; i < s->i + reach; i++) {
                const double value = pixel_value(c->grid, i, j);
                lead += are_alike(c, value, s->values[0]) - are_alike(c, value, s->values[1]);
            }
        if (lead != 0)
            return lead > 0 ? 1 : 0;
    }
    return 0;
}

/* Between grey values, the bilinear interpolant decides: with a, b, c, d the corners less the
 * threshold, its saddle has the sign of a and c when ac > bd (the asymptotic decider of Nielson and
 * Hamann, 1991). */
static int32_t diagonal_connected(const contour *c, const square *s) {
    const double *v = s->values;
    const int32_t stated = diagonal_stated(c, s);
    if (stated != NO_DIAGONAL)
        return stated;
    if (c->is_label && (v[0] != v[2] || v[1] != v[3]))
        return v[0] == v[2] ? 0 : v[1] == v[3] ? 1 : NO_DIAGONAL;
    if (!c->is_label) {
        const double first = (v[0] - c->value) * (v[2] - c->value);
        const double second = (v[1] - c->value) * (v[3] - c->value);
        if (first > second || first < second)
            return first > second ? 0 : 1;
    }
    return diagonal_thinner(c, s);
}

/* It is measured from the inside corner, so both squares agree. */
static point side_crossing(const contour *c, const square *s, int32_t side) {
    const int32_t in = s->inside[side] ? side : turned(side, 1);
    const int32_t out = s->inside[side] ? turned(side, 1) : side;
    const double drop = s->values[in] - s->values[out];
    const double t = c->is_label || !isfinite(drop) ? 0.5 : (s->values[in] - c->value) / drop;
    return between(CORNERS[in], CORNERS[out], lesser(greater(t, CLEARANCE), 1 - CLEARANCE));
}

static void stroke_add(square *s, point from, point to, int32_t entry, int32_t exit) {
    s->strokes[s->count++] = (square_stroke){{from, to}, entry, exit};
}

/* Marching squares proper: each stroke runs from a side that leaves the inside to the nearest that
 * returns to it, looking back round the square unless the two inside corners connect. */
static void strokes_across(const contour *c, square *s, bool connected) {
    for (int32_t entry = 0; entry < 4; entry++) {
        if (!s->inside[entry] || s->inside[turned(entry, 1)])
            continue;
        int32_t exit = entry;
        do
            exit = turned(exit, connected ? 1 : 3);
        while (s->inside[exit] || !s->inside[turned(exit, 1)]);
        stroke_add(s, side_crossing(c, s, entry), side_crossing(c, s, exit), entry, exit);
    }
    s->apart = s->count == 2 && !connected;
}

/* A label that has one corner, where the others are not all alike. It keeps its quarter, or loses a
 * triangle to the other diagonal, or shares a bridge with the label that is opposite. */
static void strokes_at_junction(const contour *c, square *s, int32_t corner) {
    const int32_t diagonal = is_saddle(c, s) ? diagonal_connected(c, s) : NO_DIAGONAL;
    const int32_t last = turned(corner, 3);
    const point start = side_crossing(c, s, corner), end = side_crossing(c, s, last);
    if (diagonal == NO_DIAGONAL) {
        stroke_add(s, start, CENTRE, corner, NO_SIDE);
        stroke_add(s, CENTRE, end, NO_SIDE, last);
    } else if (diagonal != corner % 2) {
        stroke_add(s, start, end, corner, last);
    } else {
        const point first = between(CENTRE, CORNERS[turned(corner, 1)], 0.5);
        const point second = between(CENTRE, CORNERS[last], 0.5);
        stroke_add(s, start, first, corner, NO_SIDE);
        stroke_add(s, first, second, NO_SIDE, NO_SIDE);
        stroke_add(s, second, end, NO_SIDE, last);
    }
}

bool square_load(const contour *c, int64_t i, int64_t j, square *s) {
    const pixel_grid *g = c->grid;
    if (i < 0 || j < 0 || i > g->width || j > g->height)
        return false;
    const double *upper = pixel_row(g, j - 1), *lower = pixel_row(g, j);
    const int64_t left = pixel_index(i - 1, g->width, g->periodic[0]);
    const int64_t right = pixel_index(i, g->width, g->periodic[0]);
    const double v[4] = {upper[left], upper[right], lower[right], lower[left]};
    int32_t held = 0, corner = 0;
    for (int32_t k = 0; k < 4; k++) {
        s->values[k] = v[k];
        s->inside[k] = is_inside(c, v[k]);
        held += s->inside[k];
        corner = s->inside[k] ? k : corner;
    }
    s->i = i;
    s->j = j;
    s->count = 0;
    s->apart = false;
    if (held == 0 || held == 4)
        return true;
    const double opposite = v[turned(corner, 2)];
    if (held == 1 && c->is_label &&
        (v[turned(corner, 1)] != opposite || v[turned(corner, 3)] != opposite))
        strokes_at_junction(c, s, corner);
    else
        strokes_across(c, s, is_saddle(c, s) && diagonal_connected(c, s) == corner % 2);
    return true;
}

bool square_holds(const square *s, point p) {
    int32_t positive = 0;
    for (int32_t k = 0; k < s->count; k++) {
        const stroke line = s->strokes[k].line;
        positive += cross(minus(line.to, line.from), minus(p, line.from)) > 0;
    }
    return s->count == 0 ? s->inside[0] : positive >= (s->apart ? 1 : s->count);
}

bool square_is_undecided(const contour *c, const square *s) {
    return is_saddle(c, s) && diagonal_stated(c, s) == NO_DIAGONAL;
}
