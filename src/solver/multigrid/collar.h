/* The collar: the unknowns of one level that are solved exactly. It holds the stored rows and a few
 * rings of their neighbours. The next ring is its rim.
 *
 * With B the inverse on the collar and M the rest of the cycle, a level applies
 *     B + (I - B A) M (I - A B),
 * which is symmetric multiplicative Schwarz (Xu, SIAM Review 34, 1992). So M meets a residual that
 * is zero on the collar, and what it leaves there is overwritten. Its sweeps therefore never need a
 * stored row. */
#ifndef SOLVER_MULTIGRID_COLLAR_H
#define SOLVER_MULTIGRID_COLLAR_H

#include "solver/multigrid/collar_factor.h"
#include "solver/multigrid/island.h"
#include "solver/preconditioner.h"

/* A collar starts zeroed, and goes to collar_free even after a failure. */
typedef struct {
    const grid_operator *a;
    unknown_subset set; /* until it is factorised */
    int64_t size;
    int64_t *unknown;    /* at each of the factor's places; -1 for an island or a spare */
    sparse_matrix rim;   /* the rim's rows, in the factor's places */
    sparse_matrix inner; /* its transpose, without the empty rows; `unknown` is their place */
    island_set islands;  /* their constants follow the collar's unknowns in the matrix */
    collar_factor factor;
    bool indefinite;
    double *saved, *saved_rim; /* the residual at the factor's places, and on the rim */
} collar;

typedef struct {
    int least, most; /* rings */
    int64_t finest;  /* unknowns on the finest level */
    double share;    /* a collar with more of the free unknowns takes them all */
} collar_width;

ife_status collar_choose(const grid_operator *a, const collar_width *width, collar *c,
                         ife_error *error);
ife_status collar_choose_all(const grid_operator *a, collar *c, ife_error *error);

/* Factorises the collars of a cycle side by side, the finest first in the list. That one may be
 * indefinite, where a sliver defeats the paper's penalty. The others may be only semidefinite, as
 * coarse functions need not be independent. */
ife_status collars_factorize(int count, collar *const *collars, ife_error *error);
void collar_free(collar *c);

/* r becomes (I - A B) r. Returns r . B r. */
double collar_enter(const collar *c, double *r);
/* r is restored, and z on the collar comes to satisfy its equations. *largest is raised to the
 * largest magnitude there. */
void collar_leave(const collar *c, double *r, double *z, double *largest);

#endif
