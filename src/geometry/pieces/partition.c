#include "geometry/pieces/partition.h"

#include "base/disjoint.h"
#include "base/status.h"
#include "geometry/pieces/meeting.h"
#include "geometry/pieces/patch_labels.h"
#include "geometry/pieces/prolong.h"
#include "geometry/pieces/spans.h"

#include <assert.h>
#include <string.h>

/* In tolerances: patches that meet along less than this only touch, as at a saddle. */
static const double least_meeting = 0.25;

void face_set_divider(const geometry *geo, cell_face *face, int32_t divider) {
    if (divider < DIVIDER_SHEET)
        return;
    const shape *sheet = &geo->shapes[divider - DIVIDER_SHEET];
    face->boundary = sheet->boundary;
    memcpy(face->periods, sheet->periods, sizeof face->periods);
    face->whole_edge = false;
}

static bool alike(cell_piece a, cell_piece b) {
    return a.material == b.material && a.part == b.part;
}

static void join_alike(partitioner *work, int32_t a, int32_t b) {
    if (alike(work->labels[a].piece, work->labels[b].piece))
        disjoint_join(work->parent, a, b);
}

/* A piece is a set of like patches that are connected without crossing a divider. */
static bool number_pieces(const partition *p) {
    partitioner *work = p->work;
    const slab_set *set = p->set;
    band_cell *cell = p->cell;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++)
        for (int32_t k = sl->first; k + 1 < sl[1].first; k++)
            if (set->dividers[k] == DIVIDER_NONE)
                join_alike(work, k, k + 1);
    for (meeting m = {.set = set}; meeting_next(&m);)
        if (m.to - m.from > least_meeting * p->fine.tolerance && !meeting_is_divided(&m))
            join_alike(work, m.left, m.right);
    for (int32_t k = 0; k < set->patch_count; k++) {
        const int32_t first = disjoint_find(work->parent, k);
        if (first == k)
            set->patches[k].piece = cell->piece_count++;
        else
            set->patches[k].piece = set->patches[first].piece;
    }
    cell->pieces = ARENA_NEW(&work->pool, cell_piece, cell->piece_count);
    for (int32_t k = 0; cell->pieces && k < set->patch_count; k++)
        cell->pieces[set->patches[k].piece] = work->labels[k].piece;
    return cell->pieces != NULL;
}

/* Slabs chop up the diagonal. Gives the stretch of it that a new one continues, or NULL. */
static cell_face *diagonal_before(const partition *p, const cell_face *next) {
    for (int32_t k = p->cell->face_count - 1; k >= 0; k--) {
        cell_face *last = &p->work->faces[k];
        if (last->edge != EDGE_DIAGONAL)
            continue;
        const bool continues =
            last->piece == next->piece && last->other_piece == next->other_piece &&
            last->boundary == next->boundary && last->path.b[0] == next->path.a[0];
        return continues ? last : NULL;
    }
    return NULL;
}

static void add_face(const partition *p, arc path, int32_t piece, int32_t other, int32_t divider) {
    band_cell *cell = p->cell;
    const cell_piece near = cell->pieces[piece], far = cell->pieces[other];
    if (piece == other || (alike(near, far) && divider == DIVIDER_NONE))
        return;
    cell_face added = {.path = path,
                       .piece = piece,
                       .other_cell = p->in->index,
                       .other_piece = other,
                       .boundary = NO_BOUNDARY,
                       .edge = near.part == far.part ? EDGE_NONE : EDGE_DIAGONAL,
                       .primary = true};
    face_set_divider(p->in->geo, &added, divider);
    cell->cut |= divider != DIVIDER_NONE;
    cell_face *face = added.edge == EDGE_DIAGONAL ? diagonal_before(p, &added) : NULL;
    if (face) {
        memcpy(face->path.b, path.b, sizeof path.b);
    } else {
        assert(cell->face_count < p->work->face_capacity);
        face = &p->work->faces[cell->face_count];
        cell->face_count++;
        *face = added;
    }
    face->whole_edge = face->edge == EDGE_DIAGONAL && face->path.a[0] == 0 && face->path.b[0] == 1;
}

