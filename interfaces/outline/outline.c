#include "outline/outline.h"

#include "base/memory.h"
#include "base/status.h"
#include "outline/loop_division.h"
#include "outline/self_contact.h"
#include "outline/whole_file.h"

#include <float.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { POINTS, FILE_NAME, LOOPS };

const ife_parameter outline_parameters[] = {
    {"points", "x1, y1, x2, y2, ... in either orientation", IFE_PARAMETER_NUMBERS,
     .example = "-0.7, -0.5, 0.1, -0.25, 0.65, -0.6, 0.55, 0.5, -0.1, 0.3, -0.5, 0.7"},
    {"file", "a text file with a point on each line, in place of `points`",
     .type = IFE_PARAMETER_PATH},
    {"loops", "`one` or `several`, which blank lines divide; a loop inside another is a hole",
     .type = IFE_PARAMETER_TEXT},
    {0},
};

/* One loop's points, while they are tidied. */
typedef struct {
    point *points;
    int64_t count;
} loop;

static ife_status points_from_list(ife_host *host, const ife_argument *numbers, point_list *list) {
    if (numbers->count % 2 != 0) {
        host->refuse(host, "points", "points come as x, y pairs, but there are %lld numbers",
                     (long long)numbers->count);
        return IFE_BAD_INPUT;
    }
    const int64_t count = numbers->count / 2;
    *list = (point_list){NEW(point, count), NEW(point_source, count), count};
    if (!list->points || !list->sources)
        return IFE_NO_MEMORY;
    for (int64_t i = 0; i < count; i++)
        list->points[i] = (point){numbers->numbers[2 * i], numbers->numbers[2 * i + 1]};
    return IFE_OK;
}

