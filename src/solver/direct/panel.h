/* Solves with the dense columns of a front's factors. They read each entry once, so memory sets
 * their pace, and they do without BLAS and its leases. */
#ifndef SOLVER_DIRECT_PANEL_H
#define SOLVER_DIRECT_PANEL_H

#include "solver/direct/libraries.h"

/* The steps of an elimination_method, for L L'. `packed` holds the `size` columns of L, each from
 * its diagonal down, and the first has `length` entries. */
void panel_forward(const double *packed, int32_t size, int32_t length, double *x);
void panel_backward(const double *packed, int32_t size, int32_t length, double *x);

/* Those for L U, where `left` holds L with U_II above it, and `right` is U_IB. */
void panel_lu_forward(dense_view left, double *x);
void panel_lu_backward(dense_view left, dense_view right, double *x);

static inline int64_t packed_count(int64_t size, int64_t length) {
    return size * length - size * (size - 1) / 2;
}

#endif
