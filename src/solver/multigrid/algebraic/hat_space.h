/* The auxiliary space (Xu, Computing 56, 1996) of bilinear hats on an operator's own grid.
 *
 * A continuous hat would lock together two stiff bodies that come within a cell of each other, or
 * the two sides of a crack. So a node whose hat covers parts that are only weakly coupled has one
 * copy for each. Node numbers start with the sites, which the lattice unknowns take from; further
 * copies follow. A hub is a node of its own. */
#ifndef SOLVER_MULTIGRID_ALGEBRAIC_HAT_SPACE_H
#define SOLVER_MULTIGRID_ALGEBRAIC_HAT_SPACE_H

#include "solver/multigrid/algebraic/network.h"
#include "solver/operator_row.h"

/* Starts zeroed, and goes to hat_space_free even after a failure. */
typedef struct {
    const grid_operator *a;
    int32_t size;
    uint8_t *state;                        /* of each site's hat, as the lattice has it */
    compact_matrix owned, owned_transpose; /* the owned unknowns' rows of the interpolation P */
} hat_space;

/* Unless they are `copied`, the nodes are just the sites. */
ife_status hat_space_new(const grid_operator *a, bool copied, hat_space *space, ife_error *error);
void hat_space_free(hat_space *space);

/* scale P' A P */
ife_status hat_network(const hat_space *space, double scale, network *n, ife_error *error);

/* A hub is an owned unknown that belongs to no one cell, such as a floating conductor's potential.
 */
bool operator_has_hub(const grid_operator *a);

/* A lattice unknown's row of P, with the fixed nodes in it. */
typedef struct {
    int count;
    int32_t node[4];
    double weight[4];
} lattice_hats;

lattice_hats lattice_hats_of(const grid_operator *a, int64_t unknown);

/* Calls `visit` on each lattice unknown that takes from a site's hat. */
void hat_visit_lattice(const grid_operator *a, int64_t site,
                       void (*visit)(void *user, int64_t unknown, double weight), void *user);

#endif
