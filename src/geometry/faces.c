#include "geometry/faces.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/pieces/partition.h"

#include <math.h>
#include <string.h>

arc edge_path(int32_t edge, double from, double to) {
    const bool rises = edge == EDGE_LEFT || edge == EDGE_TOP;
    arc path = {0};
    edge_point(edge, rises ? from : to, path.a);
    edge_point(edge, rises ? to : from, path.b);
    return path;
}

bool face_list_add(face_list *list, const cell_face *face) {
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1))
        return false;
    list->items[list->count++] = *face;
    return true;
}

bool face_list_hand_over(face_list *list, band_cell *cell) {
    cell_face *faces = ARENA_NEW(&list->pool, cell_face, list->count);
    if (!faces)
        return false;
    cell->on_boundary = false;
    cell->inner_face_count = 0;
    for (int64_t k = 0; k < list->count; k++) {
        faces[k] = list->items[k];
        cell->on_boundary |= faces[k].other_cell < 0;
        cell->inner_face_count += faces[k].edge >= EDGE_DIAGONAL;
    }
    cell->faces = faces;
    cell->face_count = (int32_t)list->count;
    list->count = 0;
    return true;
}

void face_list_finish(void *geo, void *list) {
    face_list *faces = list;
    arena_adopt(&((geometry *)geo)->pool, &faces->pool);
    free(faces->items);
}

/* What lies across a stretch of an edge. Its spans are empty when that is a plain cell outside the
 * band. A coordinate c along its own edge is shift + scale c along ours. */
typedef struct {
    int32_t cell, boundary;
    const edge_span *first, *end;
    double shift, scale;
} far_side;

/* Across the edge, at `along` it. */
static far_side look_across(const geometry *geo, const band_cell *cell, int32_t edge,
                            double along) {
    static const edge_span nothing = {0, 1, -1, DIVIDER_NONE};
    const int32_t across = edge / 2;
    double at[2];
    at[1 - across] = cell_to_root(cell, 1 - across, along);
    at[across] = edge % 2 ? cell_to_root(cell, across, 1) : cell->place.corner[across] - 0x1p-53;
    const int64_t i = grid_wrap(&geo->grid, 0, cell->place.i + (int64_t)floor(at[0]));
    const int64_t j = grid_wrap(&geo->grid, 1, cell->place.j + (int64_t)floor(at[1]));
    far_side far = {-1, NO_BOUNDARY, &nothing, &nothing + 1, 0, 1};
    if (i < 0 || j < 0) {
        far.boundary = edge;
        return far;
    }
    far.cell = (int32_t)geometry_find_leaf(geo, i, j, at[0] - floor(at[0]), at[1] - floor(at[1]));
    if (far.cell >= 0) {
        const band_cell *other = &geo->cells[far.cell];
        far.first = other->spans + other->span_start[edge ^ 1];
        far.end = other->spans + other->span_start[(edge ^ 1) + 1];
        far.shift = (other->place.corner[1 - across] - cell->place.corner[1 - across]) / cell->size;
        far.scale = other->size / cell->size;
    } else if (geometry_material(geo, i, j) == MATERIAL_VOID) {
        far.boundary = geo->labels[j * geo->grid.n[0] + i] - geo->model->material_count;
    } else {
        far.end = far.first;
    }
    return far;
}

static bool overlay(const geometry *geo, const band_cell *cell, int32_t edge, const far_side *far,
                    face_list *faces) {
    /* Between two levels, a crossing is known to each only to round-off. */
    const double shortest = far->scale == 1 ? 0 : cell_precision(&geo->grid, cell).tolerance;
    const bool primary = far->cell < 0 || far->scale > 1 || (far->scale == 1 && edge % 2);
    const edge_span *p = cell->spans + cell->span_start[edge], *q = far->first;
    while (p < cell->spans + cell->span_start[edge + 1] && q < far->end) {
        const double far_to = far->shift + far->scale * q->to;
        const double from = fmax(p->from, far->shift + far->scale * q->from);
        const double to = fmin(p->to, far_to);
        cell_face face = {
            .path = edge_path(edge, from, to),
            .piece = p->piece,
            .other_cell = far->cell,
            .other_piece = q->piece,
            .boundary = far->boundary,
            .edge = (uint8_t)edge,
            .primary = primary,
            .whole_edge = from == 0 && to == 1,
        };
        face_set_divider(geo, &face, p->divider > q->divider ? p->divider : q->divider);
        /* Seen from here, the copy of a sheet beyond a periodic side is a period further on. */
        if (q->divider > p->divider && q->divider >= DIVIDER_SHEET)
            face.periods[edge / 2] =
                (int8_t)(face.periods[edge / 2] + face_periods(geo, cell, &face, edge / 2));
        if (to - from > shortest * fmin(far->scale, 1) && !face_list_add(faces, &face))
            return false;
        if (p->to <= far_to)
            p++;
        else
            q++;
    }
    return true;
}

static ife_status connect_cell(void *user, void *scratch, int64_t index, ife_error *error) {
    geometry *geo = user;
    face_list *faces = scratch;
    band_cell *cell = &geo->cells[index];
    bool added = true;
    for (int32_t k = 0; k < cell->face_count; k++)
        added = added && face_list_add(faces, &cell->faces[k]);
    for (int32_t edge = 0; edge < EDGE_DIAGONAL; edge++) {
        double along = 0;
        while (added && along < 1) {
            const far_side far = look_across(geo, cell, edge, along);
            added = overlay(geo, cell, edge, &far, faces);
            along = far.shift + far.scale;
        }
    }
    return added && face_list_hand_over(faces, cell) ? IFE_OK : FAIL_MEMORY(error);
}

ife_status faces_connect(geometry *geo, ife_error *error) {
    return parallel_run(
        (parallel_loop){geo->cell_count, geo, connect_cell, sizeof(face_list), face_list_finish},
        error);
}
