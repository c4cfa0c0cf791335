/* The energy of a core's modes, which solve the equation. By Green's formula it is the integral of
 * u beta dv/dn over the core's outer faces, so nothing singular is integrated. */
#ifndef ASSEMBLY_CORE_ENERGY_H
#define ASSEMBLY_CORE_ENERGY_H

#include "assembly/face_values.h"

/* Adds one body's share to a matrix of its functions. Only the sum over a core is an energy. */
ife_status core_add_energy(const space *sp, term_work *work, int64_t index, const body *b,
                           double *matrix, ife_error *error);

#endif
