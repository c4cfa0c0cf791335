/* Islands: connected sets of stencil rows that a band surrounds.
 *
 * A coarse grid locks together stiff bodies that lie within a cell of each other. So the band takes
 * each island's constant as one more unknown, and every body can float on every level. */
#ifndef SOLVER_MULTIGRID_ISLAND_H
#define SOLVER_MULTIGRID_ISLAND_H

#include "solver/subset.h"

typedef struct {
    int64_t first, last; /* unknowns, on one grid line */
    int64_t island;
    double sum;
} island_span;

typedef struct {
    int64_t count;
    int64_t span_count;
    island_span *spans; /* ascending; the caller frees them, after a failure too */
} island_set;

/* For a nodal operator. A lone island has none to lock to, and is left out. */
ife_status islands_find(const grid_operator *a, const unknown_subset *band, island_set *set,
                        ife_error *error);

/* Gives the band's lower triangle a row, and the rim a column, for each island. The matrix's list
 * of unknowns stays as it was. */
ife_status islands_append(const island_set *set, sparse_matrix *matrix, sparse_matrix *rim,
                          ife_error *error);

/* sums[island] = r summed over it. */
void islands_sum(const island_set *set, const double *r, double *sums);
/* Adds x[place[island]] to z on each. */
void islands_raise(const island_set *set, const double *x, const int32_t *place, double *z);

#endif
