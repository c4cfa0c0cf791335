/* A block is a run of points between two dividers. Files divide the sides of one outline so as
 * often as they divide loops, and only the key `loops` or a return to the start tells which. */
#include "outline/loop_division.h"

#include <float.h>
#include <string.h>

/* Of a loop's size: nearer to its start than this, a point repeats it, as (cos, sin) of 2 pi does
 * in twelve digits. */
static const double SAME_POINT = 1e-10;

/* A step between points is no longer than this times the longest other step nearby. */
static const double STEP_RATIO = 2;

static int64_t block_end(const point_list *list, int64_t first, int64_t end, divider least) {
    int64_t i = first + 1;
    while (i < end && list->sources[i].before < least)
        i++;
    return i;
}

static bool coincide(point a, point b, double size) {
    return magnitude(minus(a, b)) <= SAME_POINT * size + 2 * DBL_EPSILON * magnitude(a);
}

/* The end of the loop that starts at `first`, if it surrounds some area and comes back there before
 * `end`; otherwise 0. */
static int64_t closure_find(const point *p, int64_t first, int64_t end) {
    double size = 0, swept = 0, surrounded = 0;
    for (int64_t i = first + 1; i < end; i++) {
        if (fabs(surrounded) > SAME_POINT * swept && coincide(p[i], p[first], size)) {
            while (i < end && coincide(p[i], p[first], size))
                i++;
            return i;
        }
        size = greater(size, magnitude(minus(p[i], p[first])));
        const double triangle = cross(minus(p[i - 1], p[first]), minus(p[i], p[first]));
        surrounded += triangle;
        swept += fabs(triangle);
    }
    return 0;
}

/* Marks the closed loops that follow one another from `first`. Returns where they end. */
static int64_t closures_mark(const point *p, int64_t first, int64_t end, bool *begins) {
    for (int64_t next = 0; (next = closure_find(p, first, end)) > 0; first = next)
        begins[first] = true;
    return first;
}

typedef struct {
    double longest_step, swept;
} block_measures;

static block_measures block_measure(const point *p, int64_t first, int64_t end) {
    block_measures m = {0, 0};
    for (int64_t i = first + 1; i < end; i++) {
        m.longest_step = greater(m.longest_step, distance(p[i - 1], p[i]));
        m.swept += fabs(cross(minus(p[i - 1], p[first]), minus(p[i], p[first])));
    }
    return m;
}

/* Whether there are several blocks that each surround some area, and are not plainly the sides of
 * one outline. A side either ends where the next starts; or a step away from there, and much
 * further than a step from its own start. */
static bool could_be_loops(const point_list *list, int64_t first, int64_t end, divider least) {
    const point *p = list->points;
    if (block_end(list, first, end, least) == end)
        return false;
    bool sides = true;
    for (int64_t start = first, stop = 0; start < end; start = stop) {
        stop = block_end(list, start, end, least);
        const block_measures m = block_measure(p, start, stop);
        const point last = p[stop - 1], next = p[stop < end ? stop : first];
        if (m.swept == 0 || coincide(last, next, m.longest_step))
            return false;
        const double step = STEP_RATIO * m.longest_step;
        sides = sides && distance(last, next) <= step && distance(last, p[start]) > step;
    }
    return !sides;
}

/* Blank lines and returns to the start always divide. Comments do where what they divide could be
 * loops, which is doubtful in a file that has blank lines for the purpose. */
static int64_t several_mark(const point_list *list, bool *begins) {
    int64_t doubtful = 0;
    for (int64_t first = 0, end = 0; first < list->count; first = end) {
        end = block_end(list, first, list->count, DIVIDER_BLANK);
        const int64_t open = closures_mark(list->points, first, end, begins);
        if (open == end)
            continue;
        begins[open] = true;
        if (!could_be_loops(list, open, end, DIVIDER_COMMENT))
            continue;
        for (int64_t i = open; i < end; i = block_end(list, i, end, DIVIDER_COMMENT))
            begins[i] = true;
        if (doubtful == 0 && end - open < list->count)
            doubtful = block_end(list, open, end, DIVIDER_COMMENT);
    }
    return doubtful;
}

int64_t loops_divide(const point_list *list, loops_choice choice, bool *begins) {
    begins[0] = true;
    if (choice == LOOPS_ONE)
        return 0;
    if (choice == LOOPS_SEVERAL)
        return several_mark(list, begins);
    if (closures_mark(list->points, 0, list->count, begins) == list->count)
        return 0;
    memset(begins + 1, 0, (size_t)(list->count - 1) * sizeof *begins);
    if (could_be_loops(list, 0, list->count, DIVIDER_BLANK))
        return block_end(list, 0, list->count, DIVIDER_BLANK);
    if (could_be_loops(list, 0, list->count, DIVIDER_COMMENT))
        return block_end(list, 0, list->count, DIVIDER_COMMENT);
    return 0;
}
