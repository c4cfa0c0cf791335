#include "assembly/treatment.h"

static face_treatment by_bodies(const space *sp, const body *near, const body *far,
                                const cell_face *face) {
    if (near->core && far->core)
        return face->other_cell < 0 ? FACE_ARM : FACE_NOTHING;
    if (near->owned || far->owned)
        return FACE_NITSCHE;
    if (far == near && face->edge == EDGE_NONE)
        return FACE_IMMERSED;
    if (sp->model->scheme == SCHEME_GALERKIN)
        return FACE_NOTHING;
    return face->whole_edge ? FACE_SHARED : FACE_PAPER;
}

face_treatment face_treatment_of(const space *sp, int64_t cell, const cell_face *face) {
    const body *near = space_body(sp, cell, face->piece);
    if (face->other_cell >= 0)
        return by_bodies(sp, near, space_body(sp, face->other_cell, face->other_piece), face);
    const boundary *b = &sp->model->boundaries[face->boundary];
    switch (b->condition.kind) {
    case CONDITION_NEUMANN:
        return b->condition.value.kind == FIELD_ABSENT ? FACE_NOTHING : FACE_NATURAL;
    case CONDITION_ROBIN:
        /* No polynomial vanishes along a curve, so there a large h alone would lock. */
        return b->kind == BOUNDARY_SIDE || near->core ? FACE_NATURAL : FACE_NITSCHE;
    default:
        return by_bodies(sp, near, near, face);
    }
}

double scheme_sign(const model *m) {
    return m->scheme == SCHEME_INCOMPLETE ? 0 : m->scheme == SCHEME_NONSYMMETRIC ? 1 : -1;
}

int32_t face_order(const space *sp, int64_t cell, const cell_face *face) {
    int32_t degree = sp->cells[cell].pieces[face->piece].functions.degree;
    if (face->other_cell >= 0) {
        const int32_t other =
            sp->cells[face->other_cell].pieces[face->other_piece].functions.degree;
        degree = other > degree ? other : degree;
    }
    return 2 * degree + 1;
}
