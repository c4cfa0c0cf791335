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

/* `around` arrives with its site; `cells` are the four's places in the band, or -1. */
void neighbourhood_set(const linear_system *sys, const incidence *in, const int64_t cells[4],
                       neighbourhood *around);

typedef struct {
    int64_t unknown;
    uint64_t slots; /* a bit for each of the site's rows that has it */
    int64_t bucket; /* in the table */
} site_column;

/* The rows of one site, side by side. One thread's scratch; starts zeroed. */
typedef struct {
    int32_t slots;
    int64_t count, capacity;
    site_column *columns; /* in the order in which they were met */
    double *values;       /* [column * slots + slot] */
    int64_t *order;       /* of the columns, by ascending unknown */
    int32_t *table;       /* hashed by unknown, 2 capacity long: a column plus 1, or 0 */
    double sums[IFE_MAX_FUNCTIONS];
    arena pool;
} site_rows;

/* Replaces what `rows` held. False when out of memory. */
bool site_gather(const linear_system *sys, const bulk_layout *layout, const neighbourhood *around,
                 site_rows *rows);
int64_t site_row_length(const site_rows *rows, int32_t slot);
/* With ascending columns. */
void site_row_copy(const site_rows *rows, int32_t slot, row_entry *entries);
void site_rows_free(site_rows *rows);

#endif
