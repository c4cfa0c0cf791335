/* The form of the terms between two bodies, and between a body and a boundary condition.
 *
 * With J(u) = u_0 - u_1 plus the given jump, and S(u) a weighted mean of beta du/dn, all are
 *     J(v) (penalty J(u) - damping S(u)) + sign damping S(v) (J(u) + R S(u)).
 * A resistance R, of a contact or of a film, enters as damping = 1 / (1 + gamma R) and
 * penalty = gamma damping. That passes from Nitsche's terms at R = 0 to [u][v] / R without locking
 * (Juntunen and Stenberg, Math. Comp. 78, 2009). On a boundary, u_1 is the given or floating value.
 */
#ifndef ASSEMBLY_FORM_H
#define ASSEMBLY_FORM_H

#include "assembly/face_values.h"
#include "assembly/system.h"
#include "assembly/treatment.h"
#include "space/jumps.h"

/* Faces between the same two pieces, or one piece and one boundary, whose points are in work->rule.
 */
typedef struct {
    const linear_system *sys;
    const space *space;
    term_work *work;
    int64_t index;
    const cell_face *face;
    face_treatment treatment;
    int32_t side_count;
    interface between;
} face_job;

/* The coefficients of the form at each point of a chunk. */
typedef struct {
    double share[2][CHUNK]; /* of each side in the mean flux */
    double penalty[CHUNK], damping[CHUNK];
    double inflow[CHUNK];
    jump_values jumps;
} face_form;

/* For a chunk whose functions are in work->sides. */
ife_status form_set(const face_job *job, const point_batch *at, face_form *form, ife_error *error);

#endif
