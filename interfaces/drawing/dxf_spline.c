/* SPLINE. Its control points, knots and weights define it. Without them, CAD programs draw the
 * cubic spline through its fit points, whatever degree it states. */
#include "drawing/dxf_entity.h"

#include "base/memory.h"
#include "base/status.h"
#include "outline/cubic_fit.h"

enum {
    CODE_CONTROL_POINT = CODE_POINT,
    CODE_FIT_POINT = CODE_SECOND_POINT,
    CODE_START_TANGENT = 12,
    CODE_END_TANGENT = 13,
    CODE_KNOT = 40,
    CODE_WEIGHT = 41,
    CODE_DEGREE = 71,
    CODE_CONTROL_COUNT = 73,
    CODE_FIT_COUNT = 74
};
enum { SPLINE_CLOSED = 1 | 2 /* or periodic */ };

/* Between weights. Beyond it, a span runs its course in too few of its parameter's digits. */
static const double LARGEST_WEIGHT_RATIO = 1e6;

/* Of a spline's size: fit points this near are one. */
static const double SAME_FIT_POINT = 1e-10;

/* Every value that the entity has with one code. */
static ife_status values_collect(const dxf_entity *e, int32_t code, arena *pool, double **values) {
    *values = ARENA_NEW(pool, double, e->numbers.counts[code]);
    if (!*values)
        return IFE_NO_MEMORY;
    dxf_cursor cursor = e->record->tags;
    for (int32_t count = 0; count < e->numbers.counts[code];) {
        dxf_tag tag;
        TRY(dxf_tag_take(e->source, &cursor, &tag));
        if (tag.code == code)
            TRY(dxf_tag_number(e->source, &tag, &(*values)[count++]));
    }
    return IFE_OK;
}

typedef struct {
    point *points; /* with room for one more */
    int32_t count;
    double size;
} spline_points;

static ife_status points_collect(const dxf_entity *e, int32_t code, int32_t count_code, arena *pool,
                                 spline_points *result) {
    const int32_t *counts = e->numbers.counts, count = counts[code];
    if (count > MOST_STROKES)
        return ENTITY_REFUSE(e, "has more than the limit of %d points", MOST_STROKES);
    if (counts[code + TO_Y] != count || e->numbers.values[count_code] > count)
        return ENTITY_REFUSE(e, "should have %g points, but has %d x and %d y",
                             dxf_number_or(&e->numbers, count_code, count), count,
                             counts[code + TO_Y]);
    double *x = NULL, *y = NULL, *z = NULL;
    TRY(values_collect(e, code, pool, &x));
    TRY(values_collect(e, code + TO_Y, pool, &y));
    TRY(values_collect(e, code + TO_Z, pool, &z));
    point *points = ARENA_NEW(pool, point, count + 1);
    if (!points)
        return IFE_NO_MEMORY;
    ife_box box = EMPTY_BOX;
    for (int32_t i = 0; i < count; i++) {
        points[i] = (point){x[i], y[i]};
        box_include(&box, points[i]);
    }
    ife_interval heights = {INFINITY, -INFINITY};
    for (int32_t i = 0; i < counts[code + TO_Z]; i++)
        interval_include(&heights, z[i]);
    *result = (spline_points){points, count, box_size(&box)};
    dxf_entity_rise(e, heights, result->size);
    return IFE_OK;
}

static ife_status weights_collect(const dxf_entity *e, arena *pool, nurbs *spline) {
    const int32_t given = e->numbers.counts[CODE_WEIGHT];
    if (given > 0 && given != spline->count)
        return ENTITY_REFUSE(e, "has %d weights for %lld control points", given,
                             (long long)spline->count);
    double *values = NULL, *weights = ARENA_NEW(pool, double, spline->count);
    if (!weights)
        return IFE_NO_MEMORY;
    TRY(values_collect(e, CODE_WEIGHT, pool, &values));
    ife_interval range = {INFINITY, -INFINITY};
    for (int32_t i = 0; i < given; i++)
        interval_include(&range, values[i]);
    if (given > 0 && !(range.low > 0 && range.high / range.low <= LARGEST_WEIGHT_RATIO))
        return ENTITY_REFUSE(e,
                             "has weights from %g to %g; they must be positive, and within a "
                             "factor of %g",
                             range.low, range.high, LARGEST_WEIGHT_RATIO);
    for (int64_t i = 0; i < spline->count; i++)
        weights[i] = given > 0 ? values[i] / range.high : 1;
    spline->weights = weights;
    return IFE_OK;
}

