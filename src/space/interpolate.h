/* The space's counterpart of the exact solution, against which a solve is compared. */
#ifndef SPACE_INTERPOLATE_H
#define SPACE_INTERPOLATE_H

#include "space/space.h"

/* Its weights on one body, as body_weights gives them: the interpolant where unknowns are shared,
 * and where they are owned, the projection in the H1 norm of cell coordinates. `rules` are those
 * of the body's pieces. */
ife_status interpolate_body(const space *sp, const cell_view *view, const body *b,
                            const rule rules[2], basis_values *values, double weights[MOST_ROWS],
                            ife_error *error);

#endif
