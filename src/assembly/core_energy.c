#include "assembly/core_energy.h"

#include "base/status.h"

ife_status core_add_energy(const space *sp, term_work *work, int64_t index, const body *b,
                           double *matrix, ife_error *error) {
    const band_cell *cell = &sp->geo->cells[index];
    const rule *r = &work->rule;
    face_values *f = &work->sides[0];
    for (const cell_face *face = cell->faces; face < cell->faces + cell->face_count; face++) {
        if (face->piece != b->pieces[0] || face->other_cell < 0 || face->edge >= EDGE_DIAGONAL ||
            space_body(sp, face->other_cell, face->other_piece)->core)
            continue;
        TRY(face_set_rule(sp, work, index, face, error));
        TRY(face_evaluate(sp, index, face, 0, r, 0, f, error));
        /* The constant has none. */
        for (int32_t i = 1; i < b->count; i++)
            for (int32_t j = 1; j < b->count; j++)
                for (int32_t k = 0; k < r->count; k++)
                    matrix[i * b->count + j] += 0.5 * r->weight[k] *
                                                (f->functions.value[i][k] * f->flux[j][k] +
                                                 f->functions.value[j][k] * f->flux[i][k]);
    }
    return IFE_OK;
}
