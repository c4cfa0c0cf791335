#include "assembly/face_terms.h"

#include "assembly/face_walk.h"
#include "base/dense.h"
#include "base/status.h"

#include <assert.h>
#include <math.h>

/* The form is J(v) TIMES_JUMP(u) + S(v) TIMES_FLUX(u). Fills those in for rows [first, last). */
SIMD_CLONES static void set_factors(const face_job *job, const face_chunk *chunk, int32_t first,
                                    int32_t last) {
    double(*rows)[MOST_BLOCK_ROWS + 1][CHUNK] = job->work->rows;
    const face_form *form = &chunk->form;
    const double sign = scheme_sign(job->space->model);
    for (int32_t k = 0; k < chunk->n; k += LANE_COUNT) {
        lanes weight, penalty, damping, resistance;
        lanes_load(&weight, chunk->weight, k, chunk->n, 0);
        lanes_load(&penalty, form->penalty, k, chunk->n, 0);
        lanes_load(&damping, form->damping, k, chunk->n, 0);
        lanes_load(&resistance, form->jumps.resistance, k, chunk->n, 0);
        for (int32_t row = first; row < last; row++) {
            const lanes jump = LANES_AT(rows[JUMP][row], k);
            const lanes flux = LANES_AT(rows[MEAN_FLUX][row], k);
            *(lanes *)&rows[TIMES_JUMP][row][k] = weight * (penalty * jump - damping * flux);
            *(lanes *)&rows[TIMES_FLUX][row][k] =
                weight * sign * damping * (jump + resistance * flux);
        }
    }
}

/* The link that holds the face's block, or the list's end. */
static block **find_block(const face_job *job) {
    block **link = &job->sys->cells[job->index].blocks;
    while (*link && !block_serves(job->space, job->index, *link, job->face))
        link = &(*link)->next;
    return link;
}

static bool has_data(const face_job *job) {
    const space *sp = job->space;
    const cell_face *face = job->face;
    if (space_body(sp, job->index, face->piece)->lifted)
        return true;
    if (face->other_cell >= 0)
        return face->contact > 0 || space_body(sp, face->other_cell, face->other_piece)->lifted;
    return !field_is_zero(&sp->model->boundaries[face->boundary].condition.value);
}

/* ---- Blocks */

/* Whether it is all that its block holds, and has no coefficients but beta. */
static bool stands_alone(const face_job *job) {
    const space *sp = job->space;
    const band_cell *cell = &sp->geo->cells[job->index];
    const cell_face *face = job->face;
    if (job->treatment != FACE_NITSCHE || face->edge >= EDGE_DIAGONAL || face->contact > 0)
        return false;
    if (job->side_count == 1 && (sp->model->boundaries[face->boundary].kind != BOUNDARY_SIDE ||
                                 condition_on(sp->model, face->boundary) != CONDITION_DIRICHLET))
        return false;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (f != face && f->edge == face->edge && f->other_cell == face->other_cell)
            return false;
    return true;
}

/* Whether other faces, between whole cells, may have the same matrix. If so, gives their key. */
static bool describe_face(const face_job *job, memo_key *key) {
    const space *sp = job->space;
    const cell_face *face = job->face;
    if (!space_body(sp, job->index, face->piece)->whole || !stands_alone(job))
        return false;
    const band_cell *cell = &sp->geo->cells[job->index];
    const int32_t along = 1 - face->edge / 2;
    const double ends[2] = {face->path.a[along], face->path.b[along]};
    *key = (memo_key){MEMO_FACE_MATRIX, .edges = 1 << face->edge};
    for (int32_t side = 0; side < job->side_count; side++) {
        const int64_t index = face_cell(job->index, face, side);
        const int32_t piece = face_piece(face, side);
        if (!piece_describe(sp, index, piece, side, key))
            return false;
        key->levels_apart = cell->place.level - sp->geo->cells[index].place.level;
        key->trace_constants[side] = job->sys->cells[index].trace_constants[piece];
        for (int32_t end = 0; end < 2; end++)
            key->span[side][end] =
                side ? face_across(sp->geo, cell, face, along, ends[end]) : ends[end];
    }
    return true;
}

typedef struct {
    linear_system *sys;
    block *current;
} block_sum;

static void anchor(const block_sum *sum, const face_job *job) {
    sum->sys->anchored[job->space->geo->cells[job->index].first_piece + job->face->piece] = true;
}

