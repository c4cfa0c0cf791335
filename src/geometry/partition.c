#include "geometry/partition.h"

#include "base/disjoint.h"
#include "base/status.h"

#include <math.h>
#include <string.h>

typedef struct patch_label {
    cell_piece piece;
    double room, at[2]; /* the point furthest from the arcs, and about how far */
} patch_label;

/* One cell in the making. */
typedef struct {
    partitioner *work;
    const partition_input *in;
    const slab_set *set;
    band_cell *cell;
    precision fine;
} partition;

/* ---- Sheets' ends */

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
        if (step != 0)
            reach = fmin(reach, ((step > 0) - end[axis]) / step);
    }
    for (int32_t axis = 0; axis < 2; axis++) {
        far[axis] = end[axis] + reach * (end[axis] - from[axis]);
        if (fabs(far[axis] - rint(far[axis])) <= tolerance)
            far[axis] = fabs(rint(far[axis]));
    }
    const double *left = far[0] < end[0] ? far : end, *right = far[0] < end[0] ? end : far;
    return (arc){.a = {left[0], left[1]}, .b = {right[0], right[1]}};
}

/* A polynomial cannot jump across a sheet and be continuous around its end. So the cell is divided
 * beyond the end too, and the pieces there are coupled like any others. Gives the count of arcs in
 * work->arcs, or -1 when out of memory. */
static int32_t prolong_sheets(const partition *p) {
    partitioner *work = p->work;
    int32_t count = p->in->arc_count;
    if (!ARRAY_RESERVE(work->arcs, work->arc_capacity, 3 * (int64_t)count))
        return -1;
    memcpy(work->arcs, p->in->arcs, (size_t)count * sizeof *work->arcs);
    for (const cell_arc *a = p->in->arcs; a < p->in->arcs + p->in->arc_count; a++) {
        const double *ends[2] = {a->path.a, a->path.b};
        for (int32_t k = 0; k < 2 && a->divider != DIVIDER_NONE; k++)
            if (is_loose_end(p, a, ends[1 - k], ends[k]))
                work->arcs[count++] =
                    (cell_arc){prolong(ends[1 - k], ends[k], p->fine.tolerance), .shape = a->shape,
                               .divider = DIVIDER_PROLONGATION};
    }
    return count;
}

void face_set_divider(const geometry *geo, cell_face *face, int32_t divider) {
    if (divider < DIVIDER_SHEET)
        return;
    const shape *sheet = &geo->shapes[divider - DIVIDER_SHEET];
    face->boundary = sheet->boundary;
    memcpy(face->periods, sheet->periods, sizeof face->periods);
    face->whole_edge = false;
}

/* ---- Patches that meet across the side of a slab */

typedef struct {
    const slab_set *set;
    int32_t slab;        /* on the right */
    int32_t left, right; /* patches */
    double from, to;     /* where they meet, which may be nowhere */
} meeting;

/* Steps through all of them, upwards and then to the right, from one that is zero but for its set.
 */
static bool meeting_next(meeting *m) {
    const slab *slabs = m->set->slabs;
    const cell_patch *patches = m->set->patches;
    if (m->slab > 0) {
        if (patches[m->left].upper.b[1] <= patches[m->right].upper.a[1])
            m->left++;
        else
            m->right++;
    }
    if (m->slab == 0 || m->left == slabs[m->slab].first || m->right == slabs[m->slab + 1].first) {
        m->slab++;
        if (m->slab >= m->set->count)
            return false;
        m->left = slabs[m->slab - 1].first;
        m->right = slabs[m->slab].first;
    }
    m->from = fmax(patches[m->left].lower.b[1], patches[m->right].lower.a[1]);
    m->to = fmin(patches[m->left].upper.b[1], patches[m->right].upper.a[1]);
    return true;
}

static bool meeting_is_divided(const meeting *m) {
    int32_t divider = DIVIDER_NONE;
    slabs_wall_stretch(m->set, m->slab, 0.5 * (m->from + m->to), m->to, &divider);
    return divider != DIVIDER_NONE;
}

/* ---- Labels */

static void find_room(const partition *p) {
    const slab_set *set = p->set;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++) {
        const double width = sl[1].from - sl->from, s = sl->from + 0.5 * width;
        for (int32_t k = sl->first; k < sl[1].first; k++) {
            const cell_patch *patch = &set->patches[k];
            const double low = arc_height(&patch->lower, s), high = arc_height(&patch->upper, s);
            const double rise = fmax(fabs(patch->lower.b[1] - patch->lower.a[1]),
                                     fabs(patch->upper.b[1] - patch->upper.a[1]));
            const double room = fmin(width, (high - low) * width / (width + rise));
            p->work->labels[k] =
                (patch_label){{.part = k >= sl->upper}, room, {s, 0.5 * (low + high)}};
            p->work->parent[k] = k;
        }
    }
}

/* Joins patches that plainly continue one another, so that each chain of them needs one question
 * of the curves, asked where it has the most room. */
static void join_chains(const partition *p) {
    const double tolerance = p->fine.tolerance;
    for (meeting m = {.set = p->set}; meeting_next(&m);) {
        const cell_patch *left = &p->set->patches[m.left], *right = &p->set->patches[m.right];
        if (!p->set->slabs[m.slab].walled && m.to - m.from > 16 * tolerance &&
            fabs(left->lower.b[1] - right->lower.a[1]) <= tolerance &&
            fabs(left->upper.b[1] - right->upper.a[1]) <= tolerance)
            disjoint_join(p->work->parent, m.left, m.right);
    }
    for (int32_t k = 0; k < p->set->patch_count; k++) {
        patch_label *best = &p->work->labels[disjoint_find(p->work->parent, k)];
        if (p->work->labels[k].room > best->room)
            *best = p->work->labels[k];
    }
}

