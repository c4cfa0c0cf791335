#include "geometry/leaves.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/paint.h"
#include "geometry/pieces/partition.h"

#include <assert.h>

typedef struct {
    geometry *geo;
    const curve_arcs *curves;
} cutting;

/* A walk down one quadtree, whose leaves follow one another in the band. */
typedef struct {
    geometry *geo;
    partitioner *work;
    int64_t next_leaf;
} descent;

/* Cuts a square's arcs at its midlines. Their terms stay in the partitioner's pool. */
static bool quarter_arcs(partitioner *work, const partition_input *in, precision fine,
                         arc_list *list) {
    *list = (arc_list){.n = {2, 2}, .precision = fine, .pool = work->pool};
    bool added = true;
    for (const cell_arc *a = in->arcs; added && a < in->arcs + in->arc_count; a++) {
        double bend[ARC_TERMS][2];
        arc doubled = {.bend = (const double(*)[2])bend, .terms = a->path.terms};
        for (int32_t axis = 0; axis < 2; axis++) {
            doubled.a[axis] = 2 * a->path.a[axis];
            doubled.b[axis] = 2 * a->path.b[axis];
            for (int32_t k = 0; k < doubled.terms; k++)
                bend[k][axis] = 2 * a->path.bend[k][axis];
        }
        list->shape = a->shape;
        list->divider = a->divider;
        added = arc_list_add(list, &doubled);
    }
    work->pool = list->pool;
    return added;
}

/* Paints a quarter with the shapes that have arcs in its parent, but none in it. */
static ife_status paint_quarter(const partition_input *parent, const band_cell *quarter,
                                partition_input *in, ife_error *error) {
    const geometry *geo = in->geo;
    for (const cell_arc *a = parent->arcs; a < parent->arcs + parent->arc_count; a++) {
        const shape *sh = &geo->shapes[a->shape];
        if (!sh->outline || (a > parent->arcs && a[-1].shape == a->shape) ||
            geo->model->rank[sh->outline->label] <= geo->model->rank[in->base])
            continue;
        bool crossed = false, covers = false;
        for (int32_t k = 0; k < in->arc_count && !crossed; k++)
            crossed = arc_bounds(geo->shapes, &in->arcs[k], sh);
        if (!crossed)
            TRY(shape_covers(sh, cell_to_grid(quarter, 0, off_centre[0]),
                             cell_to_grid(quarter, 1, off_centre[1]), &covers, error));
        if (covers)
            in->base = sh->outline->label;
    }
    return IFE_OK;
}

static ife_status descend(descent *d, cell_place place, partition_input in, ife_error *error);

static ife_status descend_to_quarter(descent *d, cell_place place, const partition_input *parent,
                                     const arc_list *list, int32_t k, cell_arc *own,
                                     ife_error *error) {
    const band_cell quarter = cell_at(&d->geo->grid, place_quarter(place, k));
    partition_input in = {.geo = d->geo, .base = parent->base, .arcs = own};
    for (const cell_arc *a = list->items; a && a < list->items + list->count; a++)
        if (a->i == k % 2 && a->j == k / 2)
            own[in.arc_count++] = *a;
    TRY(paint_quarter(parent, &quarter, &in, error));
    return descend(d, quarter.place, in, error);
}

static ife_status descend(descent *d, cell_place place, partition_input in, ife_error *error) {
    band_cell *leaf = &d->geo->cells[d->next_leaf];
    assert(leaf->place.corner[0] == place.corner[0] && leaf->place.corner[1] == place.corner[1]);
    if (leaf->place.level == place.level) {
        in.index = (int32_t)d->next_leaf++;
        return partition_cell(d->work, &in, leaf, error);
    }
    arc_list list;
    const bool cut =
        quarter_arcs(d->work, &in, grid_precision(&d->geo->grid, place.level + 1), &list);
    cell_arc *own = cut ? NEW(cell_arc, list.count) : NULL;
    ife_status status = own ? IFE_OK : FAIL_MEMORY(error);
    for (int32_t k = 0; k < 4 && status == IFE_OK; k++)
        status = descend_to_quarter(d, place, &in, &list, k, own, error);
    free(own);
    free(list.items);
    return status;
}

/* The first leaf of a tree does the work of all. */
static ife_status cut_tree(void *user, void *scratch, int64_t index, ife_error *error) {
    const cutting *job = user;
    geometry *geo = job->geo;
    const band_cell *cell = &geo->cells[index];
    const cell_place root = {.i = cell->place.i, .j = cell->place.j};
    if (cell->place.corner[0] != 0 || cell->place.corner[1] != 0)
        return IFE_OK;
    uint16_t *label = &geo->labels[root.j * geo->grid.n[0] + root.i];
    const cell_arc *arcs = curve_arcs_from(job->curves, root.i, root.j);
    const cell_arc *end = curve_arcs_from(job->curves, root.i + 1, root.j);
    const partition_input in = {
        .geo = geo, .base = *label, .arcs = arcs, .arc_count = (int32_t)(end - arcs)};
    TRY(descend(&(descent){geo, scratch, index}, root, in, error));
    const bool mixed = cell->cut || cell->place.level > 0;
    *label = (uint16_t)(mixed ? MATERIAL_MIXED : cell->pieces[0].material);
    return IFE_OK;
}

static void finish_cutting(void *user, void *scratch) {
    const cutting *job = user;
    partitioner *work = scratch;
    arena_adopt(&job->geo->pool, &work->pool);
    partitioner_free(work);
}

ife_status leaves_partition(const curve_arcs *curves, geometry *geo, ife_error *error) {
    cutting job = {geo, curves};
    return parallel_run(
        (parallel_loop){geo->cell_count, &job, cut_tree, sizeof(partitioner), finish_cutting},
        error);
}