/* An open spline with no knots gets even ones, and ends on its control points. */
static ife_status knots_collect(const dxf_entity *e, arena *pool, nurbs *spline) {
    const int64_t given = e->numbers.counts[CODE_KNOT], needed = spline->count + spline->degree + 1;
    double *knots = NULL;
    if (given == needed) {
        TRY(values_collect(e, CODE_KNOT, pool, &knots));
    } else if (given == 0 && !(dxf_flags(&e->numbers) & SPLINE_CLOSED)) {
        knots = ARENA_NEW(pool, double, needed);
        if (!knots)
            return IFE_NO_MEMORY;
        for (int64_t i = 0; i < needed; i++)
            knots[i] = lesser(greater((double)i, spline->degree), (double)spline->count);
    } else {
        return ENTITY_REFUSE(e, "has %lld knots, where %lld control points of degree %d need %lld",
                             (long long)given, (long long)spline->count, spline->degree,
                             (long long)needed);
    }
    spline->knots = knots;
    bool ordered = knots[spline->degree] < knots[spline->count];
    for (int64_t i = 1; i < needed; i++)
        ordered = ordered && knots[i - 1] <= knots[i] && isfinite(knots[i] - knots[0]);
    return ordered ? IFE_OK : ENTITY_REFUSE(e, "%s", "has knots that do not increase");
}

static ife_status controls_draw(const dxf_entity *e, arena *pool) {
    spline_points controls;
    TRY(points_collect(e, CODE_CONTROL_POINT, CODE_CONTROL_COUNT, pool, &controls));
    const double degree = dxf_number_or(&e->numbers, CODE_DEGREE, 3);
    if (degree < 1 || degree > HIGHEST_DEGREE || degree != floor(degree) ||
        degree >= controls.count)
        return ENTITY_REFUSE(e,
                             "has the degree %g, which must be from 1 to %d, and below its %d "
                             "control points",
                             degree, HIGHEST_DEGREE, controls.count);
    nurbs spline = {.degree = (int32_t)degree, .count = controls.count, .points = controls.points};
    TRY(weights_collect(e, pool, &spline));
    TRY(knots_collect(e, pool, &spline));
    return pen_nurbs(&e->pen, &spline);
}

/* Zero when it is not given. */
static point unit_tangent(const dxf_entity *e, int32_t code) {
    const point tangent = dxf_point(&e->numbers, code);
    const double length = hypot(tangent.x, tangent.y);
    return length > 0 ? (point){tangent.x / length, tangent.y / length} : tangent;
}

/* Drops repeated points. A closed spline then ends on its first point. */
static void fit_points_tidy(spline_points *fit, bool closed) {
    point *p = fit->points;
    const double slack = SAME_FIT_POINT * fit->size;
    int32_t count = 1;
    for (int32_t i = 1; i < fit->count; i++)
        if (magnitude(minus(p[i], p[count - 1])) > slack)
            p[count++] = p[i];
    while (closed && count > 1 && magnitude(minus(p[count - 1], p[0])) <= slack)
        count--;
    if (closed && count > 1)
        p[count++] = p[0];
    fit->count = count;
}

static ife_status fit_draw(const dxf_entity *e, arena *pool) {
    spline_points fit;
    TRY(points_collect(e, CODE_FIT_POINT, CODE_FIT_COUNT, pool, &fit));
    if (fit.count < 2)
        return ENTITY_REFUSE(e, "%s", "needs control points, or at least two fit points");
    const bool closed = dxf_flags(&e->numbers) & SPLINE_CLOSED;
    fit_points_tidy(&fit, closed);
    const int64_t spans = fit.count - 1;
    if (spans == 0)
        return IFE_OK;
    cubic_ends ends = {
        .tangents = {unit_tangent(e, CODE_START_TANGENT), unit_tangent(e, CODE_END_TANGENT)}};
    const bool has_tangents = magnitude(ends.tangents[0]) > 0 && magnitude(ends.tangents[1]) > 0;
    ends.periodic = closed && !has_tangents;
    if (!has_tangents && spans > 1)
        dxf_entity_doubt(e, DOUBT_FIT_POINTS);
    point *controls = ARENA_NEW(pool, point, 3 * spans + 1);
    if (!controls)
        return IFE_NO_MEMORY;
    TRY(cubic_fit(fit.points, spans, ends, controls));
    for (int64_t i = 0; i < spans; i++)
        TRY(pen_curve(&e->pen, &(bezier){.points = controls + 3 * i, .degree = 3}));
    return IFE_OK;
}

ife_status dxf_spline_draw(dxf_entity *e) {
    arena pool = {0};
    const ife_status status =
        e->numbers.counts[CODE_CONTROL_POINT] > 0 ? controls_draw(e, &pool) : fit_draw(e, &pool);
    arena_free(&pool);
    return status;
}
