#include "geometry/carve.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/faces.h"

#include <math.h>
#include <string.h>

typedef struct {
    geometry *geo;
    band_cell *kept;
    int32_t *renumbered; /* per cell: its index among those that are kept, or -1 */
} carving;

static bool is_void(const geometry *geo, const band_cell *cell, int32_t piece) {
    return label_is_void(geo->model, cell->pieces[piece].material);
}

/* A piece's number once the void ones are gone. */
static int32_t piece_after(const geometry *geo, const band_cell *cell, int32_t piece) {
    int32_t before = 0;
    for (int32_t k = 0; k < piece; k++)
        before += !is_void(geo, cell, k);
    return before;
}

static bool keep_pieces(const geometry *geo, const band_cell *old, band_cell *cell, arena *pool) {
    cell->piece_count = piece_after(geo, old, old->piece_count);
    if (cell->piece_count == old->piece_count)
        return true;
    cell_patch *patches = ARENA_NEW(pool, cell_patch, old->patch_count);
    cell->pieces = ARENA_NEW(pool, cell_piece, cell->piece_count);
    if (!patches || !cell->pieces)
        return false;
    cell->patches = patches;
    cell->patch_count = 0;
    cell->apart = true;
    for (const cell_patch *p = old->patches; p < old->patches + old->patch_count; p++) {
        if (is_void(geo, old, p->piece))
            continue;
        const int32_t piece = piece_after(geo, old, p->piece);
        cell->pieces[piece] = old->pieces[p->piece];
        patches[cell->patch_count++] = (cell_patch){p->lower, p->upper, piece};
    }
    return true;
}

/* Since U_k(-z) = (-1)^k U_k(z). */
static bool reverse(arc *path, arena *pool) {
    double(*bend)[2] = arena_new(pool, path->terms, sizeof *bend);
    if (!bend)
        return false;
    for (int32_t k = 0; k < path->terms; k++)
        for (int32_t axis = 0; axis < 2; axis++)
            bend[k][axis] = k % 2 ? -path->bend[k][axis] : path->bend[k][axis];
    *path = (arc){
        {path->b[0], path->b[1]}, {path->a[0], path->a[1]}, (const double(*)[2])bend, path->terms};
    return true;
}

/* A floating hole's potential rises from copy to copy. The face is on the copy whose level set is
 * least there. */
static ife_status find_periods(const geometry *geo, const band_cell *cell, cell_face *face,
                               ife_error *error) {
    const boundary *b = &geo->model->boundaries[face->boundary];
    if (b->kind != BOUNDARY_HOLE || b->condition.kind != CONDITION_FLOATING ||
        !(geo->grid.periodic[0] || geo->grid.periodic[1]))
        return IFE_OK;
    double at[2], least = INFINITY;
    arc_evaluate(&face->path, 0.5, at, NULL);
    double u = cell_to_grid(cell, 0, at[0]), v = cell_to_grid(cell, 1, at[1]);
    /* On a periodic side, the hole lies beyond it. */
    const int32_t beyond[2] = {geo->grid.periodic[0] ? face_periods(geo, cell, face, 0) : 0,
                               geo->grid.periodic[1] ? face_periods(geo, cell, face, 1) : 0};
    u -= beyond[0] * (double)geo->grid.n[0];
    v -= beyond[1] * (double)geo->grid.n[1];
    for (const shape *sh = geo->shapes; sh < geo->shapes + geo->shape_count; sh++) {
        double phi = INFINITY;
        if (sh->boundary == face->boundary)
            TRY(shape_level(sh, 1, &u, &v, &phi, error));
        if (phi >= least)
            continue;
        least = phi;
        for (int32_t axis = 0; axis < 2; axis++)
            face->periods[axis] = (int8_t)(sh->periods[axis] + beyond[axis]);
    }
    return IFE_OK;
}

/* Adds a face as it is seen from one of its pieces, unless that piece is void. */
static ife_status add_view(const carving *job, const band_cell *old, cell_face face,
                           face_list *faces, ife_error *error) {
    const geometry *geo = job->geo;
    if (is_void(geo, old, face.piece))
        return IFE_OK;
    face.piece = piece_after(geo, old, face.piece);
    const band_cell *other = face.other_cell < 0 ? NULL : &geo->cells[face.other_cell];
    if (other && face.boundary == NO_BOUNDARY && is_void(geo, other, face.other_piece))
        face.boundary = other->pieces[face.other_piece].material - geo->model->material_count;
    if (face.boundary != NO_BOUNDARY) {
        face.twinned = other && !is_void(geo, other, face.other_piece);
        face.other_cell = face.other_piece = -1;
        face.primary = true;
        TRY(find_periods(geo, old, &face, error));
    } else if (other) {
        /* A gap that small is round-off, and must not join what a surface parts. */
        const double scale = fmin(1, other->size / old->size);
        if (arc_extent(&face.path) <= scale * cell_precision(&geo->grid, old).tolerance)
            return IFE_OK;
        face.other_piece = piece_after(geo, other, face.other_piece);
        face.other_cell = job->renumbered[face.other_cell];
    }
    return face_list_add(faces, &face) ? IFE_OK : FAIL_MEMORY(error);
}

