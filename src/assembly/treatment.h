/* Which terms a face gets. */
#ifndef ASSEMBLY_TREATMENT_H
#define ASSEMBLY_TREATMENT_H

#include "space/space.h"

/* Those from FACE_NATURAL on have terms of their own. */
typedef enum {
    FACE_NOTHING,  /* insulated, or left out by the scheme */
    FACE_SHARED,   /* a whole edge, which shared or fixed unknowns take care of */
    FACE_IMMERSED, /* an arc within a body that shares its unknowns */
    FACE_NATURAL,  /* Neumann, or Robin on a side */
    FACE_ARM,      /* a core's modes vanish where u is held, so only its constant is tied there */
    FACE_PAPER,    /* the paper's terms, on a cut edge */
    FACE_NITSCHE   /* weak coupling with weights, to a body that owns its unknowns */
} face_treatment;

face_treatment face_treatment_of(const space *sp, int64_t cell, const cell_face *face);

/* The factor of the adjoint term: -1, 0 or 1. */
double scheme_sign(const model *m);

/* The order of quadrature on a face. */
int32_t face_order(const space *sp, int64_t cell, const cell_face *face);

#endif
