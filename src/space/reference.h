/* The element on an uncut cell: its shape functions, and how its unknowns tile the grid. */
#ifndef SPACE_REFERENCE_H
#define SPACE_REFERENCE_H

#include "geometry/cell.h"
#include "space/basis.h"

typedef struct {
    ife_unknown functional;
    double at[2];         /* its middle */
    int32_t di, dj, slot; /* it is this slot of site (i + di, j + dj) */
    uint8_t edges;        /* a bit for each of the four sides that it lies on */
    uint8_t parts;        /* a bit for each part that has it */
} cell_unknown;

typedef struct {
    int32_t degree;
    int32_t parts, part_count; /* each part has part_count unknowns */
    int32_t count;             /* of the cell's unknowns */
    int32_t slots;
    cell_unknown unknowns[IFE_MAX_FUNCTIONS];   /* in the order of their global numbers */
    int32_t part_unknown[2][IFE_MAX_FUNCTIONS]; /* which of them each part has */
    basis shapes[2];
    ife_polynomial *standard[2];         /* the same, in cell coordinates */
    basis monomials;                     /* of a piece on its own, the lower degrees first */
    monomial piece_terms[IFE_MAX_TERMS]; /* their powers */
    double slot_at[IFE_MAX_FUNCTIONS][2], slot_hat[IFE_MAX_FUNCTIONS][4];
    /* For an element that is continuous only at one point of a side (rotated Q1): that point's
     * unknown, and by how much each shape function's mean along the side exceeds its value there.
     * -1 on every side of other elements. */
    int32_t edge_unknown[4];
    double edge_defect[4][IFE_MAX_FUNCTIONS];
    arena pool;
} reference_cell;

/* `ref` arrives zeroed. The caller frees ref->pool, after a failure too. */
ife_status reference_build(const model *m, reference_cell *ref, ife_error *error);

enum { FUNCTIONAL_POINTS = IFE_MAX_POWER + 1 };

/* The points and weights that evaluate an unknown; returns their count. */
int32_t functional_points(const gauss_rules *gauss, const ife_unknown *unknown, double *s,
                          double *t, double *weight);

#endif
