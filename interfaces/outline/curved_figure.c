#include "outline/curved_figure.h"

#include <float.h>

/* Only a cusp is halved this often. A curve slows to a halt there, so what is left of it is 2^-48
 * of the segment, and can be taken as straight. */
enum { DEEPEST_SPLIT = 24 };

/* Of a bend against its chord: 17 degrees, at which Newton's method needs three or four steps. */
static const double STEEPEST_SLOPE = 5.0 / 16;

/* Appends bends and the vertices at their ends, or only counts them when it has no arrays. */
typedef struct {
    point *vertices;
    bend *bends;
    int64_t count, most;
    point latest;
    double slack;
} splitter;

static double part_noise(const bezier_part *part) {
    return 2 * part->degree * DBL_EPSILON *
           greater(magnitude(part->points[0]), magnitude(part->points[part->degree]));
}

/* Every tangent is a positive combination of the control polygon's legs, so their slopes bound
 * the curve's. */
static bool is_flat(const bezier_part *part, double slack) {
    const point chord = minus(part->points[part->degree], part->points[0]);
    const double length = sqrt(dot(chord, chord)), noise = part_noise(part);
    for (int32_t k = 0; k < part->degree; k++) {
        const point leg = minus(part->points[k + 1], part->points[k]);
        const double allowed = lesser(STEEPEST_SLOPE * dot(leg, chord), slack * length);
        if (magnitude(leg) > noise && fabs(cross(chord, leg)) >= allowed + noise * length)
            return false;
    }
    return true;
}

static void vertex_append(splitter *s, point vertex) {
    if (s->vertices)
        s->vertices[s->count] = vertex;
    s->count++;
    s->latest = vertex;
}

static void part_split(splitter *s, const bezier *curve, const bezier_part *part, int depth) {
    /* Two chords at least, or a lens would be a polygon with two sides. */
    const bool flat = curve->degree == 1 || (depth > 0 && is_flat(part, s->slack));
    if (!flat && depth < DEEPEST_SPLIT && s->count <= s->most) {
        bezier_part halves[2];
        bezier_part_halve(part, halves);
        part_split(s, curve, &halves[0], depth + 1);
        part_split(s, curve, &halves[1], depth + 1);
        return;
    }
    const point end = bezier_at(curve, part->t1, NULL);
    if (distance(s->latest, end) == 0)
        return;
    if (s->bends) {
        const bool straight = curve->degree == 1 || !flat;
        const double sway = straight ? 0 : bezier_part_sway(part) + part_noise(part);
        s->bends[s->count - 1] = (bend){curve, part->t0, part->t1, sway};
    }
    vertex_append(s, end);
}

static void loop_split(splitter *s, const bezier *first, const bezier *end, double flatness) {
    ife_box box = EMPTY_BOX;
    for (const bezier *curve = first; curve < end; curve++)
        for (int32_t k = 0; k <= curve->degree; k++)
            box_include(&box, curve->points[k]);
    s->slack = flatness * box_size(&box);
    vertex_append(s, first->points[0]);
    for (const bezier *curve = first; curve < end && s->count <= s->most; curve++) {
        bezier_part whole;
        bezier_part_take(curve, 0, 1, &whole);
        part_split(s, curve, &whole, 0);
    }
}

static void loops_split(splitter *s, const curved_figure *f, double flatness, int64_t *starts) {
    s->count = 0;
    for (int64_t k = 0; k < f->loop_count; k++) {
        loop_split(s, f->segments + f->starts[k], f->segments + f->starts[k + 1], flatness);
        starts[k + 1] = s->count;
    }
}

ife_status curved_figure_index(ife_host *host, double flatness, int64_t most, curved_figure *f) {
    int64_t *starts = host->allocate(host, (size_t)f->loop_count + 1, sizeof *starts);
    if (!starts)
        return IFE_NO_MEMORY;
    splitter s = {.most = most};
    loops_split(&s, f, flatness, starts);
    if (s.count > most)
        return IFE_BAD_INPUT;
    s.vertices = host->allocate(host, (size_t)s.count, sizeof *s.vertices);
    s.bends = host->allocate(host, (size_t)s.count, sizeof *s.bends);
    if (!s.vertices || !s.bends)
        return IFE_NO_MEMORY;
    loops_split(&s, f, flatness, starts);
    f->chords = (figure){.loops = {s.vertices, starts, f->loop_count}, .bends = s.bends};
    return figure_index(host, &f->chords);
}

int64_t curved_figure_segment_count(const void *self) {
    const curved_figure *f = self;
    return f->starts[f->loop_count];
}

bool curved_figure_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                           double *y) {
    const curved_figure *f = self;
    const bezier *curve = &f->segments[index];
    if (curve->degree == 1)
        return straight_segment(curve->points[0], curve->points[1], n, t, x, y);
    for (int64_t i = 0; i < n; i++) {
        const point p = bezier_at(curve, t[i], NULL);
        x[i] = p.x;
        y[i] = p.y;
    }
    return false;
}
