/* Bilinear interpolation from a coarse grid to a fine one. */
#ifndef SOLVER_MULTIGRID_TRANSFER_H
#define SOLVER_MULTIGRID_TRANSFER_H

#include "base/simd.h"
#include "solver/operator_row.h"

#include <math.h>

/* Coarse node I lies on fine node min(factor I, cells), so an odd count leaves a short last cell.
 */
typedef struct {
    int32_t factor; /* 1 or 2; always 1 from an operator that is not nodal */
    int64_t cells;  /* fine */
    double last;    /* width of the last fine cell, as a share of the others' */
} transfer_axis;

typedef struct {
    const grid_operator *fine;
    transfer_axis axis[2];
} transfer;

/* From an element that is not nodal to the bilinear hats of its own grid. */
static inline transfer transfer_to_hats(const grid_operator *a) {
    return (transfer){a, {{1, a->nx, 1}, {1, a->ny, 1}}};
}

static inline int64_t axis_coarse_cells(const transfer_axis *axis) {
    return (axis->cells + axis->factor - 1) / axis->factor;
}

/* The width of the last coarse cell, as a share of the others'. */
static inline double axis_coarse_last(const transfer_axis *axis) {
    if (axis->factor == 1)
        return axis->last;
    return axis->cells % 2 ? axis->last / 2 : (1 + axis->last) / 2;
}

/* The coarse cell that has fine node i inside it, or at its low end. */
static inline int64_t axis_coarse_cell(const transfer_axis *axis, int64_t i) {
    return axis->factor == 2 ? i >> 1 : i;
}

/* Where fine node i lies in a coarse cell, from 0 to 1. */
static inline double axis_share(const transfer_axis *axis, int64_t cell, int64_t i) {
    const int64_t offset = i - axis->factor * cell;
    if (offset == 0)
        return 0;
    if (offset == axis->factor || i == axis->cells)
        return 1;
    return i == axis->cells - 1 ? 1 / (1 + axis->last) : 0.5;
}

/* A fine unknown's row of the interpolation: weights on the corners of coarse cell (i, j). Corners
 * beyond the grid have weight 0. */
typedef struct {
    int64_t i, j;
    double weight[4];
} parents;

/* Round-off must not give a hat support where it has none. */
static inline double hat_weight(const double hat[4], int corner) {
    const double round_off = 1e-12;
    return fabs(hat[corner]) > round_off ? hat[corner] : 0;
}

/* Adds the value at fine node (i, j), which lies in the parents' cell. */
SIMD_INLINE void parents_add(const transfer *t, int64_t i, int64_t j, double value, parents *p) {
    const double x = axis_share(&t->axis[0], p->i, i), y = axis_share(&t->axis[1], p->j, j);
    p->weight[0] += value * (1 - x) * (1 - y);
    p->weight[1] += value * x * (1 - y);
    p->weight[2] += value * (1 - x) * y;
    p->weight[3] += value * x * y;
}

SIMD_INLINE parents transfer_parents(const transfer *t, int64_t unknown) {
    const grid_operator *a = t->fine;
    const owned_unknown *owned = unknown < a->lattice ? NULL : &a->owned[unknown - a->lattice];
    const int64_t site = a->nodal ? unknown : unknown / a->slots;
    const int64_t i = owned ? owned->i : site % (a->nx + 1);
    const int64_t j = owned ? owned->j : site / (a->nx + 1);
    parents p = {.i = axis_coarse_cell(&t->axis[0], i), .j = axis_coarse_cell(&t->axis[1], j)};
    if (a->nodal && !owned) {
        parents_add(t, i, j, 1, &p);
        return p;
    }
    const double *hat = owned ? owned->hat : a->slot_hat[unknown % a->slots];
    const bool same_grid = t->axis[0].factor == 1 && t->axis[1].factor == 1;
    for (int corner = 0; corner < 4; corner++) {
        if (same_grid)
            p.weight[corner] = hat_weight(hat, corner);
        else
            parents_add(t, i + corner % 2, j + corner / 2, hat_weight(hat, corner), &p);
    }
    return p;
}

static inline int64_t parents_node(const grid_operator *coarse, const parents *p, int corner) {
    return operator_site(coarse, p->i + corner % 2, p->j + corner / 2);
}

#endif
