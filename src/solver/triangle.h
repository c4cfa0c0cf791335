/* Solves with a sparse Cholesky factor, in parallel over the subtrees of its elimination tree. */
#ifndef SOLVER_TRIANGLE_H
#define SOLVER_TRIANGLE_H

#include "solver/operator.h"

enum { TRIANGLE_PARTS = 8 };

/* Columns are grouped into parts that share no row but those of the trunk, which comes last. Each
 * part works on its own copy of the trunk's rows, so that no sum depends on the thread count. */
typedef struct {
    int64_t size;
    int64_t part_start[TRIANGLE_PARTS + 1];
    int64_t *start;
    int32_t *row;
    double *value;  /* below the diagonal, which is 1 */
    double *pivot;  /* the reciprocals of D, in L D L' */
    int32_t *place; /* in x, of each row of the matrix */
    double *x;      /* the right-hand side, then the solution */
} triangle;

/* From the rows of L', each with D in place of its leading 1; `unknown` is the order of
 * elimination. Call triangle_free even after a failure. */
ife_status triangle_new(const sparse_matrix *columns, triangle *t, ife_error *error);
void triangle_solve(const triangle *t);
void triangle_free(triangle *t);

#endif
