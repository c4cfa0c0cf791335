/* Solves with a sparse Cholesky factor, in parallel over the subtrees of its elimination tree. */
#ifndef SOLVER_DIRECT_SUBSTITUTION_H
#define SOLVER_DIRECT_SUBSTITUTION_H

#include "solver/direct/columns.h"
#include "solver/operator.h"

enum { TRIANGLE_PARTS = 8 };

/* Columns are grouped into parts that share no row but those of the trunk, which comes last. Each
 * part works on its own copy of the trunk's rows, so that no sum depends on the thread count. */
typedef struct {
    int64_t size;
    int64_t part_start[TRIANGLE_PARTS + 1];
    factor_columns columns;
    int32_t *place; /* in x, of each row of the matrix */
} triangle;

/* From what cholesky_columns gives. Call triangle_free even after a failure. */
ife_status triangle_new(const sparse_matrix *columns, triangle *t, ife_error *error);
/* Of x, which holds the right-hand side, then the solution, and has room beyond them. */
int64_t triangle_length(const triangle *t);
void triangle_solve(const triangle *t, double *x);
void triangle_free(triangle *t);

#endif
