/* One stored row, summed from the blocks and the plain cells that reach its unknown. */
#ifndef ASSEMBLY_GATHER_H
#define ASSEMBLY_GATHER_H

#include "assembly/bulk.h"

typedef struct {
    int64_t column;
    double value;
} row_entry;

/* The cells whose terms can reach the unknowns of one site, or of the cell that it starts. */
typedef struct {
    int64_t i, j;
    int32_t count;
    const block *blocks[9]; /* each the head of a cell's list */
    int32_t plain[4];       /* the material of cell (i - k % 2, j - k / 2), or -1 unless plain */
    bool regular;           /* all four are plain, alike and not coupled */
} neighbourhood;

neighbourhood neighbourhood_of(const linear_system *sys, int64_t i, int64_t j);

/* One thread's scratch, and the row. Starts zeroed. */
typedef struct {
    row_entry *entries, *spare;
    int64_t count, capacity, spare_capacity;
    double load, sum;
} row_sum;

/* False when out of memory. */
bool row_gather(const linear_system *sys, const bulk_layout *layout, const neighbourhood *around,
                int64_t unknown, row_sum *row);

#endif
