#include "drawing/dxf_entity.h"

#include "base/status.h"
#include "base/text.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum {
    CODE_RADIUS = 40,
    CODE_START_DEGREES = 50,
    CODE_END_DEGREES = 51,
    CODE_AXIS_RATIO = 40,
    CODE_START_RADIANS = 41,
    CODE_END_RADIANS = 42
};

/* A plane that slopes less is level: seen from above, its lengths change by 1e-12 at most. */
static const double LEVEL_SLOPE = 1e-6;

/* In quarter turns: how far 2 pi is from a full turn when it is written with five digits. */
static const double FULL_TURN_SLACK = 2e-5;

bool dxf_is_annotation(span kind) {
    static const char *const kinds[] = {
        "TEXT", "MTEXT", "RTEXT", "ARCALIGNEDTEXT", "ATTRIB", "ATTDEF", "ACAD_TABLE", "DIMENSION",
        "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "TOLERANCE", "LEADER", "MLEADER", "MULTILEADER",
        "POINT", "GEOPOSITIONMARKER", "XLINE", "RAY", "VIEWPORT", "LIGHT", "IMAGE", "WIPEOUT",
        "OLEFRAME", "OLE2FRAME", "PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY",
        /* These belong to the record before them. */
        "VERTEX", "SEQEND", "ENDBLK"};
    for (size_t k = 0; k < COUNT(kinds); k++)
        if (span_equals_any_case(kind, kinds[k]))
            return true;
    return false;
}

void dxf_entity_doubt(const dxf_entity *e, dxf_doubt doubt) {
    if (e->doubt_lines[doubt] == 0)
        e->doubt_lines[doubt] = e->record->tags.line;
}

void dxf_entity_rise(const dxf_entity *e, ife_interval heights, double size) {
    if (heights.high - heights.low > LEVEL_SLOPE * size)
        dxf_entity_doubt(e, DOUBT_SLOPE);
}

/* For an extrusion N near the z axis, DXF's "arbitrary axis algorithm" takes the x axis along
 * (0, 1, 0) x N, and the y axis along N x that. */
ife_status dxf_entity_plane(const dxf_entity *e, placement *map) {
    const point tilt = dxf_point(&e->numbers, CODE_EXTRUSION);
    const double up = dxf_number_or(&e->numbers, CODE_EXTRUSION + TO_Z, magnitude(tilt) == 0);
    const point at = dxf_point(&e->numbers, CODE_POINT);
    *map = IN_PLACE;
    map->x.x = up < 0 ? -1 : 1;
    if (magnitude(tilt) <= LEVEL_SLOPE * fabs(up))
        return IFE_OK;
    return ENTITY_REFUSE(e,
                         "at (%.9g, %.9g) is not in the x-y plane: its extrusion is (%g, %g, %g); "
                         "turn or flatten the drawing into that plane",
                         at.x, at.y, tilt.x, tilt.y, up);
}

static ife_status code_require(const dxf_entity *e, const dxf_numbers *numbers, int32_t code) {
    if (numbers->counts[code] == 1)
        return IFE_OK;
    return ENTITY_REFUSE(e, "needs one value with the group code %d, and has %d", code,
                         numbers->counts[code]);
}

ife_status dxf_point_require(const dxf_entity *e, const dxf_numbers *numbers, int32_t code) {
    TRY(code_require(e, numbers, code));
    return code_require(e, numbers, code + TO_Y);
}

static ife_status line_draw(dxf_entity *e) {
    const dxf_numbers *n = &e->numbers;
    TRY(dxf_point_require(e, n, CODE_POINT));
    TRY(dxf_point_require(e, n, CODE_SECOND_POINT));
    const point a = dxf_point(n, CODE_POINT), b = dxf_point(n, CODE_SECOND_POINT);
    const double rise = n->values[CODE_SECOND_POINT + TO_Z] - n->values[CODE_POINT + TO_Z];
    dxf_entity_rise(e, (ife_interval){0, fabs(rise)}, magnitude(minus(b, a)));
    return pen_bulge(&e->pen, a, b, 0);
}

