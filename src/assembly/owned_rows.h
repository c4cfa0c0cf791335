/* The stored rows of the unknowns off the lattice. All those of one body have the same columns. */
#ifndef ASSEMBLY_OWNED_ROWS_H
#define ASSEMBLY_OWNED_ROWS_H

#include "assembly/incidence.h"

/* Consecutive unknowns that are columns of a row, from its entry `place` on. */
typedef struct {
    int64_t first;
    int32_t count, place;
} column_range;

typedef struct {
    column_range *ranges; /* ascending */
    int32_t range_count;
    int32_t count; /* of columns */
    int64_t first_row, first_entry;
} body_pattern;

typedef struct {
    linear_system *sys;
    const incidence *incidence;
    body_pattern *patterns; /* per owned unknown: for the body that it starts */
    arena pool;
} owned_rows;

/* Finds the columns, and adds the rows and their entries to the two counts. `rows` arrives with its
 * first two members set. The caller calls owned_rows_free, after a failure too. */
ife_status owned_rows_plan(owned_rows *rows, int64_t *row_count, int64_t *entry_count,
                           ife_error *error);
/* Once the operator has room for them. */
ife_status owned_rows_fill(owned_rows *rows, ife_error *error);
void owned_rows_free(owned_rows *rows);

#endif
