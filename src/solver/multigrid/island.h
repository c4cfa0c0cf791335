/* Islands: connected sets of stencil rows that a collar surrounds.
 *
 * A coarse grid locks together stiff bodies that lie within a cell of each other. So the collar
 * takes each island's constant as one more unknown, and every body can float on every level. These
 * are the deflation vectors of Vuik, Segal and Meijerink (J. Comput. Phys. 152, 1999).
 *
 * With e the function that is 1 on an island alone, A e is the sum of
 *   - on the collar: the sum of the island's rim rows, transposed;
 *   - on those rim rows: minus the sum of their entries in the collar's columns;
 *   - on all the island: the rows' sums, which are zero without a mass term. */
#ifndef SOLVER_MULTIGRID_ISLAND_H
#define SOLVER_MULTIGRID_ISLAND_H

#include "solver/subset.h"

typedef struct {
    int64_t first, last; /* unknowns, in one run */
    int32_t stencil;
    int64_t island;
    double sum; /* scratch */
} island_span;

/* Starts zeroed. */
typedef struct {
    const grid_operator *a;
    int64_t count;
    int64_t span_count;
    island_span *spans; /* ascending */
} island_set;

/* For a nodal operator. A lone island has none to lock to, and is left out. Call islands_free even
 * after a failure. */
ife_status islands_find(const grid_operator *a, const unknown_subset *collar, island_set *set,
                        ife_error *error);
void islands_free(island_set *set);

/* Gives the collar's lower triangle a row, and the rim a column, for each island. The matrix's list
 * of unknowns stays as it was. */
ife_status islands_append(const island_set *set, sparse_matrix *matrix, sparse_matrix *rim,
                          ife_error *error);

/* In the rest, an island's unknown is x[place[island]]. */

/* x += e . r */
void islands_sum(const island_set *set, const double *r, const int32_t *place, double *x);
/* z += x e */
void islands_raise(const island_set *set, const double *x, const int32_t *place, double *z);

/* With m the part of A e that a mass term makes: r -= x m; r += x m; and x -= m . z. */
void islands_lower_residual(const island_set *set, const double *x, const int32_t *place,
                            double *r);
void islands_restore_residual(const island_set *set, const double *x, const int32_t *place,
                              double *r);
void islands_subtract_mass(const island_set *set, const double *z, const int32_t *place, double *x);

#endif
