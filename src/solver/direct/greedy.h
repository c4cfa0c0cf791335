/* Orders a region that grid lines do not serve, such as the bodies of refined cells. */
#ifndef SOLVER_DIRECT_GREEDY_H
#define SOLVER_DIRECT_GREEDY_H

#include "solver/direct/dissection.h"

/* Reorders the `count` vertices from order[first], which ascend, and sets their positions. Puts
 * each supernode in `ending` at the place of its last vertex, and adds their number to *made. */
ife_status greedy_order(const dissection *d, int32_t first, int32_t count, supernode *ending,
                        int32_t *made, ife_error *error);

#endif
