#include "space/space.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/contact.h"
#include "space/core_bodies.h"
#include "space/energy.h"
#include "space/immerse.h"
#include "space/owned.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Shared immersed functions grow as the cell's aspect times the contrast, and on longer cells than
 * this the paper's penalty turns their round-off into the largest error. Aspect 4 stays within. */
static const double longest_aspect = 4.3;

static void add_body(cell_space *cs, const body *b, const basis *functions) {
    cs->pieces[b->pieces[0]] = (piece_space){cs->body_count, *functions};
    cs->bodies[cs->body_count] = *b;
    cs->body_count++;
}

static void add_standard_body(const reference_cell *ref, cell_space *cs, int32_t part,
                              int32_t piece) {
    const body b = {ref->part_count, part, 1, .pieces = {piece}, .whole = ref->parts == 1};
    add_body(cs, &b, &ref->shapes[part]);
}

typedef struct {
    body body;
    piece_space piece;
} whole_body;

/* Uncut leaves of one beta all have the functions of one cell, which stands in for them. */
static ife_status add_whole_body(const space *sp, space_work *work, int32_t label,
                                 const memo_key *key, cell_space *cs, ife_error *error) {
    void **known = memo_find(&work->known, key);
    whole_body *found = *known;
    if (!found) {
        found = ARENA_NEW(&work->pool, whole_body, 1);
        if (!found)
            return FAIL_MEMORY(error);
        cell_piece pieces[2];
        band_cell cell = cell_at(&sp->geo->grid, (cell_place){0});
        cell_make_whole(&cell, false, label, pieces);
        cell_space alone = {.bodies = &found->body, .pieces = &found->piece};
        TRY(owned_add_piece(sp, work, &cell, 0, &alone, error));
        found->body.whole = true;
        *known = found;
    }
    add_body(cs, &found->body, &found->piece.functions);
    return IFE_OK;
}

static bool is_one_rectangle(const band_cell *cell) {
    return !cell->cut && cell->piece_count == 1 && cell->inner_face_count == 0;
}

/* Whether the cell may use the unknowns of the grid's lattice, as its neighbours do. */
static bool can_share(const space *sp, const band_cell *cell) {
    if (cell->apart || cell->place.level > 0)
        return false;
    for (int32_t k = 0; sp->geo->imperfect && k < sp->ref->count; k++)
        if (contact_passes(sp->geo, cell, sp->ref->unknowns[k].at))
            return false;
    return true;
}

static bool is_long(const band_cell *cell) {
    return fmax(cell->h[0], cell->h[1]) > longest_aspect * fmin(cell->h[0], cell->h[1]);
}

static ife_status build_part(const space *sp, space_work *work, int64_t index, int32_t part,
                             bool shares, ife_error *error) {
    const band_cell *cell = &sp->geo->cells[index];
    cell_space *cs = &sp->cells[index];
    const ife_element *element = sp->model->element;
    const cut_topology cut = topology_of(&sp->geo->grid, cell, part);
    cs->kind = cut.kind > cs->kind ? cut.kind : cs->kind;
    if (cut.kind == CUT_NONE && shares) {
        add_standard_body(sp->ref, cs, part, cut.pieces[0]);
        return IFE_OK;
    }
    memo_key key = {.kind = MEMO_WHOLE_BODY};
    if (sp->ref->parts == 1 && is_one_rectangle(cell) &&
        beta_uniform(sp->model, cell->pieces[0].material, key.beta[0]))
        return add_whole_body(sp, work, cell->pieces[0].material, &key, cs, error);
    const int32_t first = cs->body_count;
    if (cut.kind == CUT_SIMPLE && element->immerse &&
        (element->coupling == IFE_OWNED || (shares && !is_long(cell))))
        TRY(immerse_part(sp, work, cell, part, &cut, cs, error));
    const bool immersed = cs->body_count > first;
    for (int32_t piece = 0; !immersed && piece < cell->piece_count; piece++)
        if (cell->pieces[piece].part == part)
            TRY(owned_add_piece(sp, work, cell, piece, cs, error));
    return IFE_OK;
}

static bool is_in_core(const space *sp, const band_cell *cell) {
    for (int32_t k = 0; sp->cores && k < cell->piece_count; k++)
        if (sp->cores[cell->first_piece + k].sector)
            return true;
    return false;
}

