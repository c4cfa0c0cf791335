/* Where a solution differs from the one on its cells halved, which stands in for the truth. */
#ifndef DRIVERS_ADAPT_DIFFERENCE_H
#define DRIVERS_ADAPT_DIFFERENCE_H

#include "drivers/solution.h"

/* Of e, the difference, on one cell. With several columns, each is the largest over them. */
typedef struct {
    cell_place place;
    bool present;
    double energy; /* the integral of beta |grad e|^2 */
    double slope;  /* that of |grad e|^2 in the plane: about the square of how much e varies */
    double beta;   /* the largest, times the measure of revolution */
    double peak;   /* the largest |e| */
} cell_difference;

typedef struct {
    /* The coarser solution's band, and then every cell of its grid by rows. */
    cell_difference *cells;
    int64_t count;
    ife_interval range; /* of the finer u */
} difference_map;

/* The caller frees map->cells, after a failure too. */
ife_status difference_measure(const ife_solution *coarse, const ife_solution *fine,
                              difference_map *map, ife_error *error);

/* That of the cell at a point of the domain; NULL outside it. */
cell_difference *difference_at(const difference_map *map, const ife_solution *coarse,
                               const double at[2]);

#endif
