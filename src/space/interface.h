/* The conditions on a face between two materials. */
#ifndef SPACE_INTERFACE_H
#define SPACE_INTERFACE_H

#include "geometry/geometry.h"
#include "problem/physics.h"
#include "space/basis.h"

/* Side 0 is the face's own piece, and side 1 the other. */
typedef struct {
    int32_t material[2];
    int32_t inside; /* the side whose region's conditions hold; -1 in perfect contact */
} interface;

/* The later region's conditions hold; failing any, the earlier one's, where its curve runs. */
ife_status interface_of(const model *m, const geometry *geo, const band_cell *cell,
                        const cell_face *face, interface *result, ife_error *error);

/* With normals from side 0 to side 1, and q_k = beta du/dn on side k:
 *     u_1 - u_0 = value + resistance q_0,    q_1 - q_0 = flux. */
typedef struct {
    double value[CHUNK], flux[CHUNK], resistance[CHUNK];
} jump_values;

/* At up to CHUNK points. */
ife_status interface_jumps(const model *m, const interface *between, const point_batch *at,
                           jump_values *jumps, ife_error *error);

#endif
