/* A body's own terms: its energy, its source, and what its functions leave undone on its faces. */
#ifndef ASSEMBLY_VOLUME_H
#define ASSEMBLY_VOLUME_H

#include "assembly/face_values.h"
#include "assembly/load.h"

/* The block of (beta grad u, grad v), in one of work's arenas. Raises *beta to the largest that it
 * meets. */
ife_status volume_block(const space *sp, term_work *work, int64_t cell, int32_t body_index,
                        double *beta, block **result, ife_error *error);

/* Adds (f - offset, v), less the energy with the body's lift, to `load`, and the data to `totals`.
 */
ife_status volume_load(const space *sp, term_work *work, int64_t cell, int32_t body_index,
                       double offset, double *load, data_totals *totals, ife_error *error);

#endif
