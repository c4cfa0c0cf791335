/* The matrix of a space, and the blocks that it came from. Its loads are apart: see load.h. */
#ifndef ASSEMBLY_SYSTEM_H
#define ASSEMBLY_SYSTEM_H

#include "assembly/block.h"
#include "solver/operator.h"

typedef struct {
    /* The bodies' own come first; there is none for the volume of a plain cell. Once the rows are
     * built, a face's block stays only if it has data, is on a boundary, or has an unknown whose
     * residual is a flux: one that is fixed, held by a boundary, or beyond a periodic side. */
    block *blocks;
    double *trace_constants; /* per piece, where Nitsche's terms need them */
    double beta;             /* its largest, unless the cell is plain */
    bool coupled;            /* its unknowns need stored rows */
} cell_terms;

/* One face's claim on a lattice unknown. */
typedef struct {
    int64_t index;
    int32_t boundary;
    int32_t cell, piece, place; /* of a body that has it, and its place among that body's */
} fixed_unknown;

typedef struct {
    const space *space;
    cell_terms *cells;
    int64_t block_rows; /* of all blocks together */
    bool *anchored;     /* per piece of the band: a condition on it fixes the level of u */
    bool *floating;     /* per component: nothing does, so one of its unknowns is pinned to 0 */
    bool any_floating;
    fixed_unknown *fixed; /* by Dirichlet conditions, in ascending order; an unknown may repeat */
    int64_t fixed_count, fixed_capacity;
    uint8_t *state;
    owned_unknown *owned;
    /* Per owned unknown: for a body's constant, the boundary that holds it most firmly. */
    int32_t *holders;
    grid_operator matrix;
    arena pool;
    arena passing; /* empty once it is assembled */
} linear_system;

/* The caller calls system_free, after a failure too. */
ife_status system_assemble(const space *sp, linear_system *sys, ife_error *error);
void system_free(linear_system *sys);

#endif
