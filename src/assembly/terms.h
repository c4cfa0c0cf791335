/* The terms of the band's cells: volumes, faces and boundary conditions. */
#ifndef ASSEMBLY_TERMS_H
#define ASSEMBLY_TERMS_H

#include "assembly/system.h"
#include "space/energy.h"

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
    struct known_limits {
        int32_t material, edges; /* no edges: nothing is known */
        double limits[2];
    } known[64];
    arena pool;
} term_work;

typedef enum {
    FACE_NOTHING,  /* insulated, or left out by the scheme */
    FACE_SHARED,   /* a whole edge, which shared or fixed unknowns take care of */
    FACE_IMMERSED, /* an arc within a body that shares its unknowns */
    FACE_NATURAL,  /* Neumann or Robin */
    FACE_PAPER,    /* the paper's terms, on a cut edge */
    FACE_NITSCHE   /* weak coupling with weights, to a body that owns its unknowns */
} face_treatment;

face_treatment face_treatment_of(const space *sp, int64_t cell, const cell_face *face);

/* The factor of the adjoint term: -1, 0 or 1. */
double scheme_sign(const model *m);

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

/* The order of quadrature on a face. */
int32_t face_order(const space *sp, int64_t cell, const cell_face *face);

/* One over the cell's width along a normal, which scales every trace inequality. */
double inverse_width(const grid *g, double nx, double ny);

/* A body's block, which goes into work->pool. Adds to the totals and beta of `terms`. */
ife_status volume_block(const linear_system *sys, term_work *work, int64_t cell, int32_t body_index,
                        cell_terms *terms, block **result, ife_error *error);

/* The least L with: the integral over the piece's Nitsche faces of (beta du/dn)^2 / inverse_width
 * is at most L times its share of the body's energy. `energy` is the body's block. */
ife_status trace_limit(const space *sp, term_work *work, int64_t cell, int32_t piece,
                       const block *energy, double *limit, ife_error *error);

/* The same for each part of a plain cell. */
ife_status plain_limits(const linear_system *sys, term_work *work, int64_t cell, double *limits,
                        ife_error *error);

/* Adds the blocks of a cell's primary faces. Every cell's limits and beta must be known. */
ife_status face_blocks(linear_system *sys, term_work *work, int64_t cell, ife_error *error);

/* Adds what a cell's primary faces contribute to the energy of u. It is zero for the exact
 * solution, and makes the discrete energy converge twice as fast as the gradient. */
ife_status face_energy(const linear_system *sys, term_work *work, int64_t cell,
                       const space_function *u, double *energy, ife_error *error);

#endif
