/* A dense contribution to the system, from one body or from the faces between two. */
#ifndef ASSEMBLY_BLOCK_H
#define ASSEMBLY_BLOCK_H

#include "space/space.h"

enum { MOST_BLOCK_ROWS = 2 * IFE_MAX_FUNCTIONS };

typedef struct block {
    struct block *next; /* of the same cell */
    int32_t count;
    side_id side;            /* SIDE_COUNT unless it is a boundary condition's */
    int32_t body;            /* whose unknowns come first */
    const cell_face *face;   /* one of its faces; NULL for a body's own block */
    local_unknown *unknowns; /* may repeat */
    uint8_t *order;          /* their places, by ascending global number */
    double *matrix, *load;
} block;

/* Those of the body on a face's own side, then those of the body across it, if there is one. */
void face_unknowns(const space *sp, int64_t cell, const cell_face *face, local_unknown *unknowns);

/* Zeroed, for a body or for one of its faces. NULL when out of memory. */
block *block_new(const space *sp, int64_t cell, int32_t body_index, const cell_face *face,
                 arena *pool);

/* matrix (u + tail) - load. `tail` may be NULL. */
void block_residual(const block *b, const space_function *u, const double *tail, double *residual);

#endif
