#include "geometry/pieces/slabs.h"

#include <assert.h>
#include <math.h>

/* The cell's own lines come first among the arcs, and so win when others coincide with them. */
enum { FLOOR, CEILING, DIAGONAL, FIRST_CURVE };

typedef struct sweep_arc {
    arc path;
    int32_t divider;
    int32_t first, last; /* it spans these slabs, the last excluded */
    /* In the current slab: */
    double t, middle; /* the parameter on the right, and the height half way */
    arc part;
} sweep_arc;

typedef struct sweep_event {
    double s;
    int32_t arc;
    bool ends;
} sweep_event;

static bool add_events(slab_set *set, int32_t count, bool diagonal) {
    if (!ARRAY_RESERVE(set->events, set->event_capacity, 2 * (int64_t)count))
        return false;
    set->event_count = 0;
    for (int32_t k = 0; k < count; k++) {
        if (k == DIAGONAL && !diagonal)
            continue;
        set->events[set->event_count++] = (sweep_event){set->arcs[k].path.a[0], k, false};
        set->events[set->event_count++] = (sweep_event){set->arcs[k].path.b[0], k, true};
    }
    return true;
}

static int compare_events(const void *left, const void *right) {
    const sweep_event *p = left, *q = right;
    if (p->s != q->s)
        return p->s < q->s ? -1 : 1;
    if (p->arc != q->arc)
        return p->arc < q->arc ? -1 : 1;
    return p->ends - q->ends;
}

/* One on the diagonal stays on it. */
static void move_end(double end[2], double s, bool diagonal) {
    if (diagonal && end[0] == end[1])
        end[1] = s;
    end[0] = s;
}

/* Events that follow within the tolerance make one side of a slab. The last is the cell's right
 * edge, which starts no slab. */
static void gather_events(slab_set *set, double tolerance) {
    qsort(set->events, (size_t)set->event_count, sizeof *set->events, compare_events);
    set->count = -1;
    for (int64_t k = 0; k < set->event_count; k++) {
        const sweep_event *event = &set->events[k];
        if (k == 0 || event->s - event[-1].s > tolerance) {
            set->count++;
            set->slabs[set->count] = (slab){.from = event->s};
        }
        if (event->ends)
            set->arcs[event->arc].last = set->count;
        else
            set->arcs[event->arc].first = set->count;
    }
    assert(set->count >= 1);
    set->slabs[set->count].from = 1;
}

/* Moves the arcs' ends onto the slabs' sides, so that the patches close exactly: in a sliver, a gap
 * as small as the tolerance would count. An arc that then has no width is a wall. */
static void snap_ends(slab_set *set, bool diagonal) {
    set->wall_count = 0;
    for (int64_t k = 0; k < set->event_count; k++) {
        if (!set->events[k].ends)
            continue;
        sweep_arc *a = &set->arcs[set->events[k].arc];
        move_end(a->path.a, set->slabs[a->first].from, diagonal);
        move_end(a->path.b, set->slabs[a->last].from, diagonal);
        if (a->first != a->last)
            continue;
        set->slabs[a->first].walled = true;
        const ife_interval heights = {fmin(a->path.a[1], a->path.b[1]),
                                      fmax(a->path.a[1], a->path.b[1])};
        if (a->divider != DIVIDER_NONE)
            set->walls[set->wall_count++] = (slab_wall){a->first, a->divider, heights};
    }
}

/* Moves an arc on to slab k. */
static bool advance(sweep_arc *a, const slab *slabs, int32_t k, double noise, arena *pool) {
    assert(a->first <= k && k < a->last);
    const double from = slabs[k].from, to = slabs[k + 1].from, t0 = a->t;
    a->t = k + 1 == a->last ? 1 : arc_locate(&a->path, 0, to, t0, 1);
    if (t0 == 0 && a->t == 1) {
        a->part = a->path;
    } else {
        arc_buffer part;
        arc_part(&a->path, t0, a->t, ARC_NEGLIGIBLE * noise, &part);
        if (!arc_keep(&part.path, pool))
            return false;
        a->part = part.path;
    }
    a->part.a[0] = from;
    a->part.b[0] = to;
    a->middle = arc_height(&a->part, 0.5 * (from + to));
    return true;
}

/* Judged across the arcs and not vertically, since steep ones magnify round-off in height: a
 * distance d across an arc of slope m is at most d (1 + m) in height. */
static bool coincide(const sweep_arc *p, const sweep_arc *q, double tolerance) {
    const double width = p->part.b[0] - p->part.a[0];
    const double rise = fmin(fabs(p->part.b[1] - p->part.a[1]), fabs(q->part.b[1] - q->part.a[1]));
    const double limit = 0.5 * tolerance * (1 + rise / width);
    return fabs(p->middle - q->middle) <= limit && fabs(p->part.a[1] - q->part.a[1]) <= limit &&
           fabs(p->part.b[1] - q->part.b[1]) <= limit;
}

static bool lies_above(const sweep_arc *arcs, int32_t p, int32_t q) {
    if (p == CEILING || q == FLOOR || p == FLOOR || q == CEILING)
        return p == CEILING || q == FLOOR;
    return arcs[p].middle > arcs[q].middle;
}