/* Those along the arcs, and then the vertical ones on the slabs' sides. */
static void find_faces(const partition *p) {
    const slab_set *set = p->set;
    const cell_patch *patches = set->patches;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++)
        for (int32_t k = sl->first; k + 1 < sl[1].first; k++)
            add_face(p, patches[k].upper, patches[k].piece, patches[k + 1].piece, set->dividers[k]);
    for (meeting m = {.set = set}; meeting_next(&m);) {
        if (p->work->labels[m.left].piece.part != p->work->labels[m.right].piece.part)
            continue;
        const double s = set->slabs[m.slab].from;
        while (m.to - m.from > p->fine.noise) {
            int32_t divider = DIVIDER_NONE;
            const double to = slabs_wall_stretch(set, m.slab, m.from, m.to, &divider);
            if (to - m.from > p->fine.noise)
                add_face(p, (arc){.a = {s, to}, .b = {s, m.from}}, patches[m.left].piece,
                         patches[m.right].piece, divider);
            m.from = to;
        }
    }
    p->cell->inner_face_count = p->cell->face_count;
}

static void *keep(arena *pool, const void *items, int32_t count, size_t size) {
    void *kept = arena_new(pool, count, size);
    return kept ? memcpy(kept, items, (size_t)count * size) : NULL;
}

static bool fill_from_patches(const partition *p) {
    partitioner *work = p->work;
    band_cell *cell = p->cell;
    cell->patch_count = p->set->patch_count;
    const int64_t count = cell->patch_count + p->set->wall_count;
    if (!ARRAY_RESERVE(work->faces, work->face_capacity, 3 * count) ||
        !ARRAY_RESERVE(work->spans, work->span_capacity, EDGE_COUNT * count) || !number_pieces(p))
        return false;
    find_faces(p);
    spans_find(p);
    cell->patches = keep(&work->pool, p->set->patches, cell->patch_count, sizeof(cell_patch));
    cell->faces = keep(&work->pool, work->faces, cell->face_count, sizeof(cell_face));
    cell->spans = keep(&work->pool, work->spans, cell->span_start[EDGE_COUNT], sizeof(edge_span));
    return cell->patches && cell->faces && cell->spans;
}

static bool fill_whole(const partition *p, int32_t label) {
    band_cell *cell = p->cell;
    const bool triangles = p->in->geo->triangles;
    cell_piece *pieces = ARENA_NEW(&p->work->pool, cell_piece, 2);
    cell->faces = ARENA_NEW(&p->work->pool, cell_face, triangles);
    if (!pieces || !cell->faces)
        return false;
    cell_make_whole(cell, triangles, label, pieces);
    cell->face_count = cell->inner_face_count = triangles;
    if (triangles)
        cell->faces[0] = (cell_face){.path = cell->patches[0].upper,
                                     .other_cell = p->in->index,
                                     .other_piece = 1,
                                     .boundary = NO_BOUNDARY,
                                     .edge = EDGE_DIAGONAL,
                                     .primary = true,
                                     .whole_edge = true};
    return true;
}

ife_status partition_cell(partitioner *work, const partition_input *in, band_cell *cell,
                          ife_error *error) {
    const partition p = {work, in, &work->slabs, cell, cell_precision(&in->geo->grid, cell)};
    if (in->arc_count == 0)
        return fill_whole(&p, in->base) ? IFE_OK : FAIL_MEMORY(error);
    /* Sheets come last. */
    const bool has_sheet = in->arcs[in->arc_count - 1].divider != DIVIDER_NONE;
    const int32_t count = has_sheet ? prolong_sheets(&p) : in->arc_count;
    if (count < 0 ||
        !slabs_build(&work->slabs, &p.fine, has_sheet ? work->arcs : in->arcs, count,
                     in->geo->triangles, &work->pool) ||
        !ARRAY_RESERVE(work->labels, work->label_capacity, work->slabs.patch_count) ||
        !ARRAY_RESERVE(work->parent, work->parent_capacity, work->slabs.patch_count))
        return FAIL_MEMORY(error);
    TRY(patch_labels_find(&p, error));
    cell->apart = has_sheet;
    const bool filled = cell->cut || has_sheet ? fill_from_patches(&p)
                                               : fill_whole(&p, work->labels[0].piece.material);
    return filled ? IFE_OK : FAIL_MEMORY(error);
}

void partitioner_free(partitioner *work) {
    slabs_free(&work->slabs);
    free(work->labels);
    free(work->parent);
    free(work->arcs);
    free(work->faces);
    free(work->spans);
}
