/* The element's unknowns, as they act on functions that differ from piece to piece. */
#ifndef SPACE_FUNCTIONAL_H
#define SPACE_FUNCTIONAL_H

#include "problem/physics.h"
#include "space/space.h"

/* What of an unknown lies on each of a part's two pieces. */
void functional_split(const band_cell *cell, int32_t part, const int32_t pieces[2],
                      const ife_unknown *unknown, struct ife_share shares[2]);

/* A function, as one material has it. */
typedef ife_status (*material_function)(const void *user, int32_t material, const point_batch *at,
                                        double *value, ife_error *error);

/* Unknown k of a body that shares its unknowns. */
ife_status functional_apply(const space *sp, const band_cell *cell, const body *b, int32_t k,
                            material_function f, const void *user, double *value, ife_error *error);

#endif
