/* An owned body's basis, made orthogonal in energy by Gram and Schmidt's process. Its own block is
 * then diagonal, so after diagonal scaling the system's condition does not depend on the cut. */
#ifndef SPACE_ORTHOGONAL_H
#define SPACE_ORTHOGONAL_H

#include "space/owned.h"

/* Makes the functions after the first orthogonal, of mean zero and of unit gradient, and drops
 * those that the pieces cannot tell apart. work->rules must be the pieces'. A body of one piece
 * must come with the element's monomials. */
ife_status body_orthogonalize(const space *sp, space_work *work, const band_cell *cell,
                              cell_space *cs, body *b, ife_error *error);

/* One function's coefficients in the projections of the bilinear hats of the grid's cell. */
void body_hats(const band_cell *cell, const body *b, int32_t function, double hats[4]);

#endif
