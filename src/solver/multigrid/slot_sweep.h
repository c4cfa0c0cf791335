/* Smoothing for an element that is not nodal, and transfer to bilinear hats on the same grid. */
#ifndef SOLVER_MULTIGRID_SLOT_SWEEP_H
#define SOLVER_MULTIGRID_SLOT_SWEEP_H

#include "solver/preconditioner.h"
#include "solver/subset.h"

typedef struct {
    const grid_operator *a;
    int count;      /* each way */
    double *scales; /* 1 over each row's norm; 0 on the collar, which is not swept */
    double *residual;
} slot_sweeps;

/* The rings that the collar needs. With one, no sweep needs a stored row; the smaller stencils of
 * the first degree take a second, to reach as far from the interface. */
static inline int slot_sweep_rings(const grid_operator *a) {
    return a->degree == 1 ? 2 : 1;
}

/* Call slot_sweeps_free even after a failure. */
ife_status slot_sweeps_new(const grid_operator *a, const unknown_subset *collar, slot_sweeps *s,
                           ife_error *error);
void slot_sweeps_free(slot_sweeps *s);

/* With S the sweeps: z = S r, and coarse_r = P' (r - A z). */
void slot_sweep_down(const slot_sweeps *s, const double *r, double *z, double *coarse_r);
/* z += P coarse_z, swept again. */
correction_size slot_sweep_up(const slot_sweeps *s, const double *r, const double *coarse_z,
                              double *z);

#endif
