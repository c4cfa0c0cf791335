/* Approximate inverses of an operator, which the iteration turns into solutions. */
#ifndef SOLVER_PRECONDITIONER_H
#define SOLVER_PRECONDITIONER_H

#include "solver/direct/factor.h"

typedef struct {
    double product; /* r . z */
    double largest; /* magnitude in z */
} correction_size;

typedef struct preconditioner preconditioner;

/* A preconditioner that takes over once the iterations have left more of the error than `rate`
 * each. IFE_FAILED means that it cannot. */
typedef struct {
    ife_status (*create)(const grid_operator *a, preconditioner *inverse, ife_error *error);
    double rate;
} successor;

struct preconditioner {
    void *self;
    /* z is about the inverse applied to r, which is borrowed and comes back as it was. Both are
     * zero off the free unknowns, z on entry too. */
    ife_status (*apply)(void *self, double *r, double *z, correction_size *size, ife_error *error);
    void (*destroy)(void *self);
    bool exact;    /* but for round-off */
    bool definite; /* and symmetric, as conjugate gradients need */
    /* The operator is definite only once a full step has cleared the residual on the collar. */
    bool saddle;
    successor stronger; /* zeroed when there is none */
};

/* A factorisation of the whole operator. IFE_FAILED means that a pivot was unfit. */
ife_status direct_new(const grid_operator *a, const factor_type *type, preconditioner *inverse,
                      ife_error *error);

/* A V-cycle; or the factorisation itself, when most of the free unknowns would be solved directly
 * anyway. IFE_FAILED means that the operator is far from positive definite. */
ife_status multigrid_new(const grid_operator *a, preconditioner *inverse, ife_error *error);

#endif
