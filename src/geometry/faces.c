#include "geometry/faces.h"

#include "base/parallel.h"
#include "base/status.h"

#include <math.h>
#include <string.h>

arc edge_path(int32_t edge, double from, double to) {
    const bool rises = edge == EDGE_LEFT || edge == EDGE_TOP;
    arc path = {0};
    edge_point(edge, rises ? from : to, path.a);
    edge_point(edge, rises ? to : from, path.b);
    return path;
}

typedef struct {
    const edge_span *first, *end;
} span_range;

static span_range spans_on(const band_cell *cell, int32_t edge) {
    return (span_range){cell->spans + cell->span_start[edge],
                        cell->spans + cell->span_start[edge + 1]};
}

/* What lies across an edge. Its spans are empty when that is a cell outside the band. */
typedef struct {
    int32_t cell;
    side_id side;
    span_range spans;
} far_side;

static far_side look_across(const geometry *geo, const band_cell *cell, int32_t edge) {
    static const edge_span nothing = {0, 1, -1};
    const int64_t i = grid_wrap(&geo->grid, 0, cell->i + edge_step(edge, 0));
    const int64_t j = grid_wrap(&geo->grid, 1, cell->j + edge_step(edge, 1));
    if (i < 0 || j < 0)
        return (far_side){-1, (side_id)edge, {&nothing, &nothing + 1}};
    if (geometry_material(geo, i, j) == MATERIAL_REMOVED)
        return (far_side){-1, SIDE_REMOVED, {&nothing, &nothing + 1}};
    const int64_t other = geometry_find(geo, i, j);
    if (other < 0)
        return (far_side){-1, SIDE_COUNT, {&nothing, &nothing}};
    return (far_side){(int32_t)other, SIDE_COUNT, spans_on(&geo->cells[other], edge ^ 1)};
}

static int32_t overlay(int32_t edge, span_range near, far_side far, cell_face *faces) {
    int32_t count = 0;
    for (const edge_span *p = near.first, *q = far.spans.first;
         p < near.end && q < far.spans.end;) {
        const double from = fmax(p->from, q->from), to = fmin(p->to, q->to);
        if (to > from)
            faces[count++] = (cell_face){
                .path = edge_path(edge, from, to),
                .piece = p->piece,
                .other_cell = far.cell,
                .other_piece = q->piece,
                .edge = (uint8_t)edge,
                .side = (uint8_t)far.side,
                .primary = far.cell < 0 || edge == EDGE_RIGHT || edge == EDGE_TOP,
                .whole_edge = from == 0 && to == 1,
            };
        *(p->to <= q->to ? &p : &q) += 1;
    }
    return count;
}

static ife_status connect_cell(void *user, void *scratch, int64_t index, ife_error *error) {
    geometry *geo = user;
    band_cell *cell = &geo->cells[index];
    far_side far[EDGE_DIAGONAL];
    int64_t most = cell->face_count + cell->span_start[EDGE_DIAGONAL];
    for (int32_t edge = 0; edge < EDGE_DIAGONAL; edge++) {
        far[edge] = look_across(geo, cell, edge);
        cell->on_boundary |= far[edge].side != SIDE_COUNT;
        most += far[edge].spans.end - far[edge].spans.first - 1;
    }
    cell_face *faces = ARENA_NEW(scratch, cell_face, most > 0 ? most : 0);
    if (!faces)
        return FAIL_MEMORY(error);
    memcpy(faces, cell->faces, (size_t)cell->face_count * sizeof *faces);
    cell->faces = faces;
    for (int32_t edge = 0; edge < EDGE_DIAGONAL; edge++)
        cell->face_count +=
            overlay(edge, spans_on(cell, edge), far[edge], faces + cell->face_count);
    return IFE_OK;
}

static void keep_faces(void *user, void *scratch) {
    geometry *geo = user;
    arena_adopt(&geo->pool, scratch);
}

ife_status faces_connect(geometry *geo, ife_error *error) {
    return parallel_run(
        (parallel_loop){geo->cell_count, geo, connect_cell, sizeof(arena), keep_faces}, error);
}
