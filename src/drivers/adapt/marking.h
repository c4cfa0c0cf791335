/* Choosing the cells to halve. */
#ifndef DRIVERS_ADAPT_MARKING_H
#define DRIVERS_ADAPT_MARKING_H

#include "drivers/adapt/estimate.h"

typedef struct {
    double worst_at[2]; /* the middle of the cell that holds most of the error */
    bool too_deep;      /* that cell cannot be halved again */
    bool everywhere;    /* most of the grid's own cells are wanted, so the grid should be doubled */
} marking_outcome;

/* Adds to the layout's tree and levels; it then needs settling. */
ife_status marking_apply(layout *l, const ife_solution *coarse, const difference_map *map,
                         const verdict *v, marking_outcome *outcome, ife_error *error);

#endif
