/* Which blocks have rows for which unknowns. */
#ifndef ASSEMBLY_INCIDENCE_H
#define ASSEMBLY_INCIDENCE_H

#include "assembly/system.h"

/* Rows [first, first + count) of a block: those of one of its two sides. */
typedef struct block_rows {
    const struct block_rows *next;
    const block *block;
    int32_t first, count;
} block_rows;

typedef struct {
    const block_rows **shared; /* per band cell: for its bodies on the lattice */
    const block_rows **owned;  /* per owned unknown: for the body or the potential that it starts */
    arena pool;
} incidence;

/* The caller calls incidence_free, after a failure too. */
ife_status incidence_build(const linear_system *sys, incidence *result, ife_error *error);
void incidence_free(incidence *in);

#endif
