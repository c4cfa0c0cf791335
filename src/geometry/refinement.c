#include "geometry/refinement.h"

#include "base/status.h"

#include <math.h>

cell_place place_quarter(cell_place place, int32_t k) {
    place.level++;
    const double size = ldexp(1, -place.level);
    place.corner[0] += k % 2 ? size : 0;
    place.corner[1] += k / 2 ? size : 0;
    return place;
}

static int compare_places(const void *left, const void *right) {
    const cell_place *p = left, *q = right;
    const double differences[] = {p->j - q->j, p->i - q->i, p->level - q->level,
                                  p->corner[1] - q->corner[1], p->corner[0] - q->corner[0]};
    for (size_t k = 0; k < sizeof differences / sizeof *differences; k++)
        if (differences[k] != 0)
            return differences[k] < 0 ? -1 : 1;
    return 0;
}

bool refinement_splits(const refinement *r, cell_place place) {
    return r && r->settled > 0 &&
           bsearch(&place, r->splits, (size_t)r->settled, sizeof place, compare_places);
}

bool refinement_add(refinement *r, cell_place place) {
    for (; place.level >= 0 && !refinement_splits(r, place); place.level--) {
        for (int32_t axis = 0; axis < 2; axis++)
            place.corner[axis] = ldexp(floor(ldexp(place.corner[axis], place.level)), -place.level);
        if (!ARRAY_RESERVE(r->splits, r->capacity, r->count + 1))
            return false;
        r->splits[r->count++] = place;
    }
    return true;
}

int64_t refinement_settle(refinement *r) {
    const int64_t before = r->settled;
    if (r->count > before)
        qsort(r->splits, (size_t)r->count, sizeof *r->splits, compare_places);
    r->settled = 0;
    for (int64_t k = 0; k < r->count; k++)
        if (r->settled == 0 || compare_places(&r->splits[r->settled - 1], &r->splits[k]) != 0)
            r->splits[r->settled++] = r->splits[k];
    r->count = r->settled;
    return r->settled - before;
}

void refinement_free(refinement *r) {
    free(r->splits);
    *r = (refinement){0};
}

void places_around(const grid *g, const double at[2], int32_t level, cell_place places[4],
                   int8_t periods[4][2]) {
    for (int32_t k = 0; k < 4; k++) {
        int64_t index[2];
        places[k].level = level;
        for (int32_t axis = 0; axis < 2; axis++) {
            const int32_t beyond = k >> axis & 1;
            const double low = ldexp(rint(ldexp(at[axis], level)) - 1 + beyond, -level);
            const double cell = floor(low);
            index[axis] = grid_wrap(g, axis, (int64_t)cell);
            places[k].corner[axis] = low - cell;
            periods[k][axis] = (int8_t)((index[axis] - (int64_t)cell) / g->n[axis]);
        }
        places[k].i = index[0] < 0 || index[1] < 0 ? -1 : (int32_t)index[0];
        places[k].j = (int32_t)index[1];
    }
}

bool refinement_add_around(refinement *r, const grid *g, const double at[2], int32_t levels) {
    for (int32_t level = 0; level < levels; level++) {
        cell_place places[4];
        int8_t periods[4][2];
        places_around(g, at, level, places, periods);
        for (int32_t k = 0; k < 4; k++)
            if (places[k].i >= 0 && !refinement_add(r, places[k]))
                return false;
    }
    return true;
}

ife_status refinement_add_stated(refinement *r, const model *m, warning_list *warnings,
                                 ife_error *error) {
    if (m->refine_count == 0)
        return IFE_OK;
    grid g;
    grid_init(&g, m);
    const int32_t deepest = grid_deepest_level(&g);
    for (const refine_request *q = m->refine; q < m->refine + m->refine_count; q++) {
        const double at[2] = {(q->at[0] - g.origin[0]) / g.h[0], (q->at[1] - g.origin[1]) / g.h[1]};
        if (q->levels > deepest)
            TRY(warning_add(warnings, error,
                            "%s: round-off in the coordinates allows only %d of the %d levels",
                            q->origin, deepest, q->levels));
        if (!refinement_add_around(r, &g, at, q->levels < deepest ? q->levels : deepest))
            return FAIL_MEMORY(error);
    }
    refinement_settle(r);
    return IFE_OK;
}
