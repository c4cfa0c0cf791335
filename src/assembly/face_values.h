/* A body's functions and their fluxes on a face, and the scratch space of all local terms. */
#ifndef ASSEMBLY_FACE_VALUES_H
#define ASSEMBLY_FACE_VALUES_H

#include "assembly/block.h"
#include "space/energy.h"
#include "space/memo.h"

/* Each row's values, and its beta du/dn, on a chunk of a face. */
typedef struct {
    basis_values functions;
    double flux[MOST_ROWS][CHUNK];
    beta_values beta;
} face_values;

/* One thread's scratch. Starts zeroed. */
typedef struct {
    rule rule;
    face_values sides[2];
    double rows[4][MOST_BLOCK_ROWS + 1][CHUNK];
    memo known;
    arena pool;
    arena passing; /* for what is not needed once the rows are built */
} term_work;

/* As a parallel loop's `finish`, for work whose pool holds nothing that lasts. */
void term_work_finish(void *user, void *work);

/* The cell and the piece on one side of a face of `cell`: 0 is its own, and 1 the other. */
static inline int64_t face_cell(int64_t cell, const cell_face *face, int32_t side) {
    return side ? face->other_cell : cell;
}

static inline int32_t face_piece(const cell_face *face, int32_t side) {
    return side ? face->other_piece : face->piece;
}

/* At the chunk of `r` that starts at `first`. Fluxes are along the rule's normals. */
ife_status face_evaluate(const space *sp, int64_t cell, const cell_face *face, int32_t side,
                         const rule *r, int64_t first, face_values *out, ife_error *error);

/* The same for one row: the sum of the side's functions and its lift, with these weights. */
ife_status face_evaluate_sum(const space *sp, int64_t cell, const cell_face *face, int32_t side,
                             const double *weights, const rule *r, int64_t first, face_values *out,
                             ife_error *error);

/* Whether a piece's terms are those of any other cell like it. If so, describes it in one side of
 * a key. */
bool piece_describe(const space *sp, int64_t cell, int32_t piece, int32_t side, memo_key *key);

/* Puts the points of one face into work->rule. Where it crosses a map, they may fill many chunks.
 */
ife_status face_set_rule(const space *sp, term_work *work, int64_t cell, const cell_face *face,
                         ife_error *error);

/* One over the cell's width along a normal, which scales every trace inequality. */
static inline double inverse_width(const band_cell *cell, double nx, double ny) {
    const double across = nx / cell->h[0], up = ny / cell->h[1];
    return sqrt(across * across + up * up);
}

#endif
