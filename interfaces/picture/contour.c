#include "picture/contour.h"

#include "base/memory.h"
#include "base/status.h"
#include "picture/corner_touch.h"
#include "picture/square.h"

#include <float.h>
#include <string.h>

/* To the square across each side. */
static const int32_t ACROSS[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};

int64_t label_place(const pixel_grid *g, double value) {
    int64_t low = 0;
    for (int64_t high = g->labelled_count; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (g->labelled[middle]->value < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool contour_enlist(contour *c) {
    pixel_grid *g = c->grid;
    if (!array_reserve(&g->labelled, &g->labelled_capacity, g->labelled_count + 1,
                       sizeof(contour *)))
        return false;
    const int64_t place = label_place(g, c->value);
    memmove(g->labelled + place + 1, g->labelled + place,
            (size_t)(g->labelled_count - place) * sizeof(contour *));
    g->labelled[place] = c;
    g->labelled_count++;
    return true;
}

double contour_level(const contour *c, point at) {
    const point p = {greater(lesser(at.x, (double)c->grid->width + 0.5), -0.5),
                     greater(lesser(at.y, (double)c->grid->height + 0.5), -0.5)};
    const int64_t left = (int64_t)(p.x + 1) - 1, top = (int64_t)(p.y + 1) - 1;
    double nearest = 0.5;
    bool inside = false;
    for (int32_t k = 0; k < 4; k++) {
        square s;
        if (!square_load(c, left + k % 2, top + k / 2, &s))
            continue;
        const point local = {p.x - (double)s.i, p.y - (double)s.j};
        if (fabs(local.x) <= 0.5 && fabs(local.y) <= 0.5)
            inside = square_holds(&s, local);
        for (const square_stroke *near = s.strokes; near < s.strokes + s.count; near++)
            nearest = lesser(nearest, segment_distance(near->line.from, near->line.to, local));
    }
    return inside ? -nearest : nearest;
}

/* ---- Tracing */

typedef struct {
    corner_touch *touches;
    int64_t count, capacity;
} touch_list;

static bool in_line(stroke a, stroke b) {
    const point u = minus(a.to, a.from), v = minus(b.to, b.from);
    return fabs(cross(u, v)) <= DBL_EPSILON * dot(u, v);
}

/* The stroke that continues this one in a straight line, forwards or backwards, in the square
 * `next`; NULL when there is none. */
static const square_stroke *continuation(const contour *c, const square *s, square_stroke from,
                                         bool forwards, square *next) {
    const int32_t side = forwards ? from.exit : from.entry;
    if (side == NO_SIDE || !square_load(c, s->i + ACROSS[side][0], s->j + ACROSS[side][1], next))
        return NULL;
    for (const square_stroke *k = next->strokes; k < next->strokes + next->count; k++)
        if ((forwards ? k->entry : k->exit) == (side + 2) % 4)
            return in_line(from.line, k->line) ? k : NULL;
    return NULL;
}

static point placed(const square *s, point local) {
    return (point){(double)s->i + local.x, (double)s->j + local.y};
}

/* A stroke, with all that carry straight on from it. */
static stroke stroke_extend(const contour *c, const square *s, const square_stroke *last) {
    const point from = placed(s, last->line.from);
    square turns[2];
    for (int32_t k = 0;; k = 1 - k) {
        const square_stroke *next = continuation(c, s, *last, true, &turns[k]);
        if (!next)
            return (stroke){from, placed(s, last->line.to)};
        last = next;
        s = &turns[k];
    }
}

/* Adds the strokes that start in a square. `touches` may be NULL. */
static ife_status square_trace(contour *c, int64_t i, int64_t j, touch_list *touches) {
    square s, before;
    if (!square_load(c, i, j, &s))
        return IFE_OK;
    for (const square_stroke *k = s.strokes; k < s.strokes + s.count; k++) {
        if (continuation(c, &s, *k, false, &before))
            continue;
        if (!ARRAY_RESERVE(c->strokes, c->capacity, c->count + 1))
            return IFE_NO_MEMORY;
        c->strokes[c->count++] = stroke_extend(c, &s, k);
    }
    /* In a periodic picture, the last squares are the first again. */
    if (!touches || i == c->grid->width || j == c->grid->height || !square_is_undecided(c, &s))
        return IFE_OK;
    if (!ARRAY_RESERVE(touches->touches, touches->capacity, touches->count + 1))
        return IFE_NO_MEMORY;
    touches->touches[touches->count++] = (corner_touch){c, (int32_t)i, (int32_t)j};
    return IFE_OK;
}

/* Traces a square for each label that has a corner of it. */
static ife_status labels_trace(const pixel_grid *g, int64_t i, int64_t j, const double corners[4],
                               touch_list *touches) {
    for (int32_t k = 0; k < 4; k++) {
        bool seen = false;
        for (int32_t earlier = 0; earlier < k; earlier++)
            seen = seen || corners[earlier] == corners[k];
        for (int64_t place = seen ? g->labelled_count : label_place(g, corners[k]);
             place < g->labelled_count && g->labelled[place]->value == corners[k]; place++) {
            TRY(square_trace(g->labelled[place], i, j, touches));
            touches = NULL;
        }
    }
    return IFE_OK;
}

static ife_status row_trace(contour *c, int64_t j, touch_list *touches) {
    const pixel_grid *g = c->grid;
    const double *upper = pixel_row(g, j - 1), *lower = pixel_row(g, j), level = c->value;
    int64_t left = pixel_index(-1, g->width, g->periodic[0]);
    for (int64_t i = 0; i <= g->width; i++) {
        const int64_t right = pixel_index(i, g->width, g->periodic[0]);
        const double v[4] = {upper[left], upper[right], lower[right], lower[left]};
        left = right;
        if (c->is_label && (v[0] != v[1] || v[1] != v[2] || v[2] != v[3]))
            TRY(labels_trace(g, i, j, v, touches));
        else if (!c->is_label &&
                 ((v[0] > level) + (v[1] > level) + (v[2] > level) + (v[3] > level)) % 4 != 0)
            TRY(square_trace(c, i, j, touches));
    }
    return IFE_OK;
}

ife_status contour_trace(contour *c, const char *path) {
    if (c->is_label && c->grid->traced)
        return IFE_OK;
    c->grid->traced |= c->is_label;
    touch_list touches = {0};
    ife_status status = IFE_OK;
    for (int64_t j = 0; j <= c->grid->height && status == IFE_OK; j++)
        status = row_trace(c, j, &touches);
    if (status == IFE_OK)
        corner_touches_judge(touches.touches, touches.count, path);
    free(touches.touches);
    return status;
}
