/* The form of form.h on a cell's primary faces: as blocks, as loads, and on a function. */
#ifndef ASSEMBLY_FACE_TERMS_H
#define ASSEMBLY_FACE_TERMS_H

#include "assembly/face_values.h"
#include "assembly/load.h"

/* Adds the cell's face blocks to its list, and notes the pieces that a condition anchors. */
ife_status face_blocks(linear_system *sys, term_work *work, int64_t cell, ife_error *error);

/* Adds the data and the lifts to the blocks' loads, and to `totals`, which has one a piece. */
ife_status face_loads(system_load *load, term_work *work, int64_t cell, data_totals *totals,
                      ife_error *error);

/* Adds what the faces contribute to the energy of u. It is zero for the exact solution, and makes
 * the discrete energy converge twice as fast as the gradient. */
ife_status face_energy(const linear_system *sys, term_work *work, int64_t cell,
                       const space_function *u, double *energy, ife_error *error);

#endif
