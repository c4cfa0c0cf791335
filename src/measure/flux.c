#include "measure/flux.h"

#include "assembly/constraints.h"
#include "assembly/volume.h"
#include "base/parallel.h"
#include "base/status.h"

#include <math.h>
#include <string.h>

/* Where nothing flows, this part of what might stands in, so that noise is not judged. */
static const double idle_flow = 1e-7;

/* What one grid row adds to each boundary that it meets. */
typedef struct {
    struct flux_part {
        int32_t boundary;
        double amount;
    } * parts;
    int64_t count, capacity;
    double gross;
    bool out_of_memory;
} row_fluxes;

typedef struct {
    const system_load *load;
    const linear_system *sys;
    const space_function *u;
    const double *tail;
    corner_rule corners;
    row_fluxes *rows;
} flux_job;

static void add_flux(row_fluxes *row, int32_t which, double amount) {
    for (int64_t k = row->count - 1; k >= 0; k--)
        if (row->parts[k].boundary == which) {
            row->parts[k].amount += amount;
            return;
        }
    if (ARRAY_RESERVE(row->parts, row->capacity, row->count + 1))
        row->parts[row->count++] = (struct flux_part){which, amount};
    else
        row->out_of_memory = true;
}

/* The boundaries whose flux an unknown's residual is. */
typedef struct {
    int32_t count, boundaries[2];
} holders;

/* Those that fix it, or for the constant of a body on a boundary, the one that holds it most
 * firmly. That residual is zero but for the round-off in the boundary's own large terms, and
 * counting it takes that round-off out of the flux again. */
static holders holders_of(const linear_system *sys, const local_unknown *u) {
    holders found = {0};
    if (u->index < sys->space->lattice) {
        found.count = constraints_on(sys, u->index, found.boundaries);
    } else {
        found.boundaries[0] = sys->holders[u->index - sys->space->lattice];
        found.count = found.boundaries[0] != NO_BOUNDARY;
    }
    return found;
}

static bool wraps(const local_unknown *u) {
    return u->wrap[0] || u->wrap[1];
}

/* To the unknown's holders in equal shares, and across the periodic sides that it stands beyond. */
static void add_reaction(row_fluxes *row, const local_unknown *u, holders held, double amount) {
    for (int32_t k = 0; k < held.count; k++)
        add_flux(row, held.boundaries[k], amount / held.count);
    for (int32_t axis = 0; axis < 2 && wraps(u); axis++) {
        add_flux(row, 2 * axis + 1, u->wrap[axis] * amount);
        add_flux(row, 2 * axis, -u->wrap[axis] * amount);
    }
}

static bool has_reactions(const linear_system *sys, const local_unknown *unknowns, int32_t n) {
    for (const local_unknown *u = unknowns; u < unknowns + n; u++)
        if (wraps(u) || holders_of(sys, u).count > 0)
            return true;
    return false;
}

static void add_block(const flux_job *job, const block *b, const double *load, row_fluxes *row) {
    if (!block_holds_level(b) && !has_reactions(job->sys, b->unknowns, b->count))
        return;
    double residual[MOST_BLOCK_ROWS];
    block_residual(b, load, job->u, job->tail, residual);
    for (int32_t k = 0; k < b->count; k++) {
        const local_unknown *u = &b->unknowns[k];
        const holders held = holders_of(job->sys, u);
        const bool weak = block_holds_level(b) && u->one;
        if (weak)
            add_flux(row, b->boundary, residual[k]);
        add_reaction(row, u, held, -residual[k]);
        if (weak || held.count > 0 || wraps(u))
            row->gross += fabs(residual[k]) +
                          idle_flow * fabs(b->matrix[k * (b->count + 1)] * local_value(job->u, u));
    }
}

/* Moves to the face's boundary what the gradient says leaves through it, of each reaction that it
 * shares with another. */