static ife_status points_from_file(ife_host *host, const char *path, loops_choice choice,
                                   point_list *list) {
    char *bytes = NULL;
    size_t size = 0;
    ife_status status = whole_file_read(host, path, &bytes, &size);
    if (status == IFE_OK)
        status = point_file_parse(host, path, bytes, size, choice == LOOPS_SEVERAL, list);
    free(bytes);
    return status;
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
static void loop_tidy(loop *l, double slack) {
    point *p = l->points;
    int64_t end = 0, first = 0;
    for (int64_t i = 0; i < l->count; i++) {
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
    l->points += first;
    l->count = end - first;
}

/* Whether the last point was meant to be the first again. */
static bool nearly_closes(const loop *l, double thickness, bool smooth) {
    const point *p = l->points, *last = p + l->count - 1;
    const double gap = distance(*last, *p);
    const double edge = lesser(distance(p[0], p[1]), distance(last[-1], *last));
    point place;
    if (gap > 0.01 * lesser(edge, thickness))
        return false;
    return smooth || gap < 1e-6 * thickness || edges_cross(last[-1], *last, p[0], p[1], &place);
}

static bool is_in_range(const loop *l) {
    ife_box box = EMPTY_BOX;
    for (int64_t i = 0; i < l->count; i++) {
        if (magnitude(l->points[i]) > LARGEST_COORDINATE)
            return false;
        box_include(&box, l->points[i]);
    }
    return box_size(&box) <= 0 || box_size(&box) >= SMALLEST_SIZE;
}

/* Tidies a loop in place, and adds it to the outline. `line` is where it starts in a file of
 * several, or 0. */
static ife_status loop_append(ife_host *host, outline *o, loop l, bool smooth, int32_t line) {
    char which[64] = "";
    if (line > 0)
        snprintf(which, sizeof which, "the loop from line %d of ", line);
    if (!is_in_range(&l))
        return host->refuse(host, o->key, "%s%s must have a size between %g and %g", which,
                            o->subject, SMALLEST_SIZE, LARGEST_COORDINATE);
    const double thickness = thickness_of(l.points, l.count);
    loop_tidy(&l, 1e-10 * thickness);
    if (l.count > 3 && nearly_closes(&l, thickness, smooth)) {
        l.count--;
        loop_tidy(&l, 1e-10 * thickness);
    }
    if (l.count < 3)
        return host->refuse(
            host, o->key,
            "%s%s encloses no area: it needs at least 3 points that are not in line%s", which,
            o->subject, line > 0 ? ", and no blank line among them" : "");
    loop_list *loops = &o->loops;
    const int64_t start = loops->starts[loops->count];
    memcpy(loops->vertices + start, l.points, (size_t)l.count * sizeof *l.points);
    loops->vertices[start + l.count] = l.points[0];
    loops->count++;
    loops->starts[loops->count] = start + l.count + 1;
    return IFE_OK;
}

static ife_status loops_make(ife_host *host, const point_list *list, const bool *begins,
                             bool smooth, outline *o) {
    size_t count = 0;
    for (int64_t i = 0; i < list->count; i++)
        count += begins[i];
    o->loops.vertices = host->allocate(host, (size_t)list->count + count, sizeof(point));
    o->loops.starts = host->allocate(host, count + 1, sizeof(int64_t));
    if (!o->loops.vertices || !o->loops.starts)
        return IFE_NO_MEMORY;
    for (int64_t first = 0, end = 1; first < list->count; first = end++) {
        while (end < list->count && !begins[end])
            end++;
        TRY(loop_append(host, o, (loop){list->points + first, end - first}, smooth,
                        count > 1 ? list->sources[first].line : 0));
    }
    return IFE_OK;
}

static void doubt_warn(ife_host *host, const char *path, int32_t line, loops_choice choice) {
    if (choice == LOOPS_SEVERAL)
        host->warn(host, "loops",
                   "%s:%d: the comment above this point is taken to begin a loop, since `loops = "
                   "several`; add a blank line if it does, and otherwise remove it",
                   path, line);
    else
        host->warn(host, "file",
                   "%s:%d: the points from here on are joined to those above, but could be another "
                   "loop; set `loops = several` if they are, or `loops = one`",
                   path, line);
}

static ife_status choice_read(ife_host *host, const ife_argument *loops, loops_choice *choice) {
    if (!loops->given)
        *choice = LOOPS_UNSTATED;
    else if (strcasecmp(loops->text, "one") == 0)
        *choice = LOOPS_ONE;
    else if (strcasecmp(loops->text, "several") == 0)
        *choice = LOOPS_SEVERAL;
    else
        return host->refuse(host, "loops", "write `one` or `several`, not '%s'", loops->text);
    return IFE_OK;
}

static ife_status points_divide(ife_host *host, const char *path, const point_list *list,
                                loops_choice choice, bool smooth, outline *o) {
    bool *begins = NEW(bool, list->count);
    if (!begins)
        return IFE_NO_MEMORY;
    const int64_t doubtful = loops_divide(list, choice, begins);
    if (doubtful > 0)
        doubt_warn(host, path, list->sources[doubtful].line, choice);
    const ife_status status = loops_make(host, list, begins, smooth, o);
    free(begins);
    return status;
}

ife_status outline_read(ife_host *host, const ife_argument *arguments, bool smooth, outline *o) {
    const ife_argument *file = &arguments[FILE_NAME];
    if (file->given == arguments[POINTS].given)
        return host->refuse(host, file->given ? "file" : NULL, "give either `points` or `file`%s",
                            file->given ? ", not both" : "");
    loops_choice choice = LOOPS_UNSTATED;
    TRY(choice_read(host, &arguments[LOOPS], &choice));
    *o = (outline){.key = file->given ? "file" : "points"};
    const char *path = file->given ? file->path : "";
    snprintf(o->subject, sizeof o->subject, "the outline%s%s", file->given ? " in " : "", path);
    point_list list = {0};
    ife_status status = file->given ? points_from_file(host, path, choice, &list)
                                    : points_from_list(host, &arguments[POINTS], &list);
    if (status == IFE_OK)
        status = points_divide(host, path, &list, choice, smooth, o);
    free(list.points);
    free(list.sources);
    return status;
}

ife_status outline_contact_refuse(ife_host *host, const outline *o, const loop_list *loops,
                                  const char *remedy) {
    contact c;
    TRY(self_contact_find(loops, &c));
    if (!c.found)
        return IFE_OK;
    return host->refuse(host, o->key,
                        "%s crosses itself, or touches itself, at (%.9g, %.9g); list the points in "
                        "order along each loop, and %s%s",
                        o->subject, c.place.x, c.place.y,
                        loops->count > 1 ? "give a loop that meets another a region of its own"
                                         : "if there is more than one, set `loops = several` and "
                                           "put blank lines between them",
                        remedy);
}
