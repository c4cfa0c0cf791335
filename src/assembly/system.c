#include "assembly/system.h"

#include "assembly/anchors.h"
#include "assembly/constraints.h"
#include "assembly/face_terms.h"
#include "assembly/rows.h"
#include "assembly/trace_constant.h"
#include "assembly/treatment.h"
#include "assembly/volume.h"
#include "base/parallel.h"
#include "base/status.h"
#include "space/orthogonal.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* No stencil may reach the fixed unknowns along a removed rectangle. */
static bool beside_a_void(const geometry *geo, const band_cell *cell) {
    for (int32_t k = 0; k < 9; k++) {
        const int64_t i = grid_wrap(&geo->grid, 0, cell->place.i + k % 3 - 1);
        const int64_t j = grid_wrap(&geo->grid, 1, cell->place.j + k / 3 - 1);
        if (i >= 0 && j >= 0 && geometry_material(geo, i, j) == MATERIAL_VOID)
            return true;
    }
    return false;
}

static ife_status add_volumes(void *user, void *scratch, int64_t index, ife_error *error) {
    linear_system *sys = user;
    term_work *work = scratch;
    const space *sp = sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    const cell_space *cs = &sp->cells[index];
    cell_terms *terms = &sys->cells[index];
    bool nitsche = false;
    terms->coupled = !cs->plain || (sp->model->removed_count > 0 && beside_a_void(sp->geo, cell));
    for (int32_t k = 0; k < cell->face_count; k++) {
        const face_treatment treatment = face_treatment_of(sp, index, &cell->faces[k]);
        terms->coupled |= treatment >= FACE_NATURAL;
        nitsche |= treatment == FACE_NITSCHE;
    }
    double *constants = nitsche ? ARENA_NEW(&work->pool, double, cell->piece_count) : NULL;
    if (nitsche && !constants)
        return FAIL_MEMORY(error);
    terms->trace_constants = constants;
    for (int32_t k = 0; k < cs->body_count; k++) {
        block *b = NULL;
        if (!cs->plain) {
            TRY(volume_block(sp, work, index, k, &terms->beta, &b, error));
            b->next = terms->blocks;
            terms->blocks = b;
        }
        for (int32_t p = 0; nitsche && p < cs->bodies[k].piece_count; p++) {
            const int32_t piece = cs->bodies[k].pieces[p];
            TRY(trace_constant(sp, work, index, piece, b, &constants[piece], error));
        }
    }
    return IFE_OK;
}

/* Tells the solver where the owned unknowns are. */
static void place_owned(linear_system *sys, int64_t index) {
    const space *sp = sys->space;
    const cell_place *at = &sp->geo->cells[index].place;
    const cell_space *cs = &sp->cells[index];
    for (const body *b = cs->bodies; b < cs->bodies + cs->body_count; b++)
        for (int32_t k = 0; b->record && k < b->count; k++) {
            owned_unknown *unknown = &sys->owned[b->first + k - sp->lattice];
            *unknown = (owned_unknown){.anchor = b->first, .i = at->i, .j = at->j};
            body_hats(&sp->geo->cells[index], b, k, unknown->hat);
            sys->holders[b->first + k - sp->lattice] = NO_BOUNDARY;
        }
}

static ife_status add_faces(void *user, void *scratch, int64_t index, ife_error *error) {
    linear_system *sys = user;
    if (!sys->cells[index].coupled)
        return IFE_OK;
    place_owned(sys, index);
    return face_blocks(sys, scratch, index, error);
}

static void keep_blocks(void *user, void *scratch) {
    linear_system *sys = user;
    term_work *work = scratch;
    arena_adopt(&sys->pool, &work->pool);
    arena_adopt(&sys->passing, &work->passing);
    rule_free(&work->rule);
}

/* A floating potential is placed like the constant of a body that touches it. */
static void note_boundary_block(linear_system *sys, const block *b, const block *list) {
    const int64_t lattice = sys->space->lattice, constant = b->unknowns[0].index - lattice;
    if (!block_holds_level(b)) {
        const int64_t potential = b->unknowns[b->near_count].index;
        sys->owned[potential - lattice] = sys->owned[constant];
        sys->owned[potential - lattice].anchor = potential;
        sys->holders[potential - lattice] = NO_BOUNDARY;
        return;
    }
    bool firmest = b->matrix[0] > 0;
    for (const block *other = list; other; other = other->next)
        if (other->boundary != NO_BOUNDARY && other->body == b->body &&
            other->matrix[0] > b->matrix[0])
            firmest = false;
    if (firmest)
        sys->holders[constant] = b->boundary;
}

static void note_boundary_blocks(linear_system *sys) {
    const geometry *geo = sys->space->geo;
    for (int64_t index = 0; index < geo->cell_count; index++) {
        const block *list = geo->cells[index].on_boundary ? sys->cells[index].blocks : NULL;
        for (const block *b = list; b; b = b->next)
            if (b->boundary != NO_BOUNDARY && b->unknowns[0].index >= sys->space->lattice)
                note_boundary_block(sys, b, list);
    }
}

