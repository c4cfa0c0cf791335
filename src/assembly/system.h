/* The linear system of a space: its operator, its load, and the blocks that they came from. */
#ifndef ASSEMBLY_SYSTEM_H
#define ASSEMBLY_SYSTEM_H

#include "assembly/block.h"
#include "solver/operator.h"

/* Integrals of the data, which say whether a problem with no anchor can have a solution. */
typedef struct {
    double source;    /* of f, less the flux jumps */
    double inflow;    /* of Neumann data */
    double magnitude; /* of the absolute values of all three */
    double volume;
} data_totals;

void totals_add(data_totals *sum, const data_totals *part);

typedef struct {
    block *blocks;  /* none for the volume of a plain cell */
    double *limits; /* per piece: the constant of its trace inequality, where Nitsche needs it */
    double beta;    /* its largest, unless the cell is plain */
    bool coupled;   /* its unknowns need stored rows */
    bool anchored;  /* a condition on its side fixes the level of u */
    data_totals totals;
} cell_terms;

typedef struct {
    int64_t index;
    double value;
    int32_t cell, piece, place; /* of a body that has it, and its place among that body's */
    uint8_t sides;              /* a bit for each side that fixes it */
} fixed_unknown;

typedef struct {
    const space *space;
    double offset; /* taken from f everywhere, to close a floating problem's balance */
    cell_terms *cells;
    data_totals totals;
    bool floating;        /* nothing fixes the level of u, so one unknown is pinned to 0 */
    fixed_unknown *fixed; /* by Dirichlet conditions, in ascending order */
    int64_t fixed_count, fixed_capacity;
    uint8_t *state;
    owned_unknown *owned;
    grid_operator matrix;
    double *load;
    arena pool;
} linear_system;

/* `sys` arrives zeroed. The caller calls system_free, after a failure too. */
ife_status system_assemble(const space *sp, warning_list *warnings, linear_system *sys,
                           ife_error *error);
void system_free(linear_system *sys);

/* Puts the fixed unknowns' values into u. */
void system_fix(const linear_system *sys, double *u);
/* The sides that fix an unknown; 0 when none does. */
uint8_t system_fixing_sides(const linear_system *sys, int64_t index);

/* For a system with no other data: the load of a solution that rises across the periodic sides. */
void system_load_rise(linear_system *sys, const double rise[2]);

#endif