/* A wedge without modes may share the cell. */
static ife_status build_core_cell(const space *sp, space_work *work, const band_cell *cell,
                                  cell_space *cs, ife_error *error) {
    for (int32_t piece = 0; piece < cell->piece_count; piece++) {
        const core_piece *source = &sp->cores[cell->first_piece + piece];
        if (!source->sector)
            TRY(owned_add_piece(sp, work, cell, piece, cs, error));
        else if (!core_add_body(source, cell, piece, cs, &work->pool))
            return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

static ife_status build_cell(void *user, void *scratch, int64_t index, ife_error *error) {
    const space *sp = user;
    const grid *g = &sp->geo->grid;
    space_work *work = scratch;
    const band_cell *cell = &sp->geo->cells[index];
    cell_space *cs = &sp->cells[index];
    const bool shares = can_share(sp, cell);
    const bool wraps = (g->periodic[0] && cell->place.i == g->n[0] - 1) ||
                       (g->periodic[1] && cell->place.j == g->n[1] - 1);
    if (shares && !cell->cut && !wraps && !is_in_core(sp, cell)) {
        assert(cell->piece_count == sp->ref->parts && cell->pieces[0].part == 0);
        *cs = sp->plain;
        return IFE_OK;
    }
    cs->bodies = ARENA_NEW(&work->pool, body, cell->piece_count);
    cs->pieces = ARENA_NEW(&work->pool, piece_space, cell->piece_count);
    if (!cs->bodies || !cs->pieces)
        return FAIL_MEMORY(error);
    if (is_in_core(sp, cell))
        return build_core_cell(sp, work, cell, cs, error);
    for (int32_t part = 0; part < sp->ref->parts; part++)
        TRY(build_part(sp, work, index, part, shares, error));
    return IFE_OK;
}

static void finish_cells(void *user, void *scratch) {
    space *sp = user;
    space_work *work = scratch;
    arena_adopt(&sp->pool, &work->pool);
    space_work_free(work);
}

/* The lattice comes first, then the bodies that own their unknowns, then the floating potentials.
 * The cores follow. */
static void number_unknowns(space *sp) {
    const geometry *geo = sp->geo;
    sp->lattice = (geo->grid.n[0] + 1) * (geo->grid.n[1] + 1) * sp->ref->slots;
    sp->size = sp->lattice;
    for (const cell_space *cs = sp->cells; cs < sp->cells + geo->cell_count; cs++)
        for (body *b = cs->bodies; !cs->plain && b < cs->bodies + cs->body_count; b++) {
            b->first = sp->size;
            sp->size += b->owned && !b->core ? b->count : 0;
        }
    for (int32_t k = 0; k < sp->model->boundary_count; k++)
        sp->potentials[k] = -1;
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (int32_t k = 0; cell->apart && k < cell->face_count; k++) {
            const int32_t which = cell->faces[k].boundary;
            if (which != NO_BOUNDARY && sp->potentials[which] < 0 &&
                condition_on(sp->model, which) == CONDITION_FLOATING)
                sp->potentials[which] = sp->size++;
        }
}

ife_status space_build(space *sp, ife_error *error) {
    const geometry *geo = sp->geo;
    sp->cells = NEW(cell_space, geo->cell_count);
    sp->potentials = NEW(int64_t, sp->model->boundary_count);
    sp->plain = (cell_space){.plain = true,
                             .bodies = ARENA_NEW(&sp->pool, body, sp->ref->parts),
                             .pieces = ARENA_NEW(&sp->pool, piece_space, sp->ref->parts)};
    if (!sp->cells || !sp->potentials || !sp->plain.bodies || !sp->plain.pieces)
        return FAIL_MEMORY(error);
    for (int32_t part = 0; part < sp->ref->parts; part++)
        add_standard_body(sp->ref, &sp->plain, part, part);
    memory_place(sp->cells, geo->cell_count, sizeof *sp->cells);
    TRY(parallel_run(
        (parallel_loop){geo->cell_count, sp, build_cell, sizeof(space_work), finish_cells}, error));
    number_unknowns(sp);
    return cores_number(sp, error);
}

void space_free(space *sp) {
    free(sp->cells);
    free(sp->potentials);
    arena_free(&sp->pool);
}

void body_unknowns(const space *sp, const band_cell *cell, const body *b, local_unknown *unknowns) {
    const grid *g = &sp->geo->grid;
    for (int32_t k = 0; k < b->count; k++) {
        if (b->owned) {
            unknowns[k] = (local_unknown){b->first + k, .one = k == 0};
            if (b->core && k == 0)
                memcpy(unknowns[k].wrap, b->core->periods, sizeof unknowns[k].wrap);
            continue;
        }
        const cell_unknown *u = &sp->ref->unknowns[sp->ref->part_unknown[b->part][k]];
        const int64_t i = cell->place.i + u->di, j = cell->place.j + u->dj;
        const bool wraps_x = g->periodic[0] && i == g->n[0],
                   wraps_y = g->periodic[1] && j == g->n[1];
        const int64_t site = (wraps_y ? 0 : j) * (g->n[0] + 1) + (wraps_x ? 0 : i);
        unknowns[k] = (local_unknown){
            site * sp->ref->slots + u->slot, {(int8_t)wraps_x, (int8_t)wraps_y}, true};
    }
}

void space_view(const space *sp, int64_t index, int64_t i, int64_t j, cell_view *view) {
    const geometry *geo = sp->geo;
    view->cell = index < 0 ? &view->whole : &geo->cells[index];
    view->space = index < 0 ? &sp->plain : &sp->cells[index];
    if (index >= 0)
        return;
    view->whole = cell_at(&geo->grid, (cell_place){.i = (int32_t)i, .j = (int32_t)j});
    cell_make_whole(&view->whole, geo->triangles, geometry_material(geo, i, j), view->pieces);
    view->pieces[0].component = view->pieces[1].component = geometry_component(geo, i, j);
}
