/* An owned body's basis, made orthogonal in energy by Gram and Schmidt's process. Its own block is
 * then diagonal, so after diagonal scaling the system's condition does not depend on the cut. */
#ifndef SPACE_ORTHOGONAL_H
#define SPACE_ORTHOGONAL_H

#include "space/owned.h"

/* Makes the functions after the first orthogonal, of mean zero and of unit gradient, and drops
 * those that the pieces cannot tell apart. work->rules must be the pieces'. */
ife_status body_orthogonalize(const space *sp, space_work *work, const band_cell *cell,
                              cell_space *cs, body *b, ife_error *error);

#endif
