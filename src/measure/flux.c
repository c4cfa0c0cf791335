/* Fluxes through the sides, as the residual tested with functions that are 1 on them. They sum to
 * the sources exactly, and converge as fast as the energy. */
#include "drivers/solution.h"

#include "assembly/terms.h"
#include "base/parallel.h"
#include "base/status.h"

#include <math.h>

typedef struct {
    const ife_solution *solution;
    const double *tail;
    side_fluxes *rows; /* per grid row */
} flux_job;

static void share_among(uint8_t sides, double amount, double flux[SIDE_COUNT]) {
    for (int32_t side = 0; side < SIDE_COUNT; side++)
        flux[side] += sides >> side & 1 ? amount / __builtin_popcount(sides) : 0;
}

static void add_across_seams(const local_unknown *u, double amount, double flux[SIDE_COUNT]) {
    for (int32_t axis = 0; axis < 2; axis++) {
        flux[2 * axis + 1] += u->wrap[axis] * amount;
        flux[2 * axis] -= u->wrap[axis] * amount;
    }
}

/* The sides whose flux an unknown's residual is: those that fix it, or for the constant of a body
 * on a side, the one that holds it most firmly. That residual is zero but for the round-off in the
 * side's own large terms, and counting it takes that round-off out of the flux again. */
static uint8_t holding_sides(const linear_system *sys, const local_unknown *u) {
    const space *sp = sys->space;
    if (u->index < sp->lattice || !u->one)
        return system_fixing_sides(sys, u->index);
    const owned_unknown *home = &sys->owned[u->index - sp->lattice];
    const block *firmest = NULL;
    for (const block *b = sys->cells[geometry_find(sp->geo, home->i, home->j)].blocks; b;
         b = b->next)
        if (b->side != SIDE_COUNT && b->unknowns[0].index == u->index &&
            b->matrix[0] > (firmest ? firmest->matrix[0] : 0))
            firmest = b;
    return firmest ? (uint8_t)(1 << firmest->side) : 0;
}

static bool is_constrained(const linear_system *sys, const local_unknown *unknowns, int32_t n) {
    for (const local_unknown *u = unknowns; u < unknowns + n; u++)
        if (u->wrap[0] || u->wrap[1] || holding_sides(sys, u))
            return true;
    return false;
}

static void add_block(const flux_job *job, const block *b, side_fluxes *sum) {
    const linear_system *sys = &job->solution->system;
    if (b->side == SIDE_COUNT && !is_constrained(sys, b->unknowns, b->count))
        return;
    double residual[MOST_BLOCK_ROWS];
    block_residual(b, &job->solution->u, job->tail, residual);
    for (int32_t k = 0; k < b->count; k++) {
        const local_unknown *u = &b->unknowns[k];
        const uint8_t sides = holding_sides(sys, u);
        const bool weak = b->side != SIDE_COUNT && u->one;
        if (weak)
            sum->out[b->side] += residual[k];
        share_among(sides, -residual[k], sum->out);
        add_across_seams(u, -residual[k], sum->out);
        /* Where nothing flows, a sliver of what might stands in, so that noise is not judged. */
        if (weak || sides || u->wrap[0] || u->wrap[1])
            sum->traffic += fabs(residual[k]) + 1e-7 * fabs(b->matrix[k * (b->count + 1)] *
                                                            local_value(&job->solution->u, u));
    }
}

/* At a corner, one unknown's reaction is the sum of what leaves through two sides. Each side first
 * takes what the gradient says leaves through it, and only the remainder is shared. */
static ife_status split_corners(const flux_job *job, term_work *work, int64_t index,
                                const cell_face *face, double flux[SIDE_COUNT], ife_error *error) {
    const ife_solution *s = job->solution;
    const band_cell *cell = &s->geo.cells[index];
    const body *b = space_body(&s->space, index, face->piece);
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(&s->space, cell, b, unknowns);
    for (int32_t k = 0; k < b->count; k++) {
        const uint8_t sides = system_fixing_sides(&s->system, unknowns[k].index);
        if (!(sides >> face->side & 1) ||
            (sides == 1 << face->side && !unknowns[k].wrap[0] && !unknowns[k].wrap[1]))
            continue;
        rule *r = &work->rule;
        face_values *f = &work->sides[0];
        r->count = 0;
        if (!rule_add_face(r, &s->geo.grid, cell, &face->path, face_order(&s->space, index, face)))
            return FAIL_MEMORY(error);
        TRY(face_evaluate(&s->space, index, face, 0, r, 0, f, error));
        double weights[MOST_ROWS], leaving = 0;
        body_weights(&s->space, cell, b, &s->u, weights);
        for (int32_t row = 0; row < b->count + b->lifted; row++) {
            const double weight = weights[row] - (row < b->count ? weights[0] : 0);
            for (int32_t q = 0; q < r->count; q++)
                leaving -= r->weight[q] * weight * f->flux[row][q] * f->functions.value[k][q];
        }
        flux[face->side] += leaving;
        share_among(sides, -leaving, flux);
        add_across_seams(&unknowns[k], -leaving, flux);
    }
    return IFE_OK;
}

static ife_status add_cell(const flux_job *job, term_work *work, int64_t index, side_fluxes *sum,
                           ife_error *error) {
    const ife_solution *s = job->solution;
    const band_cell *cell = &s->geo.cells[index];
    const cell_space *cs = &s->space.cells[index];
    for (const block *b = s->system.cells[index].blocks; b; b = b->next)
        add_block(job, b, sum);
    for (int32_t k = 0; cs->plain && k < cs->body_count; k++) {
        local_unknown unknowns[IFE_MAX_FUNCTIONS];
        body_unknowns(&s->space, cell, &cs->bodies[k], unknowns);
        if (!is_constrained(&s->system, unknowns, cs->bodies[k].count))
            continue;
        block *b = NULL;
        TRY(volume_block(&s->system, work, index, k, &(cell_terms){0}, &b, error));
        add_block(job, b, sum);
    }
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (f->other_cell < 0 && f->whole_edge &&
            s->model->sides[f->side].kind == CONDITION_DIRICHLET)
            TRY(split_corners(job, work, index, f, sum->out, error));
    return IFE_OK;
}

static ife_status add_row(void *user, void *scratch, int64_t j, ife_error *error) {
    const flux_job *job = user;
    const int64_t *start = job->solution->geo.row_start;
    for (int64_t index = start[j]; index < start[j + 1]; index++)
        TRY(add_cell(job, scratch, index, &job->rows[j], error));
    return IFE_OK;
}

static void finish_rows(void *user, void *scratch) {
    (void)user;
    term_work *work = scratch;
    arena_free(&work->pool);
    rule_free(&work->rule);
}

ife_status fluxes_measure(const ife_solution *s, const double *tail, side_fluxes *fluxes,
                          ife_error *error) {
    const int64_t rows = s->model->ny;
    flux_job job = {s, tail, NEW(side_fluxes, rows)};
    if (!job.rows)
        return FAIL_MEMORY(error);
    const ife_status status =
        parallel_run((parallel_loop){rows, &job, add_row, sizeof(term_work), finish_rows}, error);
    *fluxes = (side_fluxes){0};
    for (int64_t j = 0; j < rows; j++) {
        for (int32_t side = 0; side < SIDE_COUNT; side++)
            fluxes->out[side] += job.rows[j].out[side];
        fluxes->traffic += job.rows[j].traffic;
    }
    free(job.rows);
    return status;
}
