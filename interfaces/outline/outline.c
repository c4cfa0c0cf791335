#include "outline/outline.h"

#include "outline/point_file.h"
#include "outline/self_contact.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

enum { POINTS, FILE_NAME };

/* Products of two lengths must neither overflow nor vanish. */
static const double LARGEST_COORDINATE = 1e100, SMALLEST_SIZE = 1e-100;

const ife_parameter outline_parameters[] = {
    {"points", "x1, y1, x2, y2, ... in either orientation", IFE_PARAMETER_NUMBERS,
     .example = "-0.7, -0.5, 0.1, -0.25, 0.65, -0.6, 0.55, 0.5, -0.1, 0.3, -0.5, 0.7"},
    {"file", "a text file with a point on each line, in place of `points`",
     .type = IFE_PARAMETER_PATH},
    {0},
};

static ife_status points_from_list(ife_host *host, const ife_argument *list, outline *o) {
    if (list->count % 2 != 0)
        return host->refuse(host, o->key, "points come as x, y pairs, but there are %lld numbers",
                            (long long)list->count);
    o->count = list->count / 2;
    o->points = host->allocate(host, (size_t)o->count + 1, sizeof *o->points);
    if (!o->points)
        return IFE_NO_MEMORY;
    for (int64_t i = 0; i < o->count; i++)
        o->points[i] = (point){list->numbers[2 * i], list->numbers[2 * i + 1]};
    return IFE_OK;
}

/* Twice the area over the perimeter: the scale against which a gap is small, however thin the
 * outline is. */
static double thickness_of(const point *p, int64_t count) {
    double twice_area = 0, perimeter = 0;
    for (int64_t i = 0, j = count - 1; i < count; j = i++) {
        twice_area += cross(minus(p[j], p[0]), minus(p[i], p[0]));
        perimeter += distance(p[j], p[i]);
    }
    return perimeter > 0 ? fabs(twice_area) / perimeter : 0;
}

static bool repeats(point a, point b, double slack) {
    return fabs(a.x - b.x) <= slack + 2 * DBL_EPSILON * fabs(a.x) &&
           fabs(a.y - b.y) <= slack + 2 * DBL_EPSILON * fabs(a.y);
}

/* Whether the path a, b, c turns straight back at b, as rounding makes a thin trailing edge do. */
static bool doubles_back(point a, point b, point c) {
    return dot(minus(b, a), minus(c, b)) < 0 && side_of(a, b, c) == 0;
}

/* Drops repeated points and whiskers of no width, also across the join. */
static void outline_tidy(outline *o, double slack) {
    point *p = o->points;
    int64_t end = 0, first = 0;
    for (int64_t i = 0; i < o->count; i++) {
        while (end >= 2 && !repeats(p[end - 1], p[i], slack) &&
               doubles_back(p[end - 2], p[end - 1], p[i]))
            end--;
        if (end == 0 || !repeats(p[end - 1], p[i], slack))
            p[end++] = p[i];
    }
    while (end - first >= 3) {
        if (repeats(p[end - 1], p[first], slack) || doubles_back(p[end - 2], p[end - 1], p[first]))
            end--;
        else if (doubles_back(p[end - 1], p[first], p[first + 1]))
            first++;
        else
            break;
    }
    o->points += first;
    o->count = end - first;
}

/* Whether the last point was meant to be the first again. */
static bool nearly_closes(const outline *o, double thickness, bool smooth) {
    const point *p = o->points, *last = p + o->count - 1;
    const double gap = distance(*last, *p);
    const double edge = lesser(distance(p[0], p[1]), distance(last[-1], *last));
    point place;
    if (gap > 0.01 * lesser(edge, thickness))
        return false;
    return smooth || gap < 1e-6 * thickness || edges_cross(last[-1], *last, p[0], p[1], &place);
}

static bool is_in_range(const outline *o) {
    ife_box box = EMPTY_BOX;
    for (int64_t i = 0; i < o->count; i++) {
        if (greater(fabs(o->points[i].x), fabs(o->points[i].y)) > LARGEST_COORDINATE)
            return false;
        box_include(&box, o->points[i]);
    }
    return box_size(&box) <= 0 || box_size(&box) >= SMALLEST_SIZE;
}

static ife_status outline_close(ife_host *host, outline *o, bool smooth) {
    if (!is_in_range(o))
        return host->refuse(host, o->key, "%s must have a size between %g and %g", o->subject,
                            SMALLEST_SIZE, LARGEST_COORDINATE);
    const double thickness = thickness_of(o->points, o->count);
    outline_tidy(o, 1e-10 * thickness);
    if (o->count > 3 && nearly_closes(o, thickness, smooth)) {
        o->count--;
        outline_tidy(o, 1e-10 * thickness);
    }
    if (o->count < 3)
        return host->refuse(host, o->key,
                            "%s encloses no area: it needs at least 3 points that are not in line",
                            o->subject);
    o->points[o->count] = o->points[0];
    return IFE_OK;
}

ife_status outline_read(ife_host *host, const ife_argument *arguments, bool smooth, outline *o) {
    const ife_argument *file = &arguments[FILE_NAME];
    if (file->given == arguments[POINTS].given)
        return host->refuse(host, file->given ? "file" : NULL, "give either `points` or `file`%s",
                            file->given ? ", not both" : "");
    *o = (outline){.key = file->given ? "file" : "points"};
    snprintf(o->subject, sizeof o->subject, "the outline%s%s", file->given ? " in " : "",
             file->given ? file->path : "");
    const ife_status status = file->given ? point_file_read(host, file->path, &o->points, &o->count)
                                          : points_from_list(host, &arguments[POINTS], o);
    return status == IFE_OK ? outline_close(host, o, smooth) : status;
}
