/* A dense contribution to the matrix: from one body, from the faces between two, or from a body's
 * faces on one boundary. */
#ifndef ASSEMBLY_BLOCK_H
#define ASSEMBLY_BLOCK_H

#include "space/function.h"

enum { MOST_BLOCK_ROWS = 2 * IFE_MAX_FUNCTIONS };

typedef struct block {
    struct block *next; /* of the same cell */
    int32_t count;
    int32_t near_count;      /* the unknowns of `body` come first, and then those across the face */
    int32_t body;            /* of the cell that holds the block */
    int32_t boundary;        /* NO_BOUNDARY unless it is a condition's */
    int32_t other_cell;      /* across its face, or -1 */
    bool loaded;             /* one of its faces has data or a lift */
    bool shares_matrix;      /* with the blocks of cells like its own */
    const cell_face *face;   /* one of its faces; NULL for a body's own block */
    int64_t first_load;      /* its place among the loads of all blocks */
    local_unknown *unknowns; /* may repeat */
    double *matrix;
} block;

/* Whether it gives the function 1 a residual. Any other's would be nothing but round-off. */
static inline bool block_holds_level(const block *b) {
    return b->boundary != NO_BOUNDARY && b->count == b->near_count;
}

/* Those of the body on a face's own side; then those of the body across it, or the potential of a
 * floating boundary. Returns their count. */
int32_t face_unknowns(const space *sp, int64_t cell, const cell_face *face,
                      local_unknown unknowns[MOST_BLOCK_ROWS]);

/* For a body or for one of its faces, with no matrix yet. Each is NULL when out of memory. */
block *block_new(const space *sp, int64_t cell, int32_t body_index, const cell_face *face,
                 arena *pool);
block *block_copy(const block *b, arena *pool);

/* Whether it is the block for a face of its cell. One serves all the faces along one edge between
 * the same two bodies, or between a body and the same boundary. */
bool block_serves(const space *sp, int64_t cell, const block *b, const cell_face *face);

/* A row, applied to the function 1. */
double block_row_sum(const block *b, int32_t row);

/* matrix (u + tail) - load. `tail` may be NULL. */
void block_residual(const block *b, const double *load, const space_function *u, const double *tail,
                    double *residual);

#endif
