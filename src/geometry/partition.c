#include "geometry/partition.h"

#include "base/disjoint.h"
#include "base/status.h"

#include <math.h>
#include <string.h>

typedef struct patch_label {
    cell_piece piece;
    double room, at[2]; /* the point furthest from the arcs, and about how far */
} patch_label;

/* ---- Cells of one material */

static const cell_patch whole_patches[2][2] = {
    {{.lower = {.a = {0, 0}, .b = {1, 0}}, .upper = {.a = {0, 1}, .b = {1, 1}}}},
    {{.lower = {.a = {0, 0}, .b = {1, 0}}, .upper = {.a = {0, 0}, .b = {1, 1}}},
     {.lower = {.a = {0, 0}, .b = {1, 1}}, .upper = {.a = {0, 1}, .b = {1, 1}}, .piece = 1}}};

static const edge_span whole_spans[2][EDGE_COUNT] = {
    {{0, 1, 0}, {0, 1, 0}, {0, 1, 0}, {0, 1, 0}},
    {{0, 1, 1}, {0, 1, 0}, {0, 1, 0}, {0, 1, 1}, {0, 1, 0}, {0, 1, 1}}};

band_cell cell_whole(int64_t i, int64_t j, bool triangles, int32_t index, cell_piece pieces[2]) {
    const int32_t parts = 1 + triangles;
    band_cell cell = {(int32_t)i,
                      (int32_t)j,
                      parts,
                      parts,
                      .pieces = pieces,
                      .patches = whole_patches[triangles],
                      .spans = whole_spans[triangles]};
    pieces[0] = (cell_piece){index, 0};
    pieces[1] = (cell_piece){index, 1};
    for (int32_t edge = 0; edge <= EDGE_COUNT; edge++)
        cell.span_start[edge] = triangles || edge < EDGE_DIAGONAL ? edge : EDGE_DIAGONAL;
    return cell;
}

static bool fill_whole(partitioner *work, const partition_input *in, int32_t index,
                       band_cell *cell) {
    cell_piece *pieces = ARENA_NEW(&work->pool, cell_piece, 2);
    cell_face *faces = ARENA_NEW(&work->pool, cell_face, in->triangles);
    if (!pieces || !faces)
        return false;
    *cell = cell_whole(cell->i, cell->j, in->triangles, index, pieces);
    cell->faces = faces;
    cell->face_count = cell->inner_face_count = in->triangles;
    if (in->triangles)
        faces[0] =
            (cell_face){whole_patches[1][0].upper, 0, in->index, 1, EDGE_DIAGONAL, .primary = true,
                        .whole_edge = true};
    return true;
}

/* ---- Patches that meet across the side of a slab */

typedef struct {
    const slab_set *set;
    int32_t slab;        /* on the right */
    int32_t left, right; /* patches */
    double from, to;     /* where they meet, which may be nowhere */
} contact;

static void contact_measure(contact *c) {
    const cell_patch *left = &c->set->patches[c->left], *right = &c->set->patches[c->right];
    c->from = fmax(left->lower.b[1], right->lower.a[1]);
    c->to = fmin(left->upper.b[1], right->upper.a[1]);
}

/* Steps through all of them, from a contact that is zero but for its set. */
static bool contact_next(contact *c) {
    const slab *slabs = c->set->slabs;
    const cell_patch *patches = c->set->patches;
    if (c->slab > 0) {
        const bool left_ends = patches[c->left].upper.b[1] <= patches[c->right].upper.a[1];
        *(left_ends ? &c->left : &c->right) += 1;
    }
    if (c->slab == 0 || c->left == slabs[c->slab].first || c->right == slabs[c->slab + 1].first) {
        if (++c->slab >= c->set->count)
            return false;
        c->left = slabs[c->slab - 1].first;
        c->right = slabs[c->slab].first;
    }
    contact_measure(c);
    return true;
}

/* ---- Materials */

static void label_patches(partitioner *work) {
    const slab_set *set = &work->slabs;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++) {
        const double width = sl[1].from - sl->from, s = sl->from + 0.5 * width;
        for (int32_t k = sl->first; k < sl[1].first; k++) {
            const cell_patch *p = &set->patches[k];
            const double low = arc_height(&p->lower, s), high = arc_height(&p->upper, s);
            const double rise =
                fmax(fabs(p->lower.b[1] - p->lower.a[1]), fabs(p->upper.b[1] - p->upper.a[1]));
            const double room = fmin(width, (high - low) * width / (width + rise));
            work->labels[k] = (patch_label){{0, k >= sl->upper}, room, {s, 0.5 * (low + high)}};
            work->parent[k] = k;
        }
    }
}

/* Joins patches that plainly continue one another, so that each chain of them needs one question
 * of the curves, asked where it has the most room. */
