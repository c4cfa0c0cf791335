/* Bodies that own their unknowns, with bases that stay well conditioned as a piece vanishes. */
#ifndef SPACE_OWNED_H
#define SPACE_OWNED_H

#include "space/space.h"

/* One thread's scratch. Starts zeroed. */
typedef struct {
    rule rules[3]; /* of a body's pieces, and of its arc */
    basis_values values;
    ife_cut_basis immersed;
    arena pool;
} space_work;

/* Leaves the pool to the caller. */
void space_work_free(space_work *work);

/* Scaled to the piece's length and its thickness; along its principal axes, if it is thin. */
ife_frame frame_of_piece(const rule *r);

/* Adds a body of one piece, with the element's monomials. */
ife_status owned_add_piece(const space *sp, space_work *work, const band_cell *cell, int32_t piece,
                           cell_space *cs, ife_error *error);

/* Makes the functions after the first orthogonal in energy, of mean zero and of unit gradient,
 * and drops those that the pieces cannot tell apart. work->rules must be the pieces'. */
ife_status owned_orthogonalize(const space *sp, space_work *work, const band_cell *cell,
                               cell_space *cs, body *b, ife_error *error);

#endif
