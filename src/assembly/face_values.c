#include "assembly/face_values.h"

#include "assembly/treatment.h"
#include "base/status.h"

#include "geometry/seam_rule.h"
#include <string.h>

void term_work_finish(void *user, void *work) {
    (void)user;
    arena_free(&((term_work *)work)->pool);
    rule_free(&((term_work *)work)->rule);
}

/* Uncut rotated-Q1 cells pass the patch test because the volume term sees only the value at the
 * middle of each edge. Beside another kind of cell, their trace must have that value as its mean.
 */
static void remove_defect(const reference_cell *ref, const body *b, int32_t edge, int32_t n,
                          basis_values *f) {
    if (b->owned || b->piece_count > 1 || edge >= EDGE_DIAGONAL || ref->edge_unknown[edge] < 0)
        return;
    for (int32_t row = 0; row < b->count; row++)
        for (int32_t k = 0; k < n; k++)
            f->value[row][k] -= ref->edge_defect[edge][row];
}

ife_status face_evaluate(const space *sp, int64_t cell, const cell_face *face, int32_t side,
                         const rule *r, int64_t first, face_values *out, ife_error *error) {
    const geometry *geo = sp->geo;
    const int64_t index = face_cell(cell, face, side);
    const int32_t piece = face_piece(face, side);
    const band_cell *own = &geo->cells[cell], *holder = &geo->cells[index];
    const int32_t n = chunk_size(r->count, first);
    double s[CHUNK], t[CHUNK], x[CHUNK], y[CHUNK];
    for (int32_t k = 0; k < n; k++) {
        s[k] = side ? face_across(geo, own, face, 0, r->s[first + k]) : r->s[first + k];
        t[k] = side ? face_across(geo, own, face, 1, r->t[first + k]) : r->t[first + k];
        x[k] = cell_position(&geo->grid, holder, 0, s[k]);
        y[k] = cell_position(&geo->grid, holder, 1, t[k]);
    }
    double back[2][CHUNK];
    const point_batch ahead = {n, x, y, r->nx + first, r->ny + first};
    const point_batch at = side ? batch_reversed(&ahead, back[0], back[1]) : ahead;
    TRY(beta_evaluate(sp->model, holder->pieces[piece].material, &at, &out->beta, error));
    const basis *functions = &sp->cells[index].pieces[piece].functions;
    basis_values *f = &out->functions;
    basis_evaluate(functions, holder->h, n, s, t, f);
    for (int32_t row = 0; row < functions->rows; row++)
        for (int32_t k = 0; k < n; k++)
            out->flux[row][k] = beta_flux(&out->beta, k, r->nx[first + k], r->ny[first + k],
                                          f->dx[row][k], f->dy[row][k]);
    /* Along a bent arm the modes do not quite vanish. */
    if (functions->core && face->other_cell < 0 && face_treatment_of(sp, cell, face) == FACE_ARM)
        memset(f->value[1], 0, (size_t)(functions->rows - 1) * sizeof *f->value);
    remove_defect(sp->ref, space_body(sp, index, piece), face->edge ^ side, n, f);
    return IFE_OK;
}

ife_status face_set_rule(const space *sp, term_work *work, int64_t cell, const cell_face *face,
                         ife_error *error) {
    work->rule.count = 0;
    return seam_rule_add_face(&work->rule, sp->geo, &sp->geo->cells[cell], &face->path,
                              face_order(sp, cell, face))
               ? IFE_OK
               : FAIL_MEMORY(error);
}
