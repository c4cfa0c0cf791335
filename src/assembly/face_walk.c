#include "assembly/face_walk.h"

#include "base/status.h"
#include "geometry/seam_rule.h"

#include <string.h>

static const body *side_body(const face_job *job, int32_t side) {
    return space_body(job->space, face_cell(job->index, job->face, side),
                      face_piece(job->face, side));
}

/* The weights of a function on each side's rows, and its value on a floating boundary. */
typedef struct {
    double weights[2][MOST_ROWS];
    double potential;
} face_function;

static bool has_potential(const face_job *job) {
    return job->side_count == 1 && job->space->potentials[job->face->boundary] >= 0;
}

static void find_weights(const face_job *job, const space_function *u, face_function *out) {
    local_unknown unknowns[MOST_BLOCK_ROWS];
    face_unknowns(job->space, job->index, job->face, unknowns);
    const local_unknown *next = unknowns;
    for (int32_t side = 0; side < job->side_count; side++) {
        const int32_t count = side_body(job, side)->count;
        for (int32_t k = 0; k < count; k++)
            out->weights[side][k] = local_value(u, &next[k]);
        out->weights[side][count] = 1;
        next += count;
    }
    out->potential = has_potential(job) ? local_value(u, next) : 0;
}

/* J and S of one side's functions, into the rows from `first` on. */
SIMD_CLONES static void set_side_rows(term_work *work, const face_chunk *chunk, int32_t side,
                                      int32_t first, int32_t count) {
    const face_values *f = &work->sides[side];
    const double sign = side ? -1 : 1;
    for (int32_t k = 0; k < chunk->n; k += LANE_COUNT) {
        lanes share;
        lanes_load(&share, chunk->form.share[side], k, chunk->n, 0);
        for (int32_t i = 0; i < count; i++) {
            *(lanes *)&work->rows[JUMP][first + i][k] = sign * LANES_AT(f->functions.value[i], k);
            *(lanes *)&work->rows[MEAN_FLUX][first + i][k] = share * LANES_AT(f->flux[i], k);
        }
    }
}

/* Returns their count. */
static int32_t set_function_rows(const face_job *job, const face_chunk *chunk) {
    int32_t rows = 0;
    for (int32_t side = 0; side < job->side_count; side++) {
        const int32_t count = side_body(job, side)->count;
        set_side_rows(job->work, chunk, side, rows, count);
        rows += count;
    }
    if (!has_potential(job))
        return rows;
    for (int32_t k = 0; k < chunk->n; k++) {
        job->work->rows[JUMP][rows][k] = -1;
        job->work->rows[MEAN_FLUX][rows][k] = 0;
    }
    return rows + 1;
}

/* `u` may be NULL. Otherwise each side's one row is that function, its lift included. */
static void set_data_row(const face_job *job, const face_chunk *chunk, const face_function *u) {
    double *jump = job->work->rows[JUMP][chunk->functions];
    double *flux = job->work->rows[MEAN_FLUX][chunk->functions];
    const face_form *form = &chunk->form;
    for (int32_t k = 0; k < chunk->n; k++) {
        jump[k] = form->jumps.value[k] - (u ? u->potential : 0);
        flux[k] = -form->share[1][k] * form->jumps.flux[k];
    }
    for (int32_t side = 0; side < job->side_count; side++) {
        const body *b = side_body(job, side);
        const face_values *f = &job->work->sides[side];
        const int32_t row = u ? 0 : b->count;
        for (int32_t k = 0; (u || b->lifted) && k < chunk->n; k++) {
            jump[k] += (side ? -1 : 1) * f->functions.value[row][k];
            flux[k] += form->share[side][k] * f->flux[row][k];
        }
    }
}

static ife_status visit_chunks(const face_job *job, const face_visitor *visitor, ife_error *error) {
    const rule *r = &job->work->rule;
    face_function u;
    if (visitor->u)
        find_weights(job, visitor->u, &u);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        for (int32_t side = 0; side < job->side_count; side++) {
            face_values *values = &job->work->sides[side];
            TRY(visitor->u ? face_evaluate_sum(job->space, job->index, job->face, side,
                                               u.weights[side], r, first, values, error)
                           : face_evaluate(job->space, job->index, job->face, side, r, first,
                                           values, error));
        }
        face_chunk chunk;
        chunk.n = (int32_t)at.n;
        chunk.weight = r->weight + first;
        TRY(form_set(job, &at, &chunk.form, error));
        chunk.functions = visitor->u ? 0 : set_function_rows(job, &chunk);
        set_data_row(job, &chunk, visitor->u ? &u : NULL);
        TRY(visitor->visit(visitor->user, job, &chunk, error));
    }
    return IFE_OK;
}

/* The many short faces of a fine outline fill chunks together. */
static bool go_together(const geometry *geo, const cell_face *a, const cell_face *b) {
    return !geo->imperfect && a->edge == b->edge && a->piece == b->piece &&
           a->other_cell == b->other_cell && a->other_piece == b->other_piece &&
           a->boundary == b->boundary && memcmp(a->periods, b->periods, sizeof a->periods) == 0;
}

ife_status faces_walk(const linear_system *sys, term_work *work, int64_t index,
                      const face_visitor *visitor, ife_error *error) {
    const space *sp = sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    for (const cell_face *face = cell->faces, *end = face + cell->face_count; face < end; face++) {
        if (!face->primary)
            continue;
        const face_treatment treatment = face_treatment_of(sp, index, face);
        if (treatment < FACE_NATURAL)
            continue;
        const bool inner = face->other_cell >= 0;
        const face_job job = {
            .sys = sys,
            .space = sp,
            .work = work,
            .index = index,
            .face = face,
            .treatment = treatment,
            .side_count = inner ? 2 : 1,
            .between = inner ? interface_of(sp->geo, cell, face)
                             : (interface){.material = {cell->pieces[face->piece].material}}};
        bool wanted = true;
        TRY(visitor->start(visitor->user, &job, &wanted, error));
        if (!wanted)
            continue;
        TRY(face_set_rule(sp, work, index, face, error));
        while (face + 1 < end && go_together(sp->geo, face, face + 1)) {
            face++;
            if (!seam_rule_add_face(&work->rule, sp->geo, cell, &face->path,
                                    face_order(sp, index, face)))
                return FAIL_MEMORY(error);
        }
        TRY(visit_chunks(&job, visitor, error));
    }
    return IFE_OK;
}
