/* Square (i, j) has the centres of pixels (i - 1, j - 1) and (i, j) as opposite corners. Corners
 * are numbered around it, and side k runs from corner k to the next. */
#include "picture/contour.h"

#include <float.h>

/* A pixel that equals the threshold would put the contour through its centre, where strokes have
 * no length and branches touch. Crossings keep this fraction of a pixel away. */
static const double CLEARANCE = 0x1p-24;

static const point CORNERS[5] = {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}, {-0.5, -0.5}};
static const int ACROSS[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};

typedef struct {
    int64_t i, j;
    uint32_t grey[4];
    bool inside[4];
    bool joined; /* whether the two inside corners of a saddle connect */
} square;

static int64_t pixel_index(int64_t k, int64_t count, bool periodic) {
    if (k < 0)
        return periodic ? count - 1 : 0;
    return k < count ? k : periodic ? 0 : count - 1;
}

static const uint32_t *pixel_row(const contour *c, int64_t j) {
    return c->pixels.grey + pixel_index(j, c->pixels.height, c->periodic[1]) * c->pixels.width;
}

static bool is_inside(const contour *c, uint32_t grey) {
    return grey >= c->low && grey <= c->high;
}

/* The saddle of the bilinear interpolant decides. In a mask the brighter diagonal connects, so
 * that the regions of two labels fit together. */
static bool saddle_joins(const contour *c, const square *s) {
    const int in = s->inside[0] ? 0 : 1, out = 1 - in;
    if (isnan(c->level))
        return s->grey[in] + s->grey[in + 2] > s->grey[out] + s->grey[out + 2];
    return (s->grey[in] - c->level) * (s->grey[in + 2] - c->level) >=
           (s->grey[out] - c->level) * (s->grey[out + 2] - c->level);
}

/* False when there is no such square. */
static bool square_load(const contour *c, int64_t i, int64_t j, square *s) {
    if (i < 0 || j < 0 || i > c->pixels.width || j > c->pixels.height)
        return false;
    const uint32_t *upper = pixel_row(c, j - 1), *lower = pixel_row(c, j);
    const int64_t left = pixel_index(i - 1, c->pixels.width, c->periodic[0]);
    const int64_t right = pixel_index(i, c->pixels.width, c->periodic[0]);
    *s = (square){.i = i, .j = j, .grey = {upper[left], upper[right], lower[right], lower[left]}};
    for (int k = 0; k < 4; k++)
        s->inside[k] = is_inside(c, s->grey[k]);
    s->joined = s->inside[0] == s->inside[2] && s->inside[1] == s->inside[3] &&
                s->inside[0] != s->inside[1] && saddle_joins(c, s);
    return true;
}

/* Strokes have the inside on their positive side; this is where one comes into the square. */
static bool is_entry(const square *s, int side) {
    return s->inside[side] && !s->inside[(side + 1) % 4];
}

/* The side through which the stroke that enters by `side` leaves. */
static int exit_of(const square *s, int side) {
    const int step = s->joined ? 1 : 3;
    do
        side = (side + step) % 4;
    while (s->inside[side] || !s->inside[(side + 1) % 4]);
    return side;
}

/* About the square's centre. It is measured from the inside corner, so both squares agree. */
static point side_crossing(const contour *c, const square *s, int side) {
    const int in = s->inside[side] ? side : side + 1, out = 2 * side + 1 - in;
    const double bright = s->grey[in % 4], dark = s->grey[out % 4];
    const double t = isnan(c->level) ? 0.5 : (bright - c->level) / (bright - dark);
    return between(CORNERS[in], CORNERS[out], lesser(greater(t, CLEARANCE), 1 - CLEARANCE));
}

static stroke stroke_from(const contour *c, const square *s, int side) {
    return (stroke){side_crossing(c, s, side), side_crossing(c, s, exit_of(s, side))};
}

