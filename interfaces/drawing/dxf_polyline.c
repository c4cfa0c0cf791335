/* LWPOLYLINE, which holds its vertices, and POLYLINE, which VERTEX records follow. A vertex's
 * bulge shapes the stretch that starts there. Widths are ignored: the middle line is drawn. */
#include "drawing/dxf_entity.h"

#include "base/status.h"

enum { CODE_BULGE = 42, CODE_VERTEX_COUNT = 90 };
enum { POLYLINE_CLOSED = 1, POLYLINE_IN_SPACE = 8, POLYLINE_MESH = 16 | 64 };
enum { VERTEX_OF_SPLINE_FRAME = 16 };

/* Of a polyline's size: a last vertex this near the first repeats it, with fewer digits. */
static const double SAME_VERTEX = 1e-6;

/* Draws a stretch whenever it gets the vertex at its end. */
typedef struct {
    const dxf_entity *entity;
    int64_t count;
    point first, latest;
    double bulge; /* the latest vertex's */
    double first_step, latest_step, size;
} path;

static ife_status path_extend(path *p, point vertex, double bulge) {
    if (p->count > MOST_STROKES)
        return ENTITY_REFUSE(p->entity, "has more than the limit of %d vertices", MOST_STROKES);
    if (p->count == 0) {
        p->first = vertex;
    } else if (magnitude(minus(vertex, p->latest)) > 0) {
        TRY(pen_bulge(&p->entity->pen, p->latest, vertex, p->bulge));
        p->latest_step = magnitude(minus(vertex, p->latest));
        p->first_step = p->first_step > 0 ? p->first_step : p->latest_step;
    }
    p->count++;
    p->latest = vertex;
    p->bulge = bulge;
    p->size = greater(p->size, magnitude(minus(vertex, p->first)));
    return IFE_OK;
}

/* A repeated vertex is left for the chaining to join, since the stretch between the two could run
 * backwards and cross its neighbours. */
static ife_status path_finish(path *p) {
    const double gap = magnitude(minus(p->latest, p->first));
    const double step = lesser(p->first_step, p->latest_step);
    const bool repeated = gap <= SAME_VERTEX * lesser(p->size, 1e3 * step) / 2;
    const bool closed = dxf_flags(&p->entity->numbers) & POLYLINE_CLOSED;
    return closed && !repeated ? path_extend(p, p->first, 0) : IFE_OK;
}

/* Each vertex is an x, a y and perhaps a bulge, in that order. */
static ife_status vertices_follow(const dxf_entity *e, path *p) {
    dxf_cursor cursor = e->record->tags;
    double x = 0;
    for (bool has_x = false;;) {
        dxf_tag tag;
        TRY(dxf_tag_take(e->source, &cursor, &tag));
        if (tag.code <= CODE_KIND)
            return IFE_OK;
        if (tag.code != CODE_POINT && tag.code != CODE_POINT + TO_Y && tag.code != CODE_BULGE)
            continue;
        double value = 0;
        TRY(dxf_tag_number(e->source, &tag, &value));
        if (has_x != (tag.code == CODE_POINT + TO_Y))
            return DXF_REFUSE(e->source, tag.line, "%s",
                              "a polyline's vertex needs an x and then a y");
        has_x = tag.code == CODE_POINT;
        if (tag.code == CODE_POINT)
            x = value;
        else if (tag.code == CODE_BULGE)
            p->bulge = value;
        else
            TRY(path_extend(p, (point){x, value}, 0));
    }
}

ife_status dxf_lwpolyline_draw(dxf_entity *e) {
    path p = {.entity = e};
    TRY(dxf_entity_plane(e, &e->pen.map));
    TRY(vertices_follow(e, &p));
    const double stated =
        dxf_number_or(&e->numbers, CODE_VERTEX_COUNT, e->numbers.counts[CODE_POINT]);
    if (stated != (double)p.count)
        return ENTITY_REFUSE(e, "should have %g vertices, but has %lld", stated,
                             (long long)p.count);
    return path_finish(&p);
}

/* A smoothed polyline lists its frame too, beside the vertices that are drawn. */
ife_status dxf_polyline_draw(dxf_entity *e) {
    const int32_t flags = dxf_flags(&e->numbers);
    if (flags & POLYLINE_MESH)
        return ENTITY_REFUSE(e, "%s",
                             "is a mesh, which is not supported; export its outline, or leave its "
                             "layer out with `layer`");
    const bool in_space = flags & POLYLINE_IN_SPACE;
    if (!in_space)
        TRY(dxf_entity_plane(e, &e->pen.map));
    path p = {.entity = e};
    ife_interval heights = {INFINITY, -INFINITY};
    for (const dxf_record *r = e->record + 1;
         r < e->block_end && span_equals_any_case(r->kind, "VERTEX"); r++) {
        dxf_entity vertex = {.source = e->source, .record = r};
        const dxf_numbers *n = &vertex.numbers;
        TRY(dxf_numbers_read(e->source, r->tags, &vertex.numbers));
        TRY(dxf_point_require(&vertex, n, CODE_POINT));
        if (dxf_flags(n) & VERTEX_OF_SPLINE_FRAME)
            continue;
        interval_include(&heights, n->values[CODE_POINT + TO_Z]);
        TRY(path_extend(&p, dxf_point(n, CODE_POINT), in_space ? 0 : n->values[CODE_BULGE]));
    }
    if (in_space)
        dxf_entity_rise(e, heights, p.size);
    return path_finish(&p);
}