static ife_status carve_cell(void *user, void *scratch, int64_t index, ife_error *error) {
    const carving *job = user;
    const geometry *geo = job->geo;
    face_list *faces = scratch;
    if (job->renumbered[index] < 0)
        return IFE_OK;
    const band_cell *old = &geo->cells[index];
    band_cell *cell = &job->kept[job->renumbered[index]];
    *cell = *old;
    for (int32_t k = 0; k < old->face_count; k++) {
        cell_face face = old->faces[k];
        TRY(add_view(job, old, face, faces, error));
        /* An inner face is held once, so its other side has to be added. */
        if (k >= old->inner_face_count ||
            (face.boundary == NO_BOUNDARY && !is_void(geo, old, face.piece)))
            continue;
        face.piece = old->faces[k].other_piece;
        face.other_piece = old->faces[k].piece;
        if (!reverse(&face.path, &faces->pool))
            return FAIL_MEMORY(error);
        TRY(add_view(job, old, face, faces, error));
    }
    return keep_pieces(geo, old, cell, &faces->pool) && face_list_hand_over(faces, cell)
               ? IFE_OK
               : FAIL_MEMORY(error);
}

static void finish_carving(void *user, void *scratch) {
    face_list_finish(((carving *)user)->geo, scratch);
}

/* Returns how many cells remain. A cell of the grid that has none left takes a void's label. */
static int32_t renumber_cells(geometry *geo, int32_t *renumbered) {
    int32_t count = 0, before_tree = 0;
    for (int64_t index = 0; index < geo->cell_count; index++) {
        const band_cell *cell = &geo->cells[index];
        if (cell->place.corner[0] == 0 && cell->place.corner[1] == 0)
            before_tree = count;
        renumbered[index] = -1;
        if (piece_after(geo, cell, cell->piece_count) > 0)
            renumbered[index] = count++;
        const bool ends_tree = cell_to_root(cell, 0, 1) == 1 && cell_to_root(cell, 1, 1) == 1;
        if (ends_tree && count == before_tree)
            geo->labels[cell->place.j * geo->grid.n[0] + cell->place.i] =
                (uint16_t)cell->pieces[0].material;
    }
    return count;
}

/* Whether two voids meet corner to corner at node (i, j). */
static bool is_pinched(const geometry *geo, int64_t i, int64_t j) {
    bool missing[4];
    for (int32_t k = 0; k < 4; k++)
        missing[k] = geometry_material(geo, i - k % 2, j - k / 2) == MATERIAL_VOID;
    return missing[0] == missing[3] && missing[1] == missing[2] && missing[0] != missing[1];
}

/* Cells that meet at a node of a surface may lie on its two sides, and must not share the node. */
static void set_apart_at(geometry *geo, const band_cell *cell, const double end[2], bool surface) {
    const double at[2] = {cell_to_root(cell, 0, end[0]), cell_to_root(cell, 1, end[1])};
    if (fabs(at[0] - rint(at[0])) + fabs(at[1] - rint(at[1])) > 4 * geo->grid.tolerance)
        return;
    const int64_t i = cell->place.i + (int64_t)rint(at[0]),
                  j = cell->place.j + (int64_t)rint(at[1]);
    if (!surface && !is_pinched(geo, i, j))
        return;
    for (int32_t k = 0; k < 4; k++) {
        const int64_t index = geometry_find(geo, i - k % 2, j - k / 2);
        if (index >= 0 && geo->cells[index].place.level == 0)
            geo->cells[index].apart = true;
    }
}

static void set_apart(geometry *geo) {
    for (band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
            if (f->boundary < SIDE_REMOVED)
                continue;
            const bool surface = f->boundary >= SIDE_COUNT;
            cell->apart |= surface;
            set_apart_at(geo, cell, f->path.a, surface);
            set_apart_at(geo, cell, f->path.b, surface);
        }
}

static void replace_cells(geometry *geo, band_cell *kept, int32_t count) {
    free(geo->cells);
    geo->cells = kept;
    geo->cell_count = count;
    for (int64_t j = 0, index = 0; j < geo->grid.n[1]; j++) {
        while (index < count && kept[index].place.j == j)
            index++;
        geo->row_start[j + 1] = index;
    }
}

ife_status carve_surfaces(geometry *geo, ife_error *error) {
    carving job = {geo, .renumbered = NEW(int32_t, geo->cell_count)};
    if (!job.renumbered)
        return FAIL_MEMORY(error);
    const int32_t count = renumber_cells(geo, job.renumbered);
    job.kept = NEW(band_cell, count);
    const parallel_loop loop = {geo->cell_count, &job, carve_cell, sizeof(face_list),
                                finish_carving};
    const ife_status status = job.kept ? parallel_run(loop, error) : FAIL_MEMORY(error);
    free(job.renumbered);
    if (status != IFE_OK) {
        free(job.kept);
        return status;
    }
    replace_cells(geo, job.kept, count);
    if (count == 0)
        return FAIL(error, IFE_BAD_INPUT, "%s: the holes cover the whole domain",
                    geo->model->origin);
    set_apart(geo);
    return IFE_OK;
}
