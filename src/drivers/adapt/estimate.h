/* Errors of a solution's results, from the same results on its cells halved.
 *
 * If halving divides an error by at least 2, it is at most twice the change. A change can be small
 * by luck, so each estimate adds what the finer solution may still miss, from the size of the
 * difference itself, in which nothing cancels:
 *     error = safety |Q_fine - Q| + remainder(|u_fine - u|) + round-off. */
#ifndef DRIVERS_ADAPT_ESTIMATE_H
#define DRIVERS_ADAPT_ESTIMATE_H

#include "drivers/adapt/difference.h"
#include "drivers/adapt/layout.h"

/* How the estimates stand to the accuracy. */
typedef struct {
    double allowed[ESTIMATED_COUNT]; /* absolute errors */
    double excess[ESTIMATED_COUNT];  /* the largest estimate over what is allowed */
    double worst;
} verdict;

/* Fills in coarse->estimates. Results that are infinite have infinite ones, and are not judged. */
ife_status estimates_make(const layout *l, ife_solution *coarse, const ife_solution *fine,
                          difference_map *map, verdict *v, ife_error *error);

/* Replaces those results by infinities, and says so. */
ife_status infinities_report(const feature_set *features, ife_solution *s, ife_error *error);

/* The leaves of a point's core, or else the cells that touch it. Returns their count. */
int32_t cells_at_point(const layout *l, const ife_solution *coarse, const difference_map *map,
                       int64_t point, cell_difference *cells[4]);

#endif