static void join_chains(partitioner *work, double tolerance) {
    const slab_set *set = &work->slabs;
    for (contact c = {.set = set}; contact_next(&c);) {
        const cell_patch *left = &set->patches[c.left], *right = &set->patches[c.right];
        if (!set->slabs[c.slab].walled && c.to - c.from > 16 * tolerance &&
            fabs(left->lower.b[1] - right->lower.a[1]) <= tolerance &&
            fabs(left->upper.b[1] - right->upper.a[1]) <= tolerance)
            disjoint_join(work->parent, c.left, c.right);
    }
    for (int32_t k = 0; k < set->patch_count; k++) {
        patch_label *best = &work->labels[disjoint_find(work->parent, k)];
        if (work->labels[k].room > best->room)
            *best = work->labels[k];
    }
}

static ife_status material_at(const partition_input *in, const band_cell *cell, const double at[2],
                              int32_t *found, ife_error *error) {
    *found = in->base;
    for (int32_t k = in->arc_count - 1; k >= 0; k--) {
        const shape *sh = &in->shapes[in->arcs[k].shape];
        if (sh->material <= *found)
            break;
        if (k > 0 && in->arcs[k - 1].shape == in->arcs[k].shape)
            continue;
        bool inside = false;
        TRY(shape_contains(sh, cell->i + at[0], cell->j + at[1], &inside, error));
        *found = inside ? sh->material : *found;
    }
    return IFE_OK;
}

static ife_status find_materials(partitioner *work, const partition_input *in, band_cell *cell,
                                 ife_error *error) {
    label_patches(work);
    join_chains(work, in->grid->tolerance);
    for (int32_t k = 0; k < work->slabs.patch_count; k++) {
        patch_label *label = &work->labels[k];
        const int32_t first = disjoint_find(work->parent, k);
        label->piece.material = work->labels[first].piece.material;
        if (first == k)
            TRY(material_at(in, cell, label->at, &label->piece.material, error));
        cell->cut |= label->piece.material != work->labels[0].piece.material;
    }
    return IFE_OK;
}

/* ---- Pieces, faces and spans */

static void join_alike(partitioner *work, int32_t a, int32_t b) {
    const cell_piece p = work->labels[a].piece, q = work->labels[b].piece;
    if (p.material == q.material && p.part == q.part)
        disjoint_join(work->parent, a, b);
}

static bool number_pieces(partitioner *work, double tolerance, band_cell *cell) {
    slab_set *set = &work->slabs;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++)
        for (int32_t k = sl->first; k + 1 < sl[1].first; k++)
            join_alike(work, k, k + 1);
    for (contact c = {.set = set}; contact_next(&c);)
        if (c.to - c.from > 0.25 * tolerance)
            join_alike(work, c.left, c.right);
    for (int32_t k = 0; k < set->patch_count; k++) {
        const int32_t first = disjoint_find(work->parent, k);
        set->patches[k].piece = first == k ? cell->piece_count++ : set->patches[first].piece;
    }
    cell_piece *pieces = ARENA_NEW(&work->pool, cell_piece, cell->piece_count);
    for (int32_t k = 0; pieces && k < set->patch_count; k++)
        pieces[set->patches[k].piece] = work->labels[k].piece;
    cell->pieces = pieces;
    return pieces != NULL;
}

static void add_face(partitioner *work, int32_t index, band_cell *cell, arc path, int32_t piece,
                     int32_t other) {
    const cell_piece p = cell->pieces[piece], q = cell->pieces[other];
    if (p.material == q.material && p.part == q.part)
        return;
    const edge_id edge = p.part == q.part ? EDGE_NONE : EDGE_DIAGONAL;
    cell_face *face = &work->faces[cell->face_count];
    /* Slabs chop up the diagonal; put it together again. */
    for (cell_face *last = face - 1; edge == EDGE_DIAGONAL && last >= work->faces; last--) {
        if (last->edge != EDGE_DIAGONAL)
            continue;
        if (last->piece == piece && last->other_piece == other && last->path.b[0] == path.a[0]) {
            memcpy(path.a, last->path.a, sizeof path.a);
            face = last;
            cell->face_count--;
        }
        break;
    }
    const bool whole = edge == EDGE_DIAGONAL && path.a[0] == 0 && path.b[0] == 1;
    *face = (cell_face){path, piece, index, other, edge, .primary = true, .whole_edge = whole};
    cell->face_count++;
}

static void find_faces(partitioner *work, const partition_input *in, band_cell *cell) {
    const slab_set *set = &work->slabs;
    const cell_patch *patches = set->patches;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++)
        for (int32_t k = sl->first; k + 1 < sl[1].first; k++)
            add_face(work, in->index, cell, patches[k].upper, patches[k].piece,
                     patches[k + 1].piece);
    for (contact c = {.set = set}; contact_next(&c);) {
        const double s = set->slabs[c.slab].from;
        if (c.to - c.from > in->grid->noise &&
            work->labels[c.left].piece.part == work->labels[c.right].piece.part)
            add_face(work, in->index, cell, (arc){.a = {s, c.to}, .b = {s, c.from}},
                     patches[c.left].piece, patches[c.right].piece);
    }
    cell->inner_face_count = cell->face_count;
}

