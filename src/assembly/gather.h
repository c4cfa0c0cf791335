/* The stored rows of one site of the lattice, summed from the plain cells and the blocks that reach
 * it. */
#ifndef ASSEMBLY_GATHER_H
#define ASSEMBLY_GATHER_H

#include "assembly/bulk.h"
#include "assembly/incidence.h"

typedef struct {
    int64_t column;
    double value;
} row_entry;

/* The four cells (i - k % 2, j - k / 2) around a site. */
typedef struct {
    int64_t i, j;
    const block_rows *blocks[4];
    int32_t plain[4]; /* the material, or -1 unless the cell is plain */
    bool regular;     /* all four are plain, alike and not coupled */
} neighbourhood;

neighbourhood neighbourhood_of(const linear_system *sys, const incidence *in, int64_t i, int64_t j);

/* One thread's scratch, and the row. Starts zeroed. */
typedef struct {
    row_entry *entries, *spare;
    int64_t count, capacity, spare_capacity;
    double sum;
} gathered_row;

/* False when out of memory. */
bool row_gather(const linear_system *sys, const bulk_layout *layout, const neighbourhood *around,
                int64_t unknown, gathered_row *row);

#endif