static ife_status split_corners(const flux_job *job, term_work *work, int64_t index,
                                const cell_face *face, row_fluxes *row, ife_error *error) {
    const space *sp = job->sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    const body *b = space_body(sp, index, face->piece);
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(sp, cell, b, unknowns);
    for (int32_t k = 0; k < b->count && !b->owned; k++) {
        const holders held = holders_of(job->sys, &unknowns[k]);
        if (held.count == 0 || (held.count == 1 && !wraps(&unknowns[k])) ||
            (held.boundaries[0] != face->boundary && held.boundaries[1] != face->boundary))
            continue;
        const rule *r = &work->rule;
        face_values *f = &work->sides[0];
        TRY(face_set_rule(sp, work, index, face, error));
        double weights[MOST_ROWS], leaving = 0;
        body_weights(job->u, cell, b, weights);
        for (int64_t first = 0; first < r->count; first += CHUNK) {
            TRY(face_evaluate(sp, index, face, 0, r, first, f, error));
            for (int32_t i = 0; i < b->count + b->lifted; i++) {
                const double weight = weights[i] - (i < b->count ? weights[0] : 0);
                for (int32_t q = 0; q < chunk_size(r->count, first); q++)
                    leaving -=
                        r->weight[first + q] * weight * f->flux[i][q] * f->functions.value[k][q];
            }
        }
        add_flux(row, face->boundary, leaving);
        add_reaction(row, &unknowns[k], held, -leaving);
    }
    return IFE_OK;
}

/* A plain cell keeps no block, so it is integrated again. */
static ife_status add_plain_body(const flux_job *job, term_work *work, int64_t index, int32_t k,
                                 row_fluxes *row, ife_error *error) {
    const space *sp = job->sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(sp, cell, &sp->cells[index].bodies[k], unknowns);
    if (!has_reactions(job->sys, unknowns, sp->ref->part_count))
        return IFE_OK;
    block *b = NULL;
    double beta = 0, load[IFE_MAX_FUNCTIONS] = {0};
    TRY(volume_block(sp, work, index, k, &beta, &b, error));
    TRY(volume_load(sp, work, index, k, job->load->offsets[cell->pieces[0].component], load,
                    &(data_totals){0}, error));
    add_block(job, b, load, row);
    return IFE_OK;
}

static ife_status add_cell(const flux_job *job, term_work *work, int64_t index, row_fluxes *row,
                           ife_error *error) {
    const space *sp = job->sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    for (const block *b = job->sys->cells[index].blocks; b; b = b->next)
        add_block(job, b, job->load->local + b->first_load, row);
    for (int32_t k = 0; sp->cells[index].plain && k < sp->cells[index].body_count; k++)
        TRY(add_plain_body(job, work, index, k, row, error));
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (job->corners == CORNERS_BY_GRADIENT && f->other_cell < 0 && f->whole_edge &&
            condition_on(sp->model, f->boundary) == CONDITION_DIRICHLET)
            TRY(split_corners(job, work, index, f, row, error));
    return IFE_OK;
}

static ife_status add_row(void *user, void *scratch, int64_t j, ife_error *error) {
    const flux_job *job = user;
    const int64_t *start = job->sys->space->geo->row_start;
    for (int64_t index = start[j]; index < start[j + 1]; index++)
        TRY(add_cell(job, scratch, index, &job->rows[j], error));
    return job->rows[j].out_of_memory ? FAIL_MEMORY(error) : IFE_OK;
}

ife_status fluxes_measure(const system_load *load, const space_function *u, const double *tail,
                          corner_rule corners, double *leaving, double *gross, ife_error *error) {
    const space *sp = u->space;
    const int64_t rows = sp->model->ny;
    flux_job job = {load, load->system, u, tail, corners, NEW(row_fluxes, rows)};
    if (!job.rows)
        return FAIL_MEMORY(error);
    const ife_status status = parallel_run(
        (parallel_loop){rows, &job, add_row, sizeof(term_work), term_work_finish}, error);
    *gross = 0;
    /* A floating surface's flux is its condition, and so is tested by the balance. */
    for (int32_t k = 0; k < sp->model->boundary_count; k++) {
        leaving[k] =
            sp->potentials[k] < 0 ? 0 : 0 - sp->model->boundaries[k].condition.value.constant;
        *gross += fabs(leaving[k]);
    }
    for (const row_fluxes *row = job.rows; row < job.rows + rows; row++) {
        for (int64_t k = 0; k < row->count; k++)
            leaving[row->parts[k].boundary] += row->parts[k].amount;
        *gross += row->gross;
        free(row->parts);
    }
    free(job.rows);
    return status;
}
