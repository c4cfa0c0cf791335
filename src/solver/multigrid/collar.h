/* The unknowns of one level that are solved exactly: its stored rows and their neighbourhood.
 *
 * With B the inverse on the band and M the rest of the cycle, a level applies
 *     B + (I - B A) M (I - A B).
 * So M meets a residual that is zero on the band, and what it leaves there is overwritten. Its
 * sweeps therefore never need a stored row. */
#ifndef SOLVER_MULTIGRID_COLLAR_H
#define SOLVER_MULTIGRID_COLLAR_H

#include "solver/multigrid/collar_factor.h"
#include "solver/multigrid/island.h"
#include "solver/preconditioner.h"

typedef struct {
    unknown_subset set; /* until band_factorize */
    int64_t size;
    int64_t *unknown;   /* at each of the factor's places; -1 for an island or a spare */
    sparse_matrix rim;  /* the rows that touch the band from outside, in the band's columns */
    island_set islands; /* their constants follow the band's unknowns in the matrix */
    band_factor factor;
    bool indefinite;
    double *saved; /* the residual in the factor's order, then on the rim, then on the islands */
} band;

typedef struct {
    int least, most; /* rings */
    int64_t finest;  /* unknowns on the finest level */
} band_width;

/* Chooses the stored rows and rings of neighbours; or every free unknown, when that is more than
 * `limit` of them. The band starts zeroed, and goes to band_free even after a failure. */
ife_status band_choose(const grid_operator *a, const band_width *width, double limit, band *b,
                       ife_error *error);
/* May run as an OpenMP task. A coarse level may be only semidefinite, as its functions need not be
 * independent. The finest may be indefinite, where a sliver defeats the paper's penalty. */
ife_status band_factorize(const grid_operator *a, bool coarse, band *b, ife_error *error);
void band_free(band *b);

/* r becomes (I - A B) r, and r . B r is added to the size. */
void band_enter(const band *b, double *r, correction_size *size);
/* r is restored, and z on the band comes to satisfy its equations. */
void band_leave(const band *b, double *r, double *z, correction_size *size);

#endif
