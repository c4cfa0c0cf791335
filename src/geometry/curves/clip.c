#include "geometry/curves/clip.h"

#include "base/root.h"

#include <math.h>

/* As many stretches as an arc's degree: a fitted arc turns too little to turn twice in one. */
enum { TURN_SAMPLES = ARC_NODES - 1 };

/* Of a turn's parameter. The coordinate is flat there, so this is ample. */
static const double turn_precision = 1e-15;
/* In tolerances: a turn this near an end would only cut off a speck. */
static const double least_turn_distance = 16;
/* In place of the parameter of a crossing that never comes: it is past the end. */
static const double never = 2;

/* A point of an arc, snapped to any grid line within the tolerance. */
typedef struct {
    double t, at[2];
} station;

static station station_at(const precision *p, const arc *path, double t) {
    station s = {.t = t};
    arc_evaluate(path, t, s.at, NULL);
    for (int32_t axis = 0; axis < 2; axis++) {
        const double line = rint(s.at[axis]);
        if (fabs(s.at[axis] - line) <= p->tolerance)
            s.at[axis] = line;
    }
    return s;
}

static double clamp_unit(double value) {
    return value < 0 ? 0 : value > 1 ? 1 : value;
}

/* Does nothing when the cell is outside the grid. */
static bool add_to_cell(arc_list *list, const arc *path, const station *left, const station *right,
                        const double cell[2]) {
    for (int32_t axis = 0; axis < 2; axis++)
        if (!(cell[axis] >= 0 && cell[axis] < (double)list->n[axis]))
            return true;
    arc_buffer part;
    arc_part(path, left->t, right->t, ARC_NEGLIGIBLE * list->precision.noise, &part);
    for (int32_t axis = 0; axis < 2; axis++) {
        part.path.a[axis] = clamp_unit(left->at[axis] - cell[axis]);
        part.path.b[axis] = clamp_unit(right->at[axis] - cell[axis]);
        /* Monotone between equal ends: whatever bend is left was snapped away. */
        if (part.path.a[axis] == part.path.b[axis])
            part.path.terms = 0;
    }
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1) ||
        !arc_keep(&part.path, &list->pool))
        return false;
    list->items[list->count++] =
        (cell_arc){part.path, (int32_t)cell[0], (int32_t)cell[1], list->shape, list->divider};
    return true;
}

/* A stretch that crosses no grid line. */
static bool add_within_cell(arc_list *list, const arc *path, const station *from,
                            const station *to) {
    if (from->at[0] == to->at[0] && from->at[1] == to->at[1])
        return true;
    const bool backwards = to->at[0] < from->at[0];
    const station *left = backwards ? to : from, *right = backwards ? from : to;
    const double cell[2] = {floor(0.5 * (from->at[0] + to->at[0])),
                            floor(0.5 * (from->at[1] + to->at[1]))};
    for (int32_t axis = 0; axis < 2 && list->divider != DIVIDER_NONE; axis++) {
        const bool on_line = from->at[axis] == cell[axis] && to->at[axis] == cell[axis];
        const double before[2] = {cell[0] - (axis == 0), cell[1] - (axis == 1)};
        if (on_line && !add_to_cell(list, path, left, right, before))
            return false;
    }
    return add_to_cell(list, path, left, right, cell);
}

/* The first grid line strictly between two coordinates; NaN when there is none. */
static double next_line(double from, double to, double n) {
    const double line = to > from ? fmax(floor(from) + 1, 0) : fmin(ceil(from) - 1, n);
    const bool between = to > from ? line < to : line > to;
    return between && line >= 0 && line <= n ? line : NAN;
}

/* Walks from one grid line to the next. Each axis keeps its next line and the parameter there; the
 * earlier is crossed, and only that one is looked for anew. */
static bool add_monotone(arc_list *list, const arc *path, station from, const station *to) {
    const precision *p = &list->precision;
    double line[2], t[2];
    bool stale[2] = {true, true};
    for (double passed[2] = {from.at[0], from.at[1]};;) {
        for (int32_t axis = 0; axis < 2; axis++) {
            if (!stale[axis])
                continue;
            line[axis] = next_line(passed[axis], to->at[axis], (double)list->n[axis]);
            t[axis] = isnan(line[axis]) ? never : arc_locate(path, axis, line[axis], from.t, to->t);
            stale[axis] = false;
        }
        const int32_t axis = t[1] < t[0];
        if (t[axis] == never)
            return add_within_cell(list, path, &from, to);
        station crossing = station_at(p, path, t[axis]);
        crossing.at[axis] = line[axis];
        passed[axis] = line[axis];
        stale[axis] = true;
        if (!add_within_cell(list, path, &from, &crossing))
            return false;
        from = crossing;
    }
}

typedef struct {
    const arc *path;
    int32_t axis;
} coordinate;

static double speed(const void *user, double t) {
    const coordinate *c = user;
    double point[2], tangent[2];
    arc_evaluate(c->path, t, point, tangent);
    return tangent[c->axis];
}

/* The parameters at which either coordinate turns back, ascending. */
static int32_t find_turns(const arc *path, double turns[2 * TURN_SAMPLES]) {
    int32_t count = 0;
    double point[2], before[2], after[2];
    arc_evaluate(path, 0, point, before);
    for (int32_t k = 0; k < TURN_SAMPLES; k++) {
        const double t0 = (double)k / TURN_SAMPLES, t1 = (double)(k + 1) / TURN_SAMPLES;
        const int32_t first = count;
        arc_evaluate(path, t1, point, after);
        for (int32_t axis = 0; axis < 2; axis++) {
            const coordinate c = {path, axis};
            if ((before[axis] < 0) != (after[axis] < 0))
                turns[count++] =
                    root_find(speed, &c, t0, before[axis], t1, after[axis], turn_precision);
            before[axis] = after[axis];
        }
        if (count == first + 2 && turns[first] > turns[first + 1]) {
            const double later = turns[first];
            turns[first] = turns[first + 1];
            turns[first + 1] = later;
        }
    }
    return count;
}

static bool same_place(const precision *p, const station *a, const station *b) {
    return fabs(a->at[0] - b->at[0]) + fabs(a->at[1] - b->at[1]) <=
           least_turn_distance * p->tolerance;
}

bool arc_list_add(arc_list *list, const arc *path) {
    const precision *p = &list->precision;
    double turns[2 * TURN_SAMPLES];
    const int32_t count = path->terms > 0 ? find_turns(path, turns) : 0;
    station from = station_at(p, path, 0);
    const station end = station_at(p, path, 1);
    for (int32_t k = 0; k < count; k++) {
        const station turn = station_at(p, path, turns[k]);
        if (same_place(p, &turn, &from) || same_place(p, &turn, &end))
            continue;
        if (!add_monotone(list, path, from, &turn))
            return false;
        from = turn;
    }
    return add_monotone(list, path, from, &end);
}