/* For a point given about the square's centre. */
static bool square_holds(const contour *c, const square *s, point p) {
    int strokes = 0, positive = 0;
    for (int side = 0; side < 4; side++)
        if (is_entry(s, side)) {
            const stroke k = stroke_from(c, s, side);
            strokes++;
            positive += cross(minus(k.to, k.from), minus(p, k.from)) > 0;
        }
    return strokes == 0 ? s->inside[0] : positive >= (s->joined ? 2 : 1);
}

double contour_level(const contour *c, point at) {
    const point p = {fmin(fmax(at.x, -0.5), (double)c->pixels.width + 0.5),
                     fmin(fmax(at.y, -0.5), (double)c->pixels.height + 0.5)};
    const int64_t left = (int64_t)floor(p.x), top = (int64_t)floor(p.y);
    double nearest = 0.5;
    bool inside = false;
    for (int k = 0; k < 4; k++) {
        square s;
        if (!square_load(c, left + k % 2, top + k / 2, &s))
            continue;
        const point local = {p.x - (double)s.i, p.y - (double)s.j};
        if (fabs(local.x) <= 0.5 && fabs(local.y) <= 0.5)
            inside = square_holds(c, &s, local);
        for (int side = 0; side < 4; side++)
            if (is_entry(&s, side)) {
                const stroke near = stroke_from(c, &s, side);
                nearest = lesser(nearest, segment_distance(near.from, near.to, local));
            }
    }
    return inside ? -nearest : nearest;
}

static bool in_line(stroke a, stroke b) {
    const point u = minus(a.to, a.from), v = minus(b.to, b.from);
    return fabs(cross(u, v)) <= DBL_EPSILON * dot(u, v);
}

/* Whether the stroke that enters by `side` carries straight on from the one before. */
static bool carries_on(const contour *c, const square *s, int side) {
    square before;
    if (!square_load(c, s->i + ACROSS[side][0], s->j + ACROSS[side][1], &before))
        return false;
    for (int entry = 0; entry < 4; entry++)
        if (is_entry(&before, entry) && exit_of(&before, entry) == (side + 2) % 4)
            return in_line(stroke_from(c, &before, entry), stroke_from(c, s, side));
    return false;
}

static point placed(const square *s, point local) {
    return (point){(double)s->i + local.x, (double)s->j + local.y};
}

/* The stroke that enters by `side`, with all that carry straight on from it. */
static stroke stroke_extend(const contour *c, square s, int side) {
    stroke last = stroke_from(c, &s, side);
    const point from = placed(&s, last.from);
    for (square next;; s = next) {
        const int out = exit_of(&s, side);
        side = (out + 2) % 4;
        if (!square_load(c, s.i + ACROSS[out][0], s.j + ACROSS[out][1], &next) ||
            !in_line(last, stroke_from(c, &next, side)))
            return (stroke){from, placed(&s, last.to)};
        last = stroke_from(c, &next, side);
    }
}

static int64_t square_trace(const contour *c, const square *s, stroke *strokes, int64_t count) {
    for (int side = 0; side < 4; side++)
        if (is_entry(s, side) && !carries_on(c, s, side)) {
            if (strokes)
                strokes[count] = stroke_extend(c, *s, side);
            count++;
        }
    return count;
}

int64_t contour_trace(const contour *c, stroke *strokes) {
    int64_t count = 0;
    for (int64_t j = 0; j <= c->pixels.height; j++) {
        const uint32_t *upper = pixel_row(c, j - 1), *lower = pixel_row(c, j);
        int left = 0; /* inside corners on the square's left side */
        for (int64_t i = -1; i <= c->pixels.width; i++) {
            const int64_t column = pixel_index(i, c->pixels.width, c->periodic[0]);
            const int right = is_inside(c, upper[column]) + is_inside(c, lower[column]);
            square s;
            if ((left + right) % 4 != 0 && square_load(c, i, j, &s))
                count = square_trace(c, &s, strokes, count);
            left = right;
        }
    }
    return count;
}
