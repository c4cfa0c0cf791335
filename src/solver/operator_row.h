/* One row of an operator, whether it is stored or follows a stencil. */
#ifndef SOLVER_OPERATOR_ROW_H
#define SOLVER_OPERATOR_ROW_H

#include "solver/operator.h"

typedef struct {
    int64_t count;
    const int64_t *column;        /* NULL for a stencil row */
    const stencil_entry *pattern; /* NULL for a stored row */
    int64_t origin;               /* slot 0 of a stencil row's site */
    const double *value;
    int64_t stride; /* between values */
    int64_t anchor;
    double sum;
} operator_row;

static inline int64_t operator_sites(const grid_operator *a) {
    return (a->nx + 1) * (a->ny + 1);
}

/* Site (i, j), which may lie up to one period beyond a periodic side. */
static inline int64_t operator_site(const grid_operator *a, int64_t i, int64_t j) {
    if (a->periodic[0])
        i += i < 0 ? a->nx : i >= a->nx ? -a->nx : 0;
    if (a->periodic[1])
        j += j < 0 ? a->ny : j >= a->ny ? -a->ny : 0;
    return j * (a->nx + 1) + i;
}

static inline int64_t unknown_anchor(const grid_operator *a, int64_t unknown) {
    return unknown < a->lattice ? unknown : a->owned[unknown - a->lattice].anchor;
}

/* The unknown's coefficient in the function 1. */
static inline double unknown_one(const grid_operator *a, int64_t unknown) {
    return unknown_anchor(a, unknown) == unknown ? 1 : 0;
}

static inline int64_t row_column(const grid_operator *a, const operator_row *row, int64_t k) {
    if (!row->pattern)
        return row->column[k];
    const stencil_entry entry = row->pattern[k];
    return row->origin + (entry.dj * (a->nx + 1) + entry.di) * a->slots + entry.slot;
}

static inline double row_value(const operator_row *row, int64_t k) {
    return row->value[k * row->stride];
}

static inline operator_row row_stored(const grid_operator *a, int64_t index) {
    const int64_t start = a->row_start[index];
    return (operator_row){.count = a->row_start[index + 1] - start,
                          .column = a->column + start,
                          .value = a->value + start,
                          .stride = 1,
                          .anchor = unknown_anchor(a, a->row_unknown[index]),
                          .sum = a->row_sum[index]};
}

static inline operator_row row_of_stencil(const grid_operator *a, int32_t stencil, int64_t site,
                                          int32_t slot) {
    const int64_t start = a->pattern_start[slot], sites = operator_sites(a);
    const bool varying = stencil == STENCIL_VARYING;
    return (operator_row){.count = a->pattern_start[slot + 1] - start,
                          .pattern = a->pattern + start,
                          .origin = site * a->slots,
                          .value = varying
                                       ? a->varying + start * sites + site
                                       : a->stencils + stencil * a->pattern_start[a->slots] + start,
                          .stride = varying ? sites : 1,
                          .anchor = site * a->slots + slot};
}

/* The run that holds site (i, j), or NULL. */
const stencil_run *run_find(const grid_operator *a, int64_t i, int64_t j);
/* The row of a free unknown. */
operator_row row_find(const grid_operator *a, int64_t unknown);
/* load - A u in this row, in the difference form. */
double row_defect(const grid_operator *a, const operator_row *row, double load, const double *u);
/* The sum of its magnitudes. */
double row_norm(const operator_row *row);

#endif
