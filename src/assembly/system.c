#include "assembly/system.h"

#include "assembly/constraints.h"
#include "assembly/rows.h"
#include "assembly/terms.h"
#include "base/parallel.h"
#include "base/status.h"

#include <math.h>
#include <string.h>

void totals_add(data_totals *sum, const data_totals *part) {
    sum->source += part->source;
    sum->inflow += part->inflow;
    sum->magnitude += part->magnitude;
    sum->volume += part->volume;
}

static bool beside_a_hole(const geometry *geo, const band_cell *cell) {
    for (int32_t k = 0; k < 9; k++) {
        const int64_t i = grid_wrap(&geo->grid, 0, cell->i + k % 3 - 1);
        const int64_t j = grid_wrap(&geo->grid, 1, cell->j + k / 3 - 1);
        if (i >= 0 && j >= 0 && geometry_material(geo, i, j) == MATERIAL_REMOVED)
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
    terms->coupled = !cs->plain || (sp->model->removed_count > 0 && beside_a_hole(sp->geo, cell));
    for (int32_t k = 0; k < cell->face_count; k++) {
        const face_treatment treatment = face_treatment_of(sp, index, &cell->faces[k]);
        terms->coupled |= treatment >= FACE_NATURAL;
        nitsche |= treatment == FACE_NITSCHE;
    }
    terms->limits = nitsche ? ARENA_NEW(&work->pool, double, cell->piece_count) : NULL;
    if (nitsche && !terms->limits)
        return FAIL_MEMORY(error);
    if (cs->plain)
        return nitsche ? plain_limits(sys, work, index, terms->limits, error) : IFE_OK;
    for (int32_t k = 0; k < cs->body_count; k++) {
        block *b = NULL;
        TRY(volume_block(sys, work, index, k, terms, &b, error));
        b->next = terms->blocks;
        terms->blocks = b;
        for (int32_t p = 0; nitsche && p < cs->bodies[k].piece_count; p++) {
            const int32_t piece = cs->bodies[k].pieces[p];
            TRY(trace_limit(sp, work, index, piece, b, &terms->limits[piece], error));
        }
    }
    return IFE_OK;
}

static ife_status add_faces(void *user, void *scratch, int64_t index, ife_error *error) {
    linear_system *sys = user;
    return sys->cells[index].coupled ? face_blocks(sys, scratch, index, error) : IFE_OK;
}

static void keep_blocks(void *user, void *scratch) {
    linear_system *sys = user;
    term_work *work = scratch;
    arena_adopt(&sys->pool, &work->pool);
    rule_free(&work->rule);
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
        .owned = sys->owned,
    };
}

static ife_status assemble(linear_system *sys, ife_error *error) {
    const space *sp = sys->space;
    const int64_t cells = sp->geo->cell_count;
    sys->cells = NEW(cell_terms, cells);
    sys->owned = NEW(owned_unknown, sp->size - sp->lattice);
    sys->load = NEW(double, sp->size);
    if (!sys->cells || !sys->owned || !sys->load)
        return FAIL_MEMORY(error);
    memory_place(sys->cells, cells, sizeof *sys->cells);
    memory_place(sys->load, sp->size, sizeof *sys->load);
    describe_operator(sys);
    TRY(parallel_run((parallel_loop){cells, sys, add_volumes, sizeof(term_work), keep_blocks},
                     error));
    TRY(parallel_run((parallel_loop){cells, sys, add_faces, sizeof(term_work), keep_blocks},
                     error));
    for (int64_t k = 0; k < cells; k++)
        totals_add(&sys->totals, &sys->cells[k].totals);
    TRY(constraints_apply(sys, error));
    sys->matrix.state = sys->state;
    bulk_layout *layout = NULL;
    ife_status status = bulk_assemble(sys, &layout, error);
    if (status == IFE_OK)
        status = rows_assemble(sys, layout, error);
    free(layout);
    return status;
}

/* With no anchor, the data must balance. Quadrature alone leaves a remainder that falls as the
 * fourth power of the cell size or faster; anything above that is the problem's own. */
static ife_status check_balance(const linear_system *sys, warning_list *warnings,
                                ife_error *error) {
    const model *m = sys->space->model;
    const data_totals *t = &sys->totals;
    const double excess = fabs(t->source + t->inflow) / t->magnitude;
    const double cells = (double)(m->nx < m->ny ? m->nx : m->ny);
    if (excess > fmin(0.02, fmax(1e-3, 1 / (cells * cells))))
        return FAIL(error, IFE_BAD_INPUT,
                    "%s: the data are incompatible: with no dirichlet or robin condition, the "
                    "sources (%g) and the inflow through the sides (%g) must sum to zero",
                    m->origin, t->source, t->inflow);
    if (excess <= 1e-6)
        return IFE_OK;
    return warning_add(warnings, error,
                       "no condition fixes the level of u, and the sources and the inflow miss "
                       "balancing by %.1e of their size; a uniform source of %.3g makes up for it",
                       excess, -(t->source + t->inflow) / t->volume);
}

ife_status system_assemble(const space *sp, warning_list *warnings, linear_system *sys,
                           ife_error *error) {
    sys->space = sp;
    TRY(assemble(sys, error));
    const double excess = sys->totals.source + sys->totals.inflow;
    if (!sys->floating || fabs(excess) <= 1e-14 * sys->totals.magnitude)
        return IFE_OK;
    TRY(check_balance(sys, warnings, error));
    /* Left alone, the remainder would be a point source at the pinned unknown. */
    const double offset = excess / sys->totals.volume;
    system_free(sys);
    *sys = (linear_system){.space = sp, .offset = offset};
    return assemble(sys, error);
}

void system_free(linear_system *sys) {
    operator_free(&sys->matrix);
    free(sys->cells);
    free(sys->fixed);
    free(sys->state);
    free(sys->owned);
    free(sys->load);
    arena_free(&sys->pool);
}

void system_load_rise(linear_system *sys, const double rise[2]) {
    memset(sys->load, 0, (size_t)sys->matrix.size * sizeof *sys->load);
    for (int64_t index = 0; index < sys->space->geo->cell_count; index++)
        for (const block *b = sys->cells[index].blocks; b; b = b->next)
            for (int32_t column = 0; column < b->count; column++) {
                const int8_t *wrap = b->unknowns[column].wrap;
                const double step = wrap[0] * rise[0] + wrap[1] * rise[1];
                for (int32_t row = 0; step != 0 && row < b->count; row++)
                    sys->load[b->unknowns[row].index] -= b->matrix[row * b->count + column] * step;
            }
}
