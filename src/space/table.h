/* The shape functions of a plain cell at its quadrature points, for work on whole runs of cells. */
#ifndef SPACE_TABLE_H
#define SPACE_TABLE_H

#include "space/fold.h"

typedef struct {
    double s, t, weight; /* the weight is an area, without grid_measure */
    /* Per unknown of the cell; zero for those of the other triangle. */
    double value[IFE_MAX_FUNCTIONS], dx[IFE_MAX_FUNCTIONS], dy[IFE_MAX_FUNCTIONS];
} table_point;

/* The most components that a table's data have. */
enum { FOLDED_ROWS = 3 };

typedef struct {
    const space *space;
    int64_t count;
    table_point *points;
    int64_t offset[IFE_MAX_FUNCTIONS]; /* of each unknown, from the first of the cell's site */
    /* Where cells straddle a map: for data that are constant between seams, and for any other. */
    fold_rule folds[2];
    double (*folded)[BATCH]; /* FOLDED_ROWS for each point, for each thread */
} cell_table;

/* Has the points of rule_add_piece, `extra` orders above what a mass matrix needs; or, where cells
 * straddle a map, enough to fold its data. It goes to table_free, after a failure too. */
ife_status table_build(const space *sp, int32_t extra, cell_table *table, ife_error *error);
void table_free(cell_table *table);

/* One point of each of n cells from (i, j) on, and the weights that go with it. `weight` may be
 * NULL. */
void table_positions(const grid *g, int64_t i, int64_t j, int32_t n, double s, double t,
                     double area, double *x, double *y, double *weight);

#endif
