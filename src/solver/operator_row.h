/* One row of an operator, whether it is stored or follows a stencil. */
#ifndef SOLVER_OPERATOR_ROW_H
#define SOLVER_OPERATOR_ROW_H

#include "solver/operator.h"

/* About how many simple operations it takes to find a row and go through it. */
enum { ROW_WORK = 60 };

typedef struct {
    int64_t count;
    const int64_t *column;        /* NULL for a stencil row */
    const stencil_entry *pattern; /* NULL for a stored row */
    int64_t origin;               /* slot 0 of a stencil row's site */
    const double *value;
    int64_t stride; /* between values */
    int64_t anchor;
    double sum; /* the row applied to the function 1 */
} operator_row;

static inline int64_t operator_sites(const grid_operator *a) {
    return (a->nx + 1) * (a->ny + 1);
}

static inline int64_t operator_stored_entries(const grid_operator *a) {
    return a->row_count > 0 ? a->row_start[a->row_count] : 0;
}

/* An index that lies up to one period outside [0, period), brought back into it. */
static inline int64_t index_wrap(int64_t index, int64_t period) {
    if (index < 0)
        return index + period;
    return index < period ? index : index - period;
}

/* Site (i, j), which may lie up to one period beyond a periodic side. */
static inline int64_t operator_site(const grid_operator *a, int64_t i, int64_t j) {
    if (a->periodic[0])
        i = index_wrap(i, a->nx);
    if (a->periodic[1])
        j = index_wrap(j, a->ny);
    return j * (a->nx + 1) + i;
}

/* An owned unknown belongs to the site at its cell's lower left corner. */
static inline int64_t unknown_site(const grid_operator *a, int64_t unknown) {
    if (unknown < a->lattice)
        return a->slots == 1 ? unknown : unknown / a->slots;
    const owned_unknown *owned = &a->owned[unknown - a->lattice];
    return operator_site(a, owned->i, owned->j);
}

static inline int64_t unknown_anchor(const grid_operator *a, int64_t unknown) {
    return unknown < a->lattice ? unknown : a->owned[unknown - a->lattice].anchor;
}

/* The unknown's coefficient in the function 1. */
static inline double unknown_one(const grid_operator *a, int64_t unknown) {
    return unknown_anchor(a, unknown) == unknown ? 1 : 0;
}

static inline int64_t stencil_column(const grid_operator *a, const operator_row *row, int64_t k) {
    const stencil_entry entry = row->pattern[k];
    return row->origin + (entry.dj * (a->nx + 1) + entry.di) * a->slots + entry.slot;
}

static inline int64_t row_column(const grid_operator *a, const operator_row *row, int64_t k) {
    return row->pattern ? stencil_column(a, row, k) : row->column[k];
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

static inline double stencil_sum(const grid_operator *a, int32_t stencil, int64_t site,
                                 int32_t slot) {
    if (stencil == STENCIL_VARYING)
        return a->varying_sums ? a->varying_sums[slot * operator_sites(a) + site] : 0;
    return a->stencil_sums ? a->stencil_sums[stencil * a->slots + slot] : 0;
}

static inline operator_row row_of_stencil(const grid_operator *a, int32_t stencil, int64_t site,
                                          int32_t slot) {
    const int64_t start = a->pattern_start[slot], entries = a->pattern_start[a->slots];
    const int64_t sites = operator_sites(a);
    const bool varying = stencil == STENCIL_VARYING;
    return (operator_row){.count = a->pattern_start[slot + 1] - start,
                          .pattern = a->pattern + start,
                          .origin = site * a->slots,
                          .value = varying ? a->varying + start * sites + site
                                           : a->stencils + stencil * entries + start,
                          .stride = varying ? sites : 1,
                          .anchor = site * a->slots + slot,
                          .sum = stencil_sum(a, stencil, site, slot)};
}

/* The run that holds site (i, j), or NULL. */
const stencil_run *run_find(const grid_operator *a, int64_t i, int64_t j);
/* Which stored row this unknown has. */
int64_t row_stored_index(const grid_operator *a, int64_t unknown);
/* The row of a free unknown. */
operator_row row_find(const grid_operator *a, int64_t unknown);
/* The sum of its magnitudes. */
double row_norm(const operator_row *row);

#endif
