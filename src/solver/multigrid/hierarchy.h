/* The levels of the geometric cycle, from the operator's own grid to one that is solved whole. */
#ifndef SOLVER_MULTIGRID_HIERARCHY_H
#define SOLVER_MULTIGRID_HIERARCHY_H

#include "solver/multigrid/collar.h"
#include "solver/multigrid/slot_sweep.h"
#include "solver/multigrid/sweep.h"

/* Each level halves at least one of two 30-bit counts. */
enum { MOST_LEVELS = 64 };
/* So few unknowns are factorised sooner than another level is built. */
enum { COARSEST_SIZE = 300 };

typedef struct {
    const grid_operator *a;
    grid_operator coarse; /* what `a` points to, below the finest level */
    collar collar;
    sweep_plan plan; /* not on the coarsest level */
    double *r, *z;   /* not on the finest */
} level;

typedef struct {
    int count;
    level levels[MOST_LEVELS];
    sweep_room room;
    slot_sweeps slots; /* of a finest level that is not nodal */
} hierarchy;

/* Chooses the finest level's collar. Call hierarchy_free even after a failure. */
ife_status hierarchy_new(const grid_operator *a, hierarchy **h, ife_error *error);
/* Builds the other levels, and factorises the collars. */
ife_status hierarchy_build(hierarchy *h, ife_error *error);
void hierarchy_free(hierarchy *h);

/* The cycle on such levels; or the factorisation, when the finest collar holds every unknown. */
ife_status geometric_cycle_new(const grid_operator *a, preconditioner *inverse, ife_error *error);

/* Its collar holds every free unknown. */
static inline bool level_is_coarsest(const level *l) {
    return l->collar.size == l->a->free_count;
}

#endif