/* Extends the edge's spans as far as `to`. */
static void add_span(partitioner *work, band_cell *cell, int32_t edge, double to, int32_t piece) {
    int32_t *end = &cell->span_start[edge + 1];
    edge_span *last = *end > cell->span_start[edge] ? &work->spans[*end - 1] : NULL;
    const double from = last ? last->to : 0;
    if (to <= from)
        return;
    if (last && last->piece == piece)
        last->to = to;
    else
        work->spans[(*end)++] = (edge_span){from, to, piece};
}

static void find_spans(partitioner *work, bool triangles, band_cell *cell) {
    const slab_set *set = &work->slabs;
    const cell_patch *patches = set->patches;
    for (int32_t edge = 0; edge < EDGE_COUNT; edge++) {
        cell->span_start[edge + 1] = cell->span_start[edge];
        if (edge <= EDGE_RIGHT) {
            const slab *sl = &set->slabs[edge == EDGE_LEFT ? 0 : set->count - 1];
            for (int32_t k = sl->first; k < sl[1].first; k++) {
                const double to = edge == EDGE_LEFT ? patches[k].upper.a[1] : patches[k].upper.b[1];
                add_span(work, cell, edge, fmin(to, 1), patches[k].piece);
            }
        } else if (edge < EDGE_DIAGONAL || triangles) {
            for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++) {
                const int32_t touching[] = {sl->first, sl[1].first - 1, sl->upper - 1, sl->upper};
                const int32_t k = touching[edge - EDGE_BOTTOM];
                if (k >= sl->first && k < sl[1].first)
                    add_span(work, cell, edge, sl[1].from, patches[k].piece);
            }
        }
    }
}

static void *keep(arena *pool, const void *items, int32_t count, size_t size) {
    void *kept = arena_new(pool, count, size);
    return kept ? memcpy(kept, items, (size_t)count * size) : NULL;
}

static bool fill_cut(partitioner *work, const partition_input *in, band_cell *cell) {
    const int64_t count = cell->patch_count = work->slabs.patch_count;
    if (!ARRAY_RESERVE(work->faces, work->face_capacity, 3 * count) ||
        !ARRAY_RESERVE(work->spans, work->span_capacity, EDGE_COUNT * count) ||
        !number_pieces(work, in->grid->tolerance, cell))
        return false;
    find_faces(work, in, cell);
    find_spans(work, in->triangles, cell);
    cell->patches = keep(&work->pool, work->slabs.patches, cell->patch_count, sizeof(cell_patch));
    cell->faces = keep(&work->pool, work->faces, cell->face_count, sizeof(cell_face));
    cell->spans = keep(&work->pool, work->spans, cell->span_start[EDGE_COUNT], sizeof(edge_span));
    return cell->patches && cell->faces && cell->spans;
}

ife_status partition_cell(partitioner *work, const partition_input *in, band_cell *cell,
                          ife_error *error) {
    int32_t only = in->base;
    if (in->arc_count > 0) {
        if (!slabs_build(&work->slabs, in->grid, in->arcs, in->arc_count, in->triangles,
                         &work->pool) ||
            !ARRAY_RESERVE(work->labels, work->label_capacity, work->slabs.patch_count) ||
            !ARRAY_RESERVE(work->parent, work->parent_capacity, work->slabs.patch_count))
            return FAIL_MEMORY(error);
        TRY(find_materials(work, in, cell, error));
        only = work->labels[0].piece.material;
    }
    const bool filled = cell->cut ? fill_cut(work, in, cell) : fill_whole(work, in, only, cell);
    return filled ? IFE_OK : FAIL_MEMORY(error);
}

void partitioner_free(partitioner *work) {
    slabs_free(&work->slabs);
    free(work->labels);
    free(work->parent);
    free(work->faces);
    free(work->spans);
}

int32_t cell_piece_at(const band_cell *cell, int32_t part, double s, double t) {
    int32_t piece = 0;
    double nearest = INFINITY;
    for (int32_t k = 0; k < cell->patch_count && nearest > 0; k++) {
        const cell_patch *p = &cell->patches[k];
        double distance = fmax(fmax(p->lower.a[0] - s, s - p->lower.b[0]), 0);
        if (distance >= nearest || (part >= 0 && cell->pieces[p->piece].part != part))
            continue;
        distance += fmax(fmax(arc_height(&p->lower, s) - t, t - arc_height(&p->upper, s)), 0);
        if (distance < nearest) {
            nearest = distance;
            piece = p->piece;
        }
    }
    return piece;
}
