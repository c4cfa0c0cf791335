/* The factors of a whole operator, found and used as tasks over its substructures. */
#ifndef SOLVER_DIRECT_FACTORIZATION_H
#define SOLVER_DIRECT_FACTORIZATION_H

#include "solver/direct/elimination.h"

typedef struct {
    const factor_type *type;
    substructure_tree tree;
    double *vectors; /* of all the substructures */
    double *scale;   /* as in matrix_source; NULL under Cholesky */
} factorization;

/* IFE_FAILED means that a pivot was unfit. Call factorization_free even after a failure. */
ife_status factorization_new(const grid_operator *a, const factor_type *type, factorization *f,
                             ife_error *error);
void factorization_free(factorization *f);

static inline const elimination_method *method_of(const factorization *f, const substructure *s) {
    return s->sparse ? f->type->subdomain : f->type->front;
}

#endif
