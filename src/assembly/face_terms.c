#include "assembly/face_terms.h"

#include "assembly/face_walk.h"
#include "base/dense.h"
#include "base/status.h"

#include <assert.h>
#include <math.h>

/* The form is J(v) TIMES_JUMP(u) + S(v) TIMES_FLUX(u). Fills those in for rows [first, last). */
static void set_factors(const face_job *job, const face_chunk *chunk, int32_t first, int32_t last) {
    double(*rows)[MOST_BLOCK_ROWS + 1][CHUNK] = job->work->rows;
    const face_form *form = &chunk->form;
    const double sign = scheme_sign(job->space->model);
    for (int32_t row = first; row < last; row++)
        for (int32_t k = 0; k < chunk->n; k++) {
            const double jump = rows[JUMP][row][k], flux = rows[MEAN_FLUX][row][k];
            rows[TIMES_JUMP][row][k] =
                chunk->weight[k] * (form->penalty[k] * jump - form->damping[k] * flux);
            rows[TIMES_FLUX][row][k] = chunk->weight[k] * sign * form->damping[k] *
                                       (jump + form->jumps.resistance[k] * flux);
        }
}

/* The link that holds the face's block, or the list's end. */
static block **find_block(const face_job *job) {
    block **link = &job->sys->cells[job->index].blocks;
    while (*link && !block_serves(job->space, job->index, *link, job->face))
        link = &(*link)->next;
    return link;
}

/* ---- Blocks */

static ife_status add_to_block(void *user, const face_job *job, const face_chunk *chunk,
                               ife_error *error) {
    linear_system *sys = user;
    const space *sp = job->space;
    block **link = find_block(job);
    if (!*link)
        *link = block_new(sp, job->index, sp->cells[job->index].pieces[job->face->piece].body,
                          job->face, &job->work->pool);
    block *b = *link;
    if (!b)
        return FAIL_MEMORY(error);
    assert(b->count == chunk->functions);
    set_factors(job, chunk, 0, b->count);
    for (int32_t part = JUMP; part <= MEAN_FLUX; part++)
        dense_add_products(b->count, b->count, chunk->n, CHUNK,
                           (const double *)job->work->rows[part],
                           (const double *)job->work->rows[TIMES_JUMP + part], b->matrix);
    for (int32_t k = 0; k < chunk->n && block_holds_level(b); k++)
        if (chunk->weight[k] * chunk->form.penalty[k] > 0)
            sys->anchored[sp->geo->cells[job->index].first_piece + job->face->piece] = true;
    return IFE_OK;
}

ife_status face_blocks(linear_system *sys, term_work *work, int64_t cell, ife_error *error) {
    return faces_walk(sys, work, cell, &(face_visitor){sys, NULL, add_to_block}, error);
}

/* ---- Loads */

typedef struct {
    system_load *load;
    data_totals *totals;
} load_sum;

static bool has_data(const face_job *job) {
    const space *sp = job->space;
    const cell_face *face = job->face;
    if (space_body(sp, job->index, face->piece)->lifted)
        return true;
    if (face->other_cell >= 0)
        return face->contact > 0 || space_body(sp, face->other_cell, face->other_piece)->lifted;
    return !field_is_zero(&sp->model->boundaries[face->boundary].condition.value);
}

static ife_status add_to_load(void *user, const face_job *job, const face_chunk *chunk,
                              ife_error *error) {
    (void)error;
    const load_sum *sum = user;
    const block *b = *find_block(job);
    assert(b);
    double(*rows)[MOST_BLOCK_ROWS + 1][CHUNK] = job->work->rows;
    double *load = sum->load->local + b->first_load;
    /* The data move to the right-hand side. */
    set_factors(job, chunk, b->count, b->count + 1);
    for (int32_t part = JUMP; part <= MEAN_FLUX; part++) {
        double *factor = rows[TIMES_JUMP + part][b->count];
        for (int32_t k = 0; k < chunk->n; k++)
            factor[k] = -factor[k];
        dense_add_products(1, b->count, chunk->n, CHUNK, factor, (const double *)rows[part], load);
    }
    /* Neumann data; or a flux jump, which is a sink on side 1's functions. */
    const bool inner = job->side_count == 2;
    data_totals *totals = &sum->totals[job->face->piece];
    double density[CHUNK];
    for (int32_t k = 0; k < chunk->n; k++) {
        density[k] = chunk->weight[k] * (inner ? chunk->form.jumps.flux[k] : chunk->form.inflow[k]);
        totals->source -= inner ? density[k] : 0;
        totals->inflow += inner ? 0 : density[k];
        totals->magnitude += fabs(density[k]);
    }
    const int32_t first = inner ? b->near_count : 0;
    dense_add_products(1, b->count - first, chunk->n, CHUNK, density, rows[JUMP][first],
                       load + first);
    return IFE_OK;
}

ife_status face_loads(system_load *load, term_work *work, int64_t cell, data_totals *totals,
                      ife_error *error) {
    load_sum sum = {load, totals};
    return faces_walk(load->system, work, cell, &(face_visitor){&sum, has_data, add_to_load},
                      error);
}

/* ---- On a function */

typedef struct {
    const space_function *u;
    double sum;
} energy_sum;

static bool is_weak(const face_job *job) {
    return job->treatment >= FACE_PAPER;
}

/* The symmetric form of u with itself, less what a resistance truly dissipates. */
static ife_status add_to_energy(void *user, const face_job *job, const face_chunk *chunk,
                                ife_error *error) {
    (void)error;
    energy_sum *energy = user;
    const face_form *form = &chunk->form;
    local_unknown unknowns[MOST_BLOCK_ROWS];
    const int32_t count = face_unknowns(job->space, job->index, job->face, unknowns);
    double weights[MOST_BLOCK_ROWS + 1];
    for (int32_t row = 0; row < count; row++)
        weights[row] = local_value(energy->u, &unknowns[row]);
    weights[count] = 1;
    for (int32_t k = 0; k < chunk->n; k++) {
        double jump = 0, flux = 0;
        for (int32_t row = 0; row <= count; row++) {
            jump += weights[row] * job->work->rows[JUMP][row][k];
            flux += weights[row] * job->work->rows[MEAN_FLUX][row][k];
        }
        const double miss = jump + form->jumps.resistance[k] * flux;
        energy->sum +=
            chunk->weight[k] * form->damping[k] * miss * (form->penalty[k] * miss - 2 * flux);
    }
    return IFE_OK;
}

ife_status face_energy(const linear_system *sys, term_work *work, int64_t cell,
                       const space_function *u, double *energy, ife_error *error) {
    energy_sum total = {u, 0};
    if (sys->cells[cell].coupled)
        TRY(faces_walk(sys, work, cell, &(face_visitor){&total, is_weak, add_to_energy}, error));
    *energy += total.sum;
    return IFE_OK;
}
