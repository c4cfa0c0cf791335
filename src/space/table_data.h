/* A material's data at the points of a cell_table, for a batch of plain cells.
 *
 * Each is called for q = 0, 1, 2 and so on, with the same output array, and with that point's x and
 * y from table_positions. Data that are constant on a cell are then evaluated once, and data with
 * seams inside a cell give their folded values, which may be negative; see fold.h. */
#ifndef SPACE_TABLE_DATA_H
#define SPACE_TABLE_DATA_H

#include "space/table.h"

/* xx, xy and yy. */
ife_status table_beta(const cell_table *table, const cell_batch *cells, int64_t q, const double *x,
                      const double *y, double beta[3][BATCH], ife_error *error);
ife_status table_source(const cell_table *table, const cell_batch *cells, int64_t q,
                        const double *x, const double *y, double source[BATCH], ife_error *error);

#endif
