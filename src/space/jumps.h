/* The conditions on a face between two materials. */
#ifndef SPACE_JUMPS_H
#define SPACE_JUMPS_H

#include "geometry/geometry.h"
#include "problem/physics.h"
#include "space/basis.h"

/* Side 0 is the face's own piece, and side 1 the other. */
typedef struct {
    int32_t material[2];
    int32_t region; /* whose conditions hold; 0 in perfect contact */
    int32_t inside; /* the side that lies in that region */
} interface;

static inline interface interface_of(const geometry *geo, const band_cell *cell,
                                     const cell_face *face) {
    return (interface){{cell->pieces[face->piece].material, face_far_material(geo, face)},
                       face->contact,
                       face->leaves_contact ? 0 : 1};
}

/* With normals from side 0 to side 1, and q_k = beta du/dn on side k:
 *     u_1 - u_0 = value + resistance q_0,    q_1 - q_0 = flux. */
typedef struct {
    double value[CHUNK], flux[CHUNK], resistance[CHUNK];
} jump_values;

/* At up to CHUNK points. */
ife_status interface_jumps(const model *m, const interface *between, const point_batch *at,
                           jump_values *jumps, ife_error *error);

#endif