/* Whether a load or a flux will need a face's block: see cell_terms. */
static bool is_needed(const linear_system *sys, const block *b) {
    if (b->loaded || b->boundary != NO_BOUNDARY)
        return true;
    for (const local_unknown *u = b->unknowns; u < b->unknowns + b->count; u++) {
        const int64_t owned = u->index - sys->space->lattice;
        if (u->wrap[0] || u->wrap[1] ||
            (owned < 0 ? sys->state[u->index] == UNKNOWN_FIXED
                       : sys->holders[owned] != NO_BOUNDARY))
            return true;
    }
    return false;
}

/* Moves a cell's face blocks out of the passing arena, or drops them. */
static ife_status sift_blocks(void *user, void *pool, int64_t index, ife_error *error) {
    linear_system *sys = user;
    block **end = &sys->cells[index].blocks;
    for (block *b = *end; b; b = b->next) {
        if (b->face && !is_needed(sys, b))
            continue;
        *end = b->face ? block_copy(b, pool) : b;
        if (!*end)
            return FAIL_MEMORY(error);
        end = &(*end)->next;
    }
    *end = NULL;
    return IFE_OK;
}

static void keep_sifted(void *user, void *pool) {
    arena_adopt(&((linear_system *)user)->pool, pool);
}

/* With this many cut cells, the dropped blocks come to about 60 MB. */
enum { TRIMMED_FROM = 15000 };

/* glibc keeps freed blocks inside its heap, where the solver's far larger arrays cannot use them.
 */
static void free_passing(linear_system *sys) {
    arena_free(&sys->passing);
#ifdef __GLIBC__
    if (sys->space->geo->cut_count >= TRIMMED_FROM)
        malloc_trim(0);
#endif
}

static void number_blocks(linear_system *sys) {
    for (int64_t index = 0; index < sys->space->geo->cell_count; index++)
        for (block *b = sys->cells[index].blocks; b; b = b->next) {
            b->first_load = sys->block_rows;
            sys->block_rows += b->count;
        }
}

static void describe_operator(linear_system *sys) {
    const space *sp = sys->space;
    const grid *g = &sp->geo->grid;
    sys->matrix = (grid_operator){
        .nx = g->n[0],
        .ny = g->n[1],
        .hx = g->h[0],
        .hy = g->h[1],
        .periodic = {g->periodic[0], g->periodic[1]},
        .symmetric = scheme_sign(sp->model) < 0,
        .degree = sp->ref->degree,
        .slots = sp->ref->slots,
        .nodal = bulk_is_nodal(sp->ref),
        .slot_hat = sp->ref->slot_hat,
        .slot_at = sp->ref->slot_at,
        .lattice = sp->lattice,
        .size = sp->size,
        .state = sys->state,
        .owned = sys->owned,
    };
}

ife_status system_assemble(const space *sp, linear_system *sys, ife_error *error) {
    const geometry *geo = sp->geo;
    *sys = (linear_system){.space = sp,
                           .cells = NEW(cell_terms, geo->cell_count),
                           .anchored = NEW(bool, geo->piece_count),
                           .floating = NEW(bool, geo->component_count),
                           .state = NEW(uint8_t, sp->size),
                           .owned = NEW(owned_unknown, sp->size - sp->lattice),
                           .holders = NEW(int32_t, sp->size - sp->lattice)};
    if (!sys->cells || !sys->anchored || !sys->floating || !sys->state || !sys->owned ||
        !sys->holders)
        return FAIL_MEMORY(error);
    memory_place(sys->cells, geo->cell_count, sizeof *sys->cells);
    describe_operator(sys);
    parallel_loop loop = {geo->cell_count, sys, add_volumes, sizeof(term_work), keep_blocks};
    TRY(parallel_run(loop, error));
    loop.body = add_faces;
    TRY(parallel_run(loop, error));
    note_boundary_blocks(sys);
    TRY(constraints_apply(sys, error));
    TRY(anchors_pin(sys, error));
    bulk_layout *layout = NULL;
    ife_status status = bulk_assemble(sys, &layout, error);
    if (status == IFE_OK)
        status = rows_assemble(sys, layout, error);
    free(layout);
    TRY(status);
    TRY(parallel_run((parallel_loop){geo->cell_count, sys, sift_blocks, sizeof(arena), keep_sifted},
                     error));
    free_passing(sys);
    number_blocks(sys);
    return IFE_OK;
}

void system_free(linear_system *sys) {
    operator_free(&sys->matrix);
    free(sys->cells);
    free(sys->anchored);
    free(sys->floating);
    free(sys->fixed);
    free(sys->state);
    free(sys->owned);
    free(sys->holders);
    arena_free(&sys->pool);
    arena_free(&sys->passing);
    *sys = (linear_system){0};
}