/* Anticlockwise between two angles in quarter turns, which may be given in any range. */
static ife_status sweep_draw(const dxf_entity *e, const placement *axes, double start, double end) {
    if (fabs(end - start - 4) <= FULL_TURN_SLACK || end - start == -4)
        return pen_ellipse(&e->pen, axes, start, 4);
    const double sweep = fmod(fmod(end, 4) - fmod(start, 4), 4);
    if (sweep != 0)
        return pen_ellipse(&e->pen, axes, start, sweep < 0 ? sweep + 4 : sweep);
    dxf_entity_doubt(e, DOUBT_EMPTY_ARC);
    return IFE_OK;
}

static ife_status circle_axes(dxf_entity *e, placement *axes) {
    TRY(dxf_point_require(e, &e->numbers, CODE_POINT));
    TRY(code_require(e, &e->numbers, CODE_RADIUS));
    const double radius = e->numbers.values[CODE_RADIUS];
    *axes = (placement){{radius, 0}, {0, radius}, dxf_point(&e->numbers, CODE_POINT)};
    if (radius < 0)
        return ENTITY_REFUSE(e, "at (%.9g, %.9g) has the negative radius %g", axes->origin.x,
                             axes->origin.y, radius);
    return dxf_entity_plane(e, &e->pen.map);
}

static ife_status circle_draw(dxf_entity *e) {
    placement axes;
    TRY(circle_axes(e, &axes));
    return pen_ellipse(&e->pen, &axes, 0, 4);
}

static ife_status arc_draw(dxf_entity *e) {
    placement axes;
    TRY(circle_axes(e, &axes));
    TRY(code_require(e, &e->numbers, CODE_START_DEGREES));
    TRY(code_require(e, &e->numbers, CODE_END_DEGREES));
    return sweep_draw(e, &axes, e->numbers.values[CODE_START_DEGREES] / 90,
                      e->numbers.values[CODE_END_DEGREES] / 90);
}

/* Unlike a circle's, its centre and major axis are in the block's coordinates. The extrusion only
 * tells on which side the minor axis lies. */
static ife_status ellipse_draw(dxf_entity *e) {
    const dxf_numbers *n = &e->numbers;
    placement plane;
    TRY(dxf_point_require(e, n, CODE_POINT));
    TRY(dxf_point_require(e, n, CODE_SECOND_POINT));
    TRY(code_require(e, n, CODE_AXIS_RATIO));
    TRY(dxf_entity_plane(e, &plane));
    const point major = dxf_point(n, CODE_SECOND_POINT);
    const point minor = scaled(turned_left(major), plane.x.x * n->values[CODE_AXIS_RATIO]);
    return sweep_draw(e, &(placement){major, minor, dxf_point(n, CODE_POINT)},
                      n->values[CODE_START_RADIANS] / M_PI_2,
                      dxf_number_or(n, CODE_END_RADIANS, 2 * M_PI) / M_PI_2);
}

/* A hatch nearly always fills an outline that is drawn as well. */
static ife_status hatch_pass(dxf_entity *e) {
    dxf_entity_doubt(e, DOUBT_HATCH);
    return IFE_OK;
}

ife_status dxf_entity_draw(dxf_entity *e) {
    static const struct {
        const char *kind;
        ife_status (*draw)(dxf_entity *e);
    } readers[] = {{"LINE", line_draw},
                   {"ARC", arc_draw},
                   {"CIRCLE", circle_draw},
                   {"ELLIPSE", ellipse_draw},
                   {"LWPOLYLINE", dxf_lwpolyline_draw},
                   {"POLYLINE", dxf_polyline_draw},
                   {"SPLINE", dxf_spline_draw},
                   {"HATCH", hatch_pass}};
    for (size_t k = 0; k < COUNT(readers); k++)
        if (span_equals_any_case(e->record->kind, readers[k].kind))
            return readers[k].draw(e);
    char place[64] = "";
    const point at = dxf_point(&e->numbers, CODE_POINT);
    if (e->numbers.counts[CODE_POINT] > 0)
        text_format(place, sizeof place, "at (%.9g, %.9g) ", at.x, at.y);
    return ENTITY_REFUSE(e,
                         "%sis not supported; explode it into lines, arcs and splines, or leave "
                         "its layer out with `layer`",
                         place);
}
