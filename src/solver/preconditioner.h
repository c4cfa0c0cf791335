/* Approximate inverses of an operator, which the iteration turns into solutions. */
#ifndef SOLVER_PRECONDITIONER_H
#define SOLVER_PRECONDITIONER_H

#include "solver/factor.h"

typedef struct {
    void *self;
    /* z is about the inverse applied to r. Both are zero off the free unknowns, z on entry too. */
    ife_status (*apply)(void *self, const double *r, double *z, ife_error *error);
    void (*destroy)(void *self);
    bool exact;    /* but for round-off */
    bool definite; /* and symmetric, as conjugate gradients need */
} preconditioner;

/* A factorisation of the whole operator. IFE_FAILED means that a pivot was unfit. */
ife_status direct_new(const grid_operator *a, const factor_type *type, preconditioner *inverse,
                      ife_error *error);

#endif
