/* Splitting faces where their conditions switch: where a formula passes from one branch to another,
 * or another region's conditions take over. Quadrature then sees smooth data on each. */
#ifndef GEOMETRY_SWITCHES_H
#define GEOMETRY_SWITCHES_H

#include "geometry/geometry.h"

/* Whether some Dirichlet formula may jump. */
bool switches_in_dirichlet_data(const model *m);

/* Also sets each interface's `contact`. */
ife_status switches_apply(geometry *geo, ife_error *error);

#endif