/* That of the latest outline that covers the point. */
static ife_status label_at(const partition *p, const double at[2], int32_t *found,
                           ife_error *error) {
    const partition_input *in = p->in;
    const int32_t *rank = in->geo->model->rank;
    *found = in->base;
    for (int32_t k = in->arc_count - 1; k >= 0; k--) {
        const shape *sh = &in->geo->shapes[in->arcs[k].shape];
        if (!sh->outline || (k > 0 && in->arcs[k - 1].shape == in->arcs[k].shape))
            continue;
        if (rank[sh->outline->label] <= rank[*found])
            break;
        bool covers = false;
        TRY(shape_covers(sh, cell_to_grid(p->cell, 0, at[0]), cell_to_grid(p->cell, 1, at[1]),
                         &covers, error));
        if (covers)
            *found = sh->outline->label;
    }
    return IFE_OK;
}

static ife_status find_labels(const partition *p, ife_error *error) {
    patch_label *labels = p->work->labels;
    find_room(p);
    join_chains(p);
    for (int32_t k = 0; k < p->set->patch_count; k++) {
        const int32_t first = disjoint_find(p->work->parent, k);
        labels[k].piece.material = labels[first].piece.material;
        if (first == k)
            TRY(label_at(p, labels[k].at, &labels[k].piece.material, error));
        p->cell->cut |= labels[k].piece.material != labels[0].piece.material;
    }
    return IFE_OK;
}

/* ---- Pieces, faces and spans */

static bool alike(cell_piece a, cell_piece b) {
    return a.material == b.material && a.part == b.part;
}

static void join_alike(partitioner *work, int32_t a, int32_t b) {
    if (alike(work->labels[a].piece, work->labels[b].piece))
        disjoint_join(work->parent, a, b);
}

static bool number_pieces(const partition *p) {
    partitioner *work = p->work;
    const slab_set *set = p->set;
    band_cell *cell = p->cell;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++)
        for (int32_t k = sl->first; k + 1 < sl[1].first; k++)
            if (set->dividers[k] == DIVIDER_NONE)
                join_alike(work, k, k + 1);
    for (meeting m = {.set = set}; meeting_next(&m);)
        if (m.to - m.from > 0.25 * p->fine.tolerance && !meeting_is_divided(&m))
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
        face = &p->work->faces[cell->face_count++];
        *face = added;
    }
    face->whole_edge = face->edge == EDGE_DIAGONAL && face->path.a[0] == 0 && face->path.b[0] == 1;
}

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

/* How far along the edge its spans have come. */
static double spans_end(const partition *p, int32_t edge) {
    const int32_t *start = p->cell->span_start;
    return start[edge + 1] > start[edge] ? p->work->spans[start[edge + 1] - 1].to : 0;
}

/* Extends the edge's spans as far as `to`. */
static void add_span(const partition *p, int32_t edge, double to, int32_t piece, int32_t divider) {
    const double from = spans_end(p, edge);
    if (to <= from)
        return;
    int32_t *end = &p->cell->span_start[edge + 1];
    edge_span *last = from > 0 ? &p->work->spans[*end - 1] : NULL;
    if (last && last->piece == piece && last->divider == divider)
        last->to = to;
    else
        p->work->spans[(*end)++] = (edge_span){from, to, piece, divider};
}

static void find_upright_spans(const partition *p, int32_t edge) {
    const slab_set *set = p->set;
    const bool left = edge == EDGE_LEFT;
    const slab *sl = &set->slabs[left ? 0 : set->count - 1];
    for (const cell_patch *patch = set->patches + sl->first; patch < set->patches + sl[1].first;
         patch++) {
        const double top = fmin(left ? patch->upper.a[1] : patch->upper.b[1], 1);
        while (spans_end(p, edge) < top) {
            int32_t divider = DIVIDER_NONE;
            const double to =
                slabs_wall_stretch(set, left ? 0 : set->count, spans_end(p, edge), top, &divider);
            add_span(p, edge, to, patch->piece, divider);
        }
    }
}

/* Along the bottom, the top, or either side of the diagonal. */
static void find_spans_by_slabs(const partition *p, int32_t edge) {
    const slab_set *set = p->set;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++) {
        const int32_t touching[] = {sl->first, sl[1].first - 1, sl->upper - 1, sl->upper};
        const int32_t k = touching[edge - EDGE_BOTTOM];
        if (k < sl->first || k >= sl[1].first)
            continue;
        int32_t divider = DIVIDER_NONE;
        if (edge < EDGE_DIAGONAL)
            divider = edge == EDGE_BOTTOM ? sl->floor_divider : set->dividers[k];
        add_span(p, edge, sl[1].from, set->patches[k].piece, divider);
    }
}

static void find_spans(const partition *p) {
    for (int32_t edge = 0; edge < EDGE_COUNT; edge++) {
        p->cell->span_start[edge + 1] = p->cell->span_start[edge];
        if (edge <= EDGE_RIGHT)
            find_upright_spans(p, edge);
        else if (edge < EDGE_DIAGONAL || p->in->geo->triangles)
            find_spans_by_slabs(p, edge);
    }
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
    find_spans(p);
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
    TRY(find_labels(&p, error));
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
