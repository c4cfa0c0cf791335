#include "assembly/face_walk.h"

#include "base/status.h"
#include "geometry/seam_rule.h"

#include <string.h>

static const body *side_body(const face_job *job, int32_t side) {
    return space_body(job->space, face_cell(job->index, job->face, side),
                      face_piece(job->face, side));
}

static void set_rows(const face_job *job, face_chunk *chunk) {
    double(*jump)[CHUNK] = job->work->rows[JUMP], (*flux)[CHUNK] = job->work->rows[MEAN_FLUX];
    const face_form *form = &chunk->form;
    const int32_t n = chunk->n;
    int32_t row = 0;
    for (int32_t side = 0; side < job->side_count; side++) {
        const face_values *f = &job->work->sides[side];
        const double sign = side ? -1 : 1;
        for (int32_t i = 0; i < side_body(job, side)->count; i++, row++)
            for (int32_t k = 0; k < n; k++) {
                jump[row][k] = sign * f->functions.value[i][k];
                flux[row][k] = form->share[side][k] * f->flux[i][k];
            }
    }
    if (job->side_count == 1 && job->space->potentials[job->face->boundary] >= 0) {
        for (int32_t k = 0; k < n; k++) {
            jump[row][k] = -1;
            flux[row][k] = 0;
        }
        row++;
    }
    chunk->functions = row;
    for (int32_t k = 0; k < n; k++) {
        jump[row][k] = form->jumps.value[k];
        flux[row][k] = -form->share[1][k] * form->jumps.flux[k];
    }
    for (int32_t side = 0; side < job->side_count; side++) {
        const body *b = side_body(job, side);
        const face_values *f = &job->work->sides[side];
        for (int32_t k = 0; b->lifted && k < n; k++) {
            jump[row][k] += (side ? -1 : 1) * f->functions.value[b->count][k];
            flux[row][k] += form->share[side][k] * f->flux[b->count][k];
        }
    }
}

static ife_status visit_chunks(const face_job *job, const face_visitor *visitor, ife_error *error) {
    const rule *r = &job->work->rule;
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        for (int32_t side = 0; side < job->side_count; side++)
            TRY(face_evaluate(job->space, job->index, job->face, side, r, first,
                              &job->work->sides[side], error));
        face_chunk chunk;
        chunk.n = (int32_t)at.n;
        chunk.weight = r->weight + first;
        TRY(form_set(job, &at, &chunk.form, error));
        set_rows(job, &chunk);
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
        const bool inner = face->other_cell >= 0;
        const face_job job = {
            .sys = sys,
            .space = sp,
            .work = work,
            .index = index,
            .face = face,
            .treatment = face_treatment_of(sp, index, face),
            .side_count = inner ? 2 : 1,
            .between = inner ? interface_of(sp->geo, cell, face)
                             : (interface){.material = {cell->pieces[face->piece].material}}};
        if (job.treatment < FACE_NATURAL || (visitor->wanted && !visitor->wanted(&job)))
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
