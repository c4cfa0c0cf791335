/* Pieces with polynomials of their own, as in the unfitted method of Hansbo and Hansbo (Comput.
 * Methods Appl. Mech. Engrg. 191, 2002), but discontinuous from cell to cell. */
#ifndef SPACE_OWNED_H
#define SPACE_OWNED_H

#include "space/memo.h"
#include "space/space.h"

/* One thread's scratch. Starts zeroed. */
typedef struct {
    rule rules[3]; /* of a body's pieces, and of its arc */
    basis_values values;
    ife_cut_basis immersed;
    memo known;
    arena pool;
} space_work;

/* Leaves the pool to the caller. */
void space_work_free(space_work *work);

/* Adds a body of one piece, with the element's monomials. */
ife_status owned_add_piece(const space *sp, space_work *work, const band_cell *cell, int32_t piece,
                           cell_space *cs, ife_error *error);

#endif