/* By insertion, as the order changes little from one slab to the next. */
static void sort_active(slab_set *set, int32_t count) {
    for (int32_t k = 1; k < count; k++) {
        const int32_t moving = set->active[k];
        int32_t place = k;
        for (; place > 0 && lies_above(set->arcs, set->active[place - 1], moving); place--)
            set->active[place] = set->active[place - 1];
        set->active[place] = moving;
    }
}

/* Gives a divider to the top of what the slab holds so far, unless a greater one is there. */
static void note_divider(slab_set *set, slab *current, int32_t divider) {
    if (set->patch_count == current->first) {
        if (divider > current->floor_divider)
            current->floor_divider = divider;
    } else if (divider > set->dividers[set->patch_count - 1]) {
        set->dividers[set->patch_count - 1] = divider;
    }
}

/* One patch between each two arcs that follow upwards. Arcs that coincide count as one: the
 * earliest of them. */
static void add_patches(slab_set *set, slab *current, int32_t active_count, double tolerance) {
    assert(set->active[0] == FLOOR && set->active[active_count - 1] == CEILING);
    current->first = set->patch_count;
    current->upper = INT32_MAX;
    int32_t below = FLOOR;
    for (int32_t k = 1; k < active_count; k++) {
        const int32_t above = set->active[k];
        if (!coincide(&set->arcs[below], &set->arcs[above], tolerance)) {
            set->dividers[set->patch_count] = DIVIDER_NONE;
            set->patches[set->patch_count] =
                (cell_patch){set->arcs[below].part, set->arcs[above].part, 0};
            set->patch_count++;
            below = above;
        } else if (above < below) {
            below = above;
            if (set->patch_count > current->first)
                set->patches[set->patch_count - 1].upper = set->arcs[above].part;
        }
        note_divider(set, current, set->arcs[above].divider);
        if (above == DIAGONAL)
            current->upper = set->patch_count;
    }
}

/* `active` holds the arcs that span the current slab, from the bottom up. */
static bool sweep(slab_set *set, const precision *fine, arena *pool) {
    int32_t active_count = 0;
    int64_t event = 0;
    set->patch_count = 0;
    for (int32_t k = 0; k < set->count; k++) {
        int32_t kept = 0;
        for (int32_t a = 0; a < active_count; a++)
            if (set->arcs[set->active[a]].last > k)
                set->active[kept++] = set->active[a];
        for (; event < set->event_count && set->events[event].s < set->slabs[k + 1].from; event++) {
            const sweep_event *e = &set->events[event];
            if (!e->ends && set->arcs[e->arc].first == k && set->arcs[e->arc].last > k)
                set->active[kept++] = e->arc;
        }
        active_count = kept;
        for (int32_t a = 0; a < active_count; a++)
            if (!advance(&set->arcs[set->active[a]], set->slabs, k, fine->noise, pool))
                return false;
        sort_active(set, active_count);
        if (!ARRAY_RESERVE(set->patches, set->patch_capacity, set->patch_count + active_count) ||
            !ARRAY_RESERVE(set->dividers, set->divider_capacity, set->patch_count + active_count))
            return false;
        add_patches(set, &set->slabs[k], active_count, fine->tolerance);
    }
    set->slabs[set->count].first = set->patch_count;
    return true;
}

bool slabs_build(slab_set *set, const precision *fine, const cell_arc *arcs, int32_t count,
                 bool diagonal, arena *pool) {
    if (!crossings_split(&set->split, fine, arcs, count, diagonal, pool))
        return false;
    const int32_t total = FIRST_CURVE + (int32_t)set->split.count;
    if (!ARRAY_RESERVE(set->arcs, set->arc_capacity, total) ||
        !ARRAY_RESERVE(set->active, set->active_capacity, total) ||
        !ARRAY_RESERVE(set->walls, set->wall_capacity, total))
        return false;
    set->arcs[FLOOR] = (sweep_arc){.path = {.a = {0, 0}, .b = {1, 0}}};
    set->arcs[CEILING] = (sweep_arc){.path = {.a = {0, 1}, .b = {1, 1}}};
    set->arcs[DIAGONAL] = (sweep_arc){.path = {.a = {0, 0}, .b = {1, 1}}};
    for (int32_t k = FIRST_CURVE; k < total; k++)
        set->arcs[k] = (sweep_arc){.path = set->split.arcs[k - FIRST_CURVE].path,
                                   .divider = set->split.arcs[k - FIRST_CURVE].divider};
    if (!add_events(set, total, diagonal) ||
        !ARRAY_RESERVE(set->slabs, set->slab_capacity, set->event_count))
        return false;
    gather_events(set, fine->tolerance);
    snap_ends(set, diagonal);
    return sweep(set, fine, pool);
}

void slabs_free(slab_set *set) {
    split_arcs_free(&set->split);
    free(set->slabs);
    free(set->patches);
    free(set->dividers);
    free(set->walls);
    free(set->arcs);
    free(set->events);
    free(set->active);
}

double slabs_wall_stretch(const slab_set *set, int32_t k, double from, double to,
                          int32_t *divider) {
    *divider = DIVIDER_NONE;
    for (const slab_wall *w = set->walls; w < set->walls + set->wall_count; w++) {
        if (w->slab != k || w->heights.high <= from)
            continue;
        const bool begun = w->heights.low <= from;
        to = fmin(to, begun ? w->heights.high : w->heights.low);
        if (begun && w->divider > *divider)
            *divider = w->divider;
    }
    return to;
}