/* Gives a new block its matrix: a zeroed one, or one that is known already and wants no more. */
static bool provide_matrix(const face_job *job, block *b, bool *wanted) {
    const int64_t size = (int64_t)b->count * b->count;
    memo_key key;
    b->shares_matrix = describe_face(job, &key);
    if (!b->shares_matrix) {
        b->matrix = ARENA_NEW(&job->work->passing, double, size);
        return b->matrix != NULL;
    }
    void **known = memo_find(&job->work->known, &key);
    *wanted = *known == NULL;
    if (*wanted)
        *known = ARENA_NEW(&job->work->pool, double, size);
    b->matrix = *known;
    return b->matrix != NULL;
}

static ife_status start_block(void *user, const face_job *job, bool *wanted, ife_error *error) {
    block_sum *sum = user;
    const space *sp = job->space;
    block **link = find_block(job);
    if (!*link) {
        *link = block_new(sp, job->index, sp->cells[job->index].pieces[job->face->piece].body,
                          job->face, &job->work->passing);
        if (!*link || !provide_matrix(job, *link, wanted))
            return FAIL_MEMORY(error);
    }
    sum->current = *link;
    sum->current->loaded |= has_data(job);
    /* Of the boundaries, only Dirichlet sides share matrices. */
    if (!*wanted && block_holds_level(sum->current))
        anchor(sum, job);
    return IFE_OK;
}

static ife_status add_to_block(void *user, const face_job *job, const face_chunk *chunk,
                               ife_error *error) {
    (void)error;
    const block_sum *sum = user;
    const block *b = sum->current;
    assert(b->count == chunk->functions);
    set_factors(job, chunk, 0, b->count);
    double(*rows)[MOST_BLOCK_ROWS + 1][CHUNK] = job->work->rows;
    dense_add_two_products(
        b->count, b->count, chunk->n, CHUNK,
        (const double *[]){(double *)rows[JUMP], (double *)rows[MEAN_FLUX]},
        (const double *[]){(double *)rows[TIMES_JUMP], (double *)rows[TIMES_FLUX]}, b->matrix);
    for (int32_t k = 0; k < chunk->n && block_holds_level(b); k++)
        if (chunk->weight[k] * chunk->form.penalty[k] > 0)
            anchor(sum, job);
    return IFE_OK;
}

ife_status face_blocks(linear_system *sys, term_work *work, int64_t cell, ife_error *error) {
    block_sum sum = {sys, NULL};
    return faces_walk(sys, work, cell, &(face_visitor){&sum, start_block, add_to_block, NULL},
                      error);
}

/* ---- Loads */

typedef struct {
    system_load *load;
    data_totals *totals;
} load_sum;

static ife_status start_load(void *user, const face_job *job, bool *wanted, ife_error *error) {
    (void)user, (void)error;
    *wanted = has_data(job);
    return IFE_OK;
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
    const face_visitor visitor = {&sum, start_load, add_to_load, NULL};
    for (const block *b = load->system->cells[cell].blocks; b; b = b->next)
        if (b->loaded)
            return faces_walk(load->system, work, cell, &visitor, error);
    return IFE_OK;
}

/* ---- On a function */

static ife_status start_energy(void *user, const face_job *job, bool *wanted, ife_error *error) {
    (void)user, (void)error;
    *wanted = job->treatment >= FACE_PAPER;
    return IFE_OK;
}

/* The symmetric form of u with itself, less what a resistance truly dissipates. It is integrated
 * afresh: from a block, the small square of a jump would be lost among the penalty's large terms.
 */
static ife_status add_to_energy(void *user, const face_job *job, const face_chunk *chunk,
                                ife_error *error) {
    (void)error;
    double *energy = user;
    const face_form *form = &chunk->form;
    for (int32_t k = 0; k < chunk->n; k++) {
        const double flux = job->work->rows[MEAN_FLUX][0][k];
        const double miss = job->work->rows[JUMP][0][k] + form->jumps.resistance[k] * flux;
        *energy +=
            chunk->weight[k] * form->damping[k] * miss * (form->penalty[k] * miss - 2 * flux);
    }
    return IFE_OK;
}

ife_status face_energy(const linear_system *sys, term_work *work, int64_t cell,
                       const space_function *u, double *energy, ife_error *error) {
    double sum = 0;
    const face_visitor visitor = {&sum, start_energy, add_to_energy, u};
    if (sys->cells[cell].coupled)
        TRY(faces_walk(sys, work, cell, &visitor, error));
    *energy += sum;
    return IFE_OK;
}
