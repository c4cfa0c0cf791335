#include "geometry/pieces/prolong.h"

#include <math.h>
#include <string.h>

/* Whether the sheet ends at `end`, or turns back there by more than a right angle. */
static bool is_loose_end(const partition *p, const cell_arc *own, const double from[2],
                         const double end[2]) {
    if (end[0] == 0 || end[0] == 1 || end[1] == 0 || end[1] == 1)
        return false;
    for (const cell_arc *a = p->in->arcs; a < p->in->arcs + p->in->arc_count; a++) {
        const double *ends[2] = {a->path.a, a->path.b};
        for (int32_t k = 0; k < 2 && a != own && a->divider == own->divider; k++) {
            const double *next = ends[1 - k];
            const double onwards =
                (end[0] - from[0]) * (next[0] - end[0]) + (end[1] - from[1]) * (next[1] - end[1]);
            if (ends[k][0] == end[0] && ends[k][1] == end[1] && onwards >= 0)
                return false;
        }
    }
    return true;
}

/* The line from `from` through `end`, on from there to the cell's edge. */
static arc prolong(const double from[2], const double end[2], double tolerance) {
    double reach = INFINITY, far[2];
    for (int32_t axis = 0; axis < 2; axis++) {
        const double step = end[axis] - from[axis];
        const double edge = step > 0 ? 1 : 0;
        if (step != 0)
            reach = fmin(reach, (edge - end[axis]) / step);
    }
    for (int32_t axis = 0; axis < 2; axis++) {
        far[axis] = end[axis] + reach * (end[axis] - from[axis]);
        if (fabs(far[axis] - rint(far[axis])) <= tolerance)
            far[axis] = fabs(rint(far[axis]));
    }
    const double *left = far[0] < end[0] ? far : end, *right = far[0] < end[0] ? end : far;
    return (arc){.a = {left[0], left[1]}, .b = {right[0], right[1]}};
}

int32_t prolong_sheets(const partition *p) {
    partitioner *work = p->work;
    int32_t count = p->in->arc_count;
    if (!ARRAY_RESERVE(work->arcs, work->arc_capacity, 3 * (int64_t)count))
        return -1;
    memcpy(work->arcs, p->in->arcs, (size_t)count * sizeof *work->arcs);
    for (const cell_arc *a = p->in->arcs; a < p->in->arcs + p->in->arc_count; a++) {
        const double *ends[2] = {a->path.a, a->path.b};
        /* Each arc has two ends, which is the room reserved above. */
        for (int32_t k = 0; k < 2 && a->divider != DIVIDER_NONE; k++)
            if (is_loose_end(p, a, ends[1 - k], ends[k]))
                work->arcs[count++] =
                    (cell_arc){prolong(ends[1 - k], ends[k], p->fine.tolerance), .shape = a->shape,
                               .divider = DIVIDER_PROLONGATION};
    }
    return count;
}
