/* The system's matrix: stencils away from interfaces and sides, stored rows near them.
 *
 * Unknowns. Grid node (i, j) is site j (nx + 1) + i. It has `slots` lattice unknowns, numbered
 * site * slots + slot: those on the node, on the edges to its right and above it, and inside the
 * cell between them. Unknowns owned by cut cells follow the lattice. Vectors have `size` entries;
 * only free unknowns have rows, and their columns are free or fixed. Along a periodic direction
 * the last line of sites is unused, and stored rows refer to the first instead.
 *
 * Constants. The function 1 has coefficient 1 on each lattice unknown and on each owned unknown
 * that is its own anchor, and 0 on the others. Rows are applied to differences from their anchor's
 * value, so that a constant meets no round-off, however stiff the material that carries it:
 *     (A u)_i = sum_j a_ij (u_j - one_j u_anchor(i)) + row_sum_i u_anchor(i).
 *
 * Mass and reaction terms. For sigma M + K, the entries hold both terms, the diagonal included,
 * and a row's sum is the integral of sigma times its function. Assembly integrates that sum by
 * itself: adding up the entries would bury it in the round-off of K. It goes in `stencil_sums`
 * under a constant stencil, in `varying_sums` under a varying one, and in `row_sum` for a stored
 * row. A run is varying where either beta or sigma is. */
#ifndef SOLVER_OPERATOR_H
#define SOLVER_OPERATOR_H

#include "solver/sparse.h"

typedef enum { UNKNOWN_FREE, UNKNOWN_FIXED, UNKNOWN_UNUSED } unknown_state;

/* A stencil entry: its column is this slot of the site at this offset. */
typedef struct {
    int32_t di, dj, slot;
} stencil_entry;

enum { STENCIL_VARYING = -1 };

/* Sites [first, last) of one grid line, whose unknowns are all free and follow one stencil.
 * They never lie on the grid's outline or wrap around it. Their columns are lattice unknowns, and a
 * fixed one among them lies on that outline. */
typedef struct {
    int32_t first, last;
    int32_t stencil; /* an index into `stencils`, or STENCIL_VARYING */
} stencil_run;

typedef struct {
    int64_t anchor; /* the unknown of the constant function on the same piece or cell */
    int64_t i, j;   /* its cell */
    /* Its coefficient when the bilinear hat of a corner of that cell is projected into the cell's
     * space, for corners (i, j), (i + 1, j), (i, j + 1), (i + 1, j + 1). */
    double hat[4];
} owned_unknown;

typedef struct {
    int64_t nx, ny; /* cells */
    double hx, hy;
    bool periodic[2];
    bool symmetric;
    int32_t degree; /* of the element */
    int32_t slots;
    /* One unknown a node. The pattern is then all nine neighbours, with di running fastest. */
    bool nodal;
    const double (*slot_hat)[4]; /* per slot, as owned_unknown's hat */
    const double (*slot_at)[2];  /* per slot: its place in the cell, in [0, 1)^2 */

    int64_t lattice; /* (nx + 1) (ny + 1) slots */
    int64_t size;
    int64_t free_count;
    const uint8_t *state;       /* unknown_state */
    const owned_unknown *owned; /* size - lattice of them, all free or fixed */

    /* Slot s has entries pattern_start[s] to pattern_start[s + 1], by ascending column. */
    int32_t *pattern_start;
    stencil_entry *pattern;
    int32_t stencil_count;
    double *stencils;     /* [stencil * entries + entry], where entries = pattern_start[slots] */
    double *varying;      /* [entry * sites + site]; NULL when no run needs it */
    double *stencil_sums; /* [stencil * slots + slot]; NULL when all are zero */
    double *varying_sums; /* [slot * sites + site]; likewise */
    int64_t *run_start;   /* line j has runs run_start[j] to run_start[j + 1], from left to right */
    stencil_run *runs;

    /* Every other free unknown has a stored row. Rows and their columns ascend. */
    int64_t row_count;
    int64_t *row_unknown;
    int64_t *row_start;
    int64_t *column;
    double *value;
    double *row_sum; /* the row applied to the function 1, fixed columns included */
} grid_operator;

/* Frees the arrays that are not const, and accepts NULL. */
void operator_free(grid_operator *a);

/* r = load - A u on free unknowns, and 0 elsewhere. `u` holds the values of fixed unknowns.
 * A NULL load is zero, and r is neither of the others. Returns the sum of u r. */
double operator_residual(const grid_operator *a, const double *load, const double *u, double *r);
/* The same with 0 in the stored rows. */
double operator_runs_residual(const grid_operator *a, const double *load, const double *u,
                              double *r);
/* In one pass: p = z + beta p, then z = -A p. Both are zero off the free unknowns. Returns p . A p.
 */
double operator_turn(const grid_operator *a, double beta, double *z, double *p);

/* The rows and columns of the free unknowns, ascending. */
ife_status operator_to_sparse(const grid_operator *a, sparse_matrix *matrix, ife_error *error);

#endif
