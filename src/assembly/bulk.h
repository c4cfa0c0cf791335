/* Plain cells, which are nearly all of them: one stencil a material. */
#ifndef ASSEMBLY_BULK_H
#define ASSEMBLY_BULK_H

#include "assembly/system.h"

/* How a plain cell's matrix falls into stencils. */
typedef struct {
    /* The stencil entry of row a and column b; -1 when no triangle has both. */
    int32_t entry[IFE_MAX_FUNCTIONS][IFE_MAX_FUNCTIONS];
    /* The matrices for beta with xx = 1, with xy = 1 and with yy = 1. */
    double unit[3][IFE_MAX_FUNCTIONS][IFE_MAX_FUNCTIONS];
    /* Per material; NaN for one whose cells differ, and add to the operator's `varying`. */
    double beta[][3];
} bulk_layout;

/* How many stencil entries a site has. */
int32_t bulk_entry_count(const reference_cell *ref);
bool bulk_is_nodal(const reference_cell *ref);
bool bulk_varies(const model *m, int32_t index);

double bulk_matrix_entry(const bulk_layout *layout, int32_t index, int32_t a, int32_t b);

/* Fills in the pattern and the stencils, and adds the plain cells to `varying`. The caller frees
 * *layout, after a failure too. */
ife_status bulk_assemble(linear_system *sys, bulk_layout **layout, ife_error *error);

#endif
