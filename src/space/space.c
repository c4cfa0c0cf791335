#include "space/space.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/partition.h"
#include "space/immerse.h"
#include "space/interface.h"
#include "space/owned.h"

#include <math.h>

static void add_standard_body(const reference_cell *ref, cell_space *cs, int32_t part,
                              int32_t piece) {
    cs->pieces[piece] = (piece_space){cs->body_count, ref->shapes[part]};
    cs->bodies[cs->body_count++] = (body){ref->part_count, part, 1, .pieces = {piece}};
}

/* Whether a point of the cell lies on an interface across which u may jump. The answer depends on
 * the point alone, so all the cells that would share an unknown there agree. */
static bool on_a_jump(const space *sp, const band_cell *cell, const double at[2]) {
    const double reach = fmax(1e-7, 8 * sp->geo->grid.tolerance);
    int32_t found[4];
    for (int32_t k = 0; k < 4; k++) {
        const double ds = k % 2 ? 0.83 * reach : -0.83 * reach, dt = k / 2 ? reach : -reach;
        found[k] = geometry_material_at(sp->geo, cell->i, cell->j, at[0] + ds, at[1] + dt);
        for (int32_t other = 0; other < k; other++)
            if (found[k] != found[other] && found[k] != MATERIAL_REMOVED &&
                found[other] != MATERIAL_REMOVED &&
                (material_has_jumps(&sp->model->materials[found[k]]) ||
                 material_has_jumps(&sp->model->materials[found[other]])))
                return true;
    }
    return false;
}

static bool can_share(const space *sp, const band_cell *cell) {
    for (int32_t k = 0; sp->geo->imperfect && k < sp->ref->count; k++)
        if (on_a_jump(sp, cell, sp->ref->unknowns[k].at))
            return false;
    return true;
}

/* Shared immersed functions grow as the cell's aspect times the contrast, and on long cells the
 * paper's penalty then turns their round-off into the largest error. */
static bool is_long(const grid *g) {
    return fmax(g->h[0], g->h[1]) > 4.3 * fmin(g->h[0], g->h[1]);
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
    const int32_t first = cs->body_count;
    if (cut.kind == CUT_SIMPLE && element->immerse &&
        (element->coupling == IFE_OWNED || (shares && !is_long(&sp->geo->grid))))
        TRY(immerse_part(sp, work, cell, part, &cut, cs, error));
    const bool immersed = cs->body_count > first;
    for (int32_t piece = 0; !immersed && piece < cell->piece_count; piece++)
        if (cell->pieces[piece].part == part)
            TRY(owned_add_piece(sp, work, cell, piece, cs, error));
    return IFE_OK;
}

static ife_status build_cell(void *user, void *scratch, int64_t index, ife_error *error) {
    const space *sp = user;
    const grid *g = &sp->geo->grid;
    space_work *work = scratch;
    const band_cell *cell = &sp->geo->cells[index];
    cell_space *cs = &sp->cells[index];
    cs->bodies = ARENA_NEW(&work->pool, body, cell->piece_count);
    cs->pieces = ARENA_NEW(&work->pool, piece_space, cell->piece_count);
    if (!cs->bodies || !cs->pieces)
        return FAIL_MEMORY(error);
    const bool shares = can_share(sp, cell);
    cs->plain = shares && !cell->cut && !(g->periodic[0] && cell->i == g->n[0] - 1) &&
                !(g->periodic[1] && cell->j == g->n[1] - 1);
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

ife_status space_build(space *sp, ife_error *error) {
    const geometry *geo = sp->geo;
    sp->cells = NEW(cell_space, geo->cell_count);
    if (!sp->cells)
        return FAIL_MEMORY(error);
    memory_place(sp->cells, geo->cell_count, sizeof *sp->cells);
    TRY(parallel_run(
        (parallel_loop){geo->cell_count, sp, build_cell, sizeof(space_work), finish_cells}, error));
    sp->size = sp->lattice = (geo->grid.n[0] + 1) * (geo->grid.n[1] + 1) * sp->ref->slots;
    for (const cell_space *cs = sp->cells; cs < sp->cells + geo->cell_count; cs++)
        for (body *b = cs->bodies; !cs->plain && b < cs->bodies + cs->body_count; b++) {
            b->first = sp->size;
            sp->size += b->owned ? b->count : 0;
        }
    return IFE_OK;
}

void space_free(space *sp) {
    free(sp->cells);
    arena_free(&sp->pool);
}

void body_unknowns(const space *sp, const band_cell *cell, const body *b, local_unknown *unknowns) {
    const grid *g = &sp->geo->grid;
    for (int32_t k = 0; k < b->count; k++) {
        if (b->owned) {
            unknowns[k] = (local_unknown){b->first + k, .one = k == 0};
            continue;
        }
        const cell_unknown *u = &sp->ref->unknowns[sp->ref->part_unknown[b->part][k]];
        const int64_t i = cell->i + u->di, j = cell->j + u->dj;
        const bool wraps_x = g->periodic[0] && i == g->n[0],
                   wraps_y = g->periodic[1] && j == g->n[1];
        const int64_t site = (wraps_y ? 0 : j) * (g->n[0] + 1) + (wraps_x ? 0 : i);
        unknowns[k] = (local_unknown){
            site * sp->ref->slots + u->slot, {(int8_t)wraps_x, (int8_t)wraps_y}, true};
    }
}

void body_weights(const space *sp, const band_cell *cell, const body *b, const space_function *u,
                  double weights[MOST_ROWS]) {
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(sp, cell, b, unknowns);
    for (int32_t k = 0; k < b->count; k++)
        weights[k] = local_value(u, &unknowns[k]);
    weights[b->count] = 1;
}

void space_view(const space *sp, int64_t i, int64_t j, cell_view *view) {
    const int64_t index = geometry_find(sp->geo, i, j);
    view->cell = index < 0 ? &view->whole : &sp->geo->cells[index];
    view->space = index < 0 ? &view->whole_space : &sp->cells[index];
    if (index >= 0)
        return;
    view->whole =
        cell_whole(i, j, sp->geo->triangles, geometry_material(sp->geo, i, j), view->pieces);
    view->whole_space =
        (cell_space){.plain = true, .bodies = view->bodies, .pieces = view->piece_spaces};
    for (int32_t part = 0; part < sp->ref->parts; part++)
        add_standard_body(sp->ref, &view->whole_space, part, part);
}

plain_run plain_run_start(const space *sp, int64_t j) {
    return (plain_run){.j = j, .next_band = sp->geo->row_start[j]};
}

/* The cells between two of the band's are all of one material, so only the first is looked at. */
bool plain_run_next(const space *sp, plain_run *run) {
    const geometry *geo = sp->geo;
    const int64_t nx = geo->grid.n[0], end = geo->row_start[run->j + 1];
    run->first = run->last;
    while (run->last < nx) {
        const int64_t band = run->next_band < end ? geo->cells[run->next_band].i : nx;
        const bool listed = band == run->last;
        const int32_t label = geo->material[run->j * nx + run->last];
        const bool plain = listed ? sp->cells[run->next_band].plain : label != MATERIAL_REMOVED;
        if (run->last > run->first && (!plain || label != run->material))
            return true;
        run->material = label;
        run->last = listed ? band + 1 : band;
        run->next_band += listed;
        run->first = plain ? run->first : run->last;
    }
    return run->last > run->first;
}
