/* The pieces of a core, each a body whose unknowns are the whole core's. */
#ifndef SPACE_CORE_BODIES_H
#define SPACE_CORE_BODIES_H

#include "space/space.h"

/* False when out of memory. */
bool core_add_body(const core_piece *source, const band_cell *cell, int32_t piece, cell_space *cs,
                   arena *pool);

/* Numbers the cores' unknowns, from sp->size on. */
ife_status cores_number(space *sp, ife_error *error);

/* basis_evaluate, for a basis whose terms are 1 and a sector's modes. */
void modes_evaluate(const basis *b, const double h[2], int32_t n, const double *s, const double *t,
                    basis_values *out);

#endif
