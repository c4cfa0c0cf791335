#include "measure/touching.h"

#include "base/status.h"
#include "measure/surfaces.h"

#include <math.h>

/* Ends are compared on a lattice of this many points to a cell's side: far coarser than round-off
 * in a position, and so fine that no grid resolves a narrower gap. */
static const double ticks = 0x1p28;

/* Potentials that differ by less than this part of their range are the same. */
static const double least_step = 1e-6;

/* An end of a face on a conductor or another surface. */
typedef struct {
    int64_t key[2];     /* its place on the lattice, brought into the first period */
    int32_t periods[2]; /* of the copy that is there */
    const band_cell *cell;
    const cell_face *face;
    const double *at;
    int64_t order;
} face_end;

typedef struct {
    face_end *items;
    int64_t count, capacity;
} end_list;

static bool is_conductor(const model *m, const cell_face *face) {
    if (face->other_cell >= 0)
        return false;
    const condition_kind kind = condition_on(m, face->boundary);
    return kind == CONDITION_DIRICHLET || kind == CONDITION_FLOATING;
}

static bool add_end(end_list *list, const grid *g, const band_cell *cell, const cell_face *face,
                    const double at[2]) {
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1))
        return false;
    face_end end = {.cell = cell, .face = face, .at = at, .order = list->count};
    for (int32_t axis = 0; axis < 2; axis++) {
        /* Rounded off centre, so that no simple fraction lies between two points. */
        const int64_t root = axis ? cell->place.j : cell->place.i;
        end.key[axis] =
            root * (int64_t)ticks + (int64_t)(cell_to_root(cell, axis, at[axis]) * ticks + 0.37);
        end.periods[axis] = (int32_t)face->periods[axis];
        if (g->periodic[axis] && end.key[axis] == g->n[axis] * (int64_t)ticks) {
            end.key[axis] = 0;
            end.periods[axis]--;
        }
    }
    list->items[list->count++] = end;
    return true;
}

static int compare_ends(const void *left, const void *right) {
    const face_end *p = left, *q = right;
    for (int32_t axis = 0; axis < 2; axis++)
        if (p->key[axis] != q->key[axis])
            return p->key[axis] < q->key[axis] ? -1 : 1;
    return (p->order > q->order) - (p->order < q->order);
}

/* Ends that coincide follow one another. The caller frees the items, after a failure too. */
static bool list_ends(const geometry *geo, end_list *list) {
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (int32_t k = 0; cell->on_boundary && k < cell->face_count; k++) {
            const cell_face *f = &cell->faces[k];
            if ((is_conductor(geo->model, f) || f->boundary >= SIDE_COUNT) &&
                !(add_end(list, &geo->grid, cell, f, f->path.a) &&
                  add_end(list, &geo->grid, cell, f, f->path.b)))
                return false;
        }
    if (list->count > 1)
        qsort(list->items, (size_t)list->count, sizeof *list->items, compare_ends);
    return true;
}

static bool coincide(const face_end *p, const face_end *q) {
    return p->key[0] == q->key[0] && p->key[1] == q->key[1];
}

ife_status touching_own_copy(const geometry *geo, int32_t *which, ife_error *error) {
    end_list list = {0};
    const bool listed = list_ends(geo, &list);
    *which = NO_BOUNDARY;
    for (int64_t k = 1; listed && k < list.count && *which == NO_BOUNDARY; k++) {
        const face_end *p = &list.items[k - 1], *q = &list.items[k];
        if (coincide(p, q) && p->face->boundary == q->face->boundary &&
            condition_on(geo->model, p->face->boundary) == CONDITION_FLOATING &&
            (p->periods[0] != q->periods[0] || p->periods[1] != q->periods[1]))
            *which = p->face->boundary;
    }
    free(list.items);
    return listed ? IFE_OK : FAIL_MEMORY(error);
}

/* In the first period. */
static double potential_at(const space_function *u, const face_end *end) {
    double potential = conductor_potential(u, end->cell, end->face, end->at);
    for (int32_t axis = 0; axis < 2; axis++)
        potential += (end->periods[axis] - end->face->periods[axis]) * u->rise[axis];
    return potential;
}

/* Below this, a difference between potentials means nothing. */
static double negligible_step(const space_function *u, const end_list *list) {
    double low = INFINITY, high = -INFINITY;
    for (int64_t k = 0; k < list->count; k++) {
        if (!is_conductor(u->space->model, list->items[k].face))
            continue;
        const double potential = potential_at(u, &list->items[k]);
        low = fmin(low, potential);
        high = fmax(high, potential);
    }
    return least_step * (high - low + fmax(fabs(low), fabs(high)));
}

/* Whether another kind of surface ends at the same point, as a pile does between two electrodes. */
static bool is_parted(const model *m, const end_list *list, const face_end *end) {
    const face_end *first = end;
    while (first > list->items && coincide(first - 1, end))
        first--;
    for (const face_end *e = first; e < list->items + list->count && coincide(e, end); e++)
        if (!is_conductor(m, e->face))
            return true;
    return false;
}

/* The second of the first two ends that short two potentials, or NULL. */
static const face_end *find_short(const space_function *u, const end_list *list) {
    double negligible = NAN;
    for (int64_t k = 1; k < list->count; k++) {
        const face_end *p = &list->items[k - 1], *q = &list->items[k];
        if (!coincide(p, q) || p->face->boundary == q->face->boundary ||
            is_parted(u->space->model, list, q))
            continue;
        if (u->space->model->purpose == MODEL_ELECTRODES)
            return q;
        if (p->face->boundary < SIDE_COUNT && q->face->boundary < SIDE_COUNT)
            continue;
        if (isnan(negligible))
            negligible = negligible_step(u, list);
        if (fabs(potential_at(u, p) - potential_at(u, q)) > negligible)
            return q;
    }
    return NULL;
}

ife_status advise_on_touching(const space_function *u, warning_list *warnings, ife_error *error) {
    const geometry *geo = u->space->geo;
    const model *m = geo->model;
    if (!model_has_surfaces(m) && m->purpose != MODEL_ELECTRODES)
        return IFE_OK;
    end_list list = {0};
    ife_status status = list_ends(geo, &list) ? IFE_OK : FAIL_MEMORY(error);
    const face_end *end = status == IFE_OK ? find_short(u, &list) : NULL;
    if (end)
        status = warning_add(
            warnings, error,
            "%s and %s touch at (%g, %g) with different potentials, so what flows between them "
            "depends on the grid and does not converge; part them, or make them one",
            m->boundaries[end[-1].face->boundary].name, m->boundaries[end->face->boundary].name,
            cell_position(&geo->grid, end->cell, 0, end->at[0]),
            cell_position(&geo->grid, end->cell, 1, end->at[1]));
    free(list.items);
    return status;
}
