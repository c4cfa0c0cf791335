#include "assembly/face_values.h"

#include "assembly/treatment.h"
#include "base/status.h"
#include "geometry/seam_rule.h"

#include <string.h>

void term_work_finish(void *user, void *work) {
    (void)user;
    arena_free(&((term_work *)work)->pool);
    arena_free(&((term_work *)work)->passing);
    rule_free(&((term_work *)work)->rule);
}

/* Uncut rotated-Q1 cells pass the patch test because the volume term sees only the value at the
 * middle of each edge. Beside another kind of cell, their trace must have that value as its mean.
 */
static bool has_defect(const reference_cell *ref, const body *b, int32_t edge) {
    return edge < EDGE_DIAGONAL && ref->edge_unknown[edge] >= 0 && !b->owned && b->piece_count == 1;
}

/* beta du/dn = (beta n) . grad u. */
SIMD_CLONES static void set_fluxes(int32_t rows, int32_t n, const double *nx, const double *ny,
                                   face_values *out) {
    for (int32_t k = 0; k < n; k += LANE_COUNT) {
        lanes normal[2], xx, xy, yy;
        lanes_load(&normal[0], nx, k, n, 0);
        lanes_load(&normal[1], ny, k, n, 0);
        lanes_load(&xx, out->beta.xx, k, n, 0);
        lanes_load(&xy, out->beta.xy, k, n, 0);
        lanes_load(&yy, out->beta.yy, k, n, 0);
        const lanes across = xx * normal[0] + xy * normal[1], up = xy * normal[0] + yy * normal[1];
        for (int32_t row = 0; row < rows; row++)
            *(lanes *)&out->flux[row][k] = across * LANES_AT(out->functions.dx[row], k) +
                                           up * LANES_AT(out->functions.dy[row], k);
    }
}

/* At points of one side's cell. Its normals point out of it, and so choose a side of a map's seam.
 */
static ife_status set_beta(const space *sp, const band_cell *holder, int32_t piece, int32_t side,
                           const double *s, const double *t, point_batch at, beta_values *beta,
                           ife_error *error) {
    const int32_t index = holder->pieces[piece].material;
    if (beta_fill_constant(sp->model, index, (int32_t)at.n, beta))
        return IFE_OK;
    double x[CHUNK], y[CHUNK], back[2][CHUNK];
    for (int32_t k = 0; k < at.n; k++) {
        x[k] = cell_position(&sp->geo->grid, holder, 0, s[k]);
        y[k] = cell_position(&sp->geo->grid, holder, 1, t[k]);
    }
    const point_batch ahead = {at.n, x, y, at.nx, at.ny};
    at = side ? batch_reversed(&ahead, back[0], back[1]) : ahead;
    return beta_evaluate(sp->model, index, &at, beta, error);
}

static ife_status evaluate_rows(const space *sp, int64_t cell, const cell_face *face, int32_t side,
                                const basis *functions, const rule *r, int64_t first,
                                face_values *out, ife_error *error) {
    const geometry *geo = sp->geo;
    const band_cell *own = &geo->cells[cell], *holder = &geo->cells[face_cell(cell, face, side)];
    const point_batch at = rule_chunk(r, first);
    const int32_t n = (int32_t)at.n;
    const double *s = r->s + first, *t = r->t + first;
    double across[2][CHUNK];
    if (side == 1) {
        for (int32_t k = 0; k < n; k++) {
            across[0][k] = face_across(geo, own, face, 0, s[k]);
            across[1][k] = face_across(geo, own, face, 1, t[k]);
        }
        s = across[0];
        t = across[1];
    }
    TRY(set_beta(sp, holder, face_piece(face, side), side, s, t, at, &out->beta, error));
    basis_evaluate(functions, holder->h, n, s, t, &out->functions);
    set_fluxes(functions->rows, n, at.nx, at.ny, out);
    return IFE_OK;
}

ife_status face_evaluate(const space *sp, int64_t cell, const cell_face *face, int32_t side,
                         const rule *r, int64_t first, face_values *out, ife_error *error) {
    const cell_space *cs = &sp->cells[face_cell(cell, face, side)];
    const piece_space *ps = &cs->pieces[face_piece(face, side)];
    const body *b = &cs->bodies[ps->body];
    const int32_t edge = face->edge ^ side;
    TRY(evaluate_rows(sp, cell, face, side, &ps->functions, r, first, out, error));
    /* Along a bent arm the modes do not quite vanish. */
    if (b->core && face->other_cell < 0 && face_treatment_of(sp, cell, face) == FACE_ARM)
        memset(out->functions.value[1], 0, (size_t)(b->count - 1) * sizeof *out->functions.value);
    for (int32_t row = 0; has_defect(sp->ref, b, edge) && row < b->count; row++)
        for (int32_t k = 0; k < chunk_size(r->count, first); k++)
            out->functions.value[row][k] -= sp->ref->edge_defect[edge][row];
    return IFE_OK;
}

ife_status face_evaluate_sum(const space *sp, int64_t cell, const cell_face *face, int32_t side,
                             const double *weights, const rule *r, int64_t first, face_values *out,
                             ife_error *error) {
    const cell_space *cs = &sp->cells[face_cell(cell, face, side)];
    const piece_space *ps = &cs->pieces[face_piece(face, side)];
    const body *b = &cs->bodies[ps->body];
    const int32_t edge = face->edge ^ side;
    double coefficients[IFE_MAX_TERMS];
    const basis sum = basis_combine(&ps->functions, weights, coefficients);
    TRY(evaluate_rows(sp, cell, face, side, &sum, r, first, out, error));
    for (int32_t row = 0; has_defect(sp->ref, b, edge) && row < b->count; row++)
        for (int32_t k = 0; k < chunk_size(r->count, first); k++)
            out->functions.value[0][k] -= weights[row] * sp->ref->edge_defect[edge][row];
    return IFE_OK;
}

bool piece_describe(const space *sp, int64_t cell, int32_t piece, int32_t side, memo_key *key) {
    const body *b = space_body(sp, cell, piece);
    key->owned[side] = b->owned;
    key->part = b->part;
    return (b->whole || sp->cells[cell].plain) &&
           beta_uniform(sp->model, sp->geo->cells[cell].pieces[piece].material, key->beta[side]);
}

ife_status face_set_rule(const space *sp, term_work *work, int64_t cell, const cell_face *face,
                         ife_error *error) {
    work->rule.count = 0;
    return seam_rule_add_face(&work->rule, sp->geo, &sp->geo->cells[cell], &face->path,
                              face_order(sp, cell, face))
               ? IFE_OK
               : FAIL_MEMORY(error);
}
