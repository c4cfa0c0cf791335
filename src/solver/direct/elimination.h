/* The numerical work on one substructure: its factors and its update, and its share of a solve. */
#ifndef SOLVER_DIRECT_ELIMINATION_H
#define SOLVER_DIRECT_ELIMINATION_H

#include "solver/direct/factor.h"
#include "solver/direct/substructure.h"

typedef struct {
    const grid_operator *a;
    /* By unknown: its number in this substructure, counted from 1; or 0. */
    const int32_t *number;
    /* Under LU, by unknown: the power of 2 by which its row and its column are multiplied, to bring
     * the diagonal near 1. Pivots are then judged alike in stiff and soft materials. */
    const double *scale;
} matrix_source;

/* LU takes its pivots within a substructure. They are unfit if an entry of L_BI exceeds this, since
 * refinement needs the factors to keep about half of their digits. */
static const double LARGEST_MULTIPLIER = 1e7;

typedef struct {
    /* Under a lease, and confined. Fills in `update`, and puts `factors` in the pool. IFE_FAILED
     * means that a pivot was unfit, and nothing else. */
    ife_status (*eliminate)(const matrix_source *source, substructure *s, arena *pool,
                            ife_error *error);
    double (*kept_bytes)(const substructure *s); /* about what those factors will take */
    /* On its vector: x_I = L_II^-1 x_I and x_B -= L_BI x_I; and x_I = U_II^-1 (x_I - U_IB x_B). */
    void (*forward)(const substructure *s);
    void (*backward)(const substructure *s);
} elimination_method;

extern const elimination_method cholesky_front, lu_front, cholmod_subdomain, umfpack_subdomain;

struct factor_type {
    bool symmetric; /* and definite */
    const elimination_method *front, *subdomain;
    int32_t subdomain_limit; /* in unknowns */
};

#endif
