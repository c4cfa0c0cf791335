#include "solver/operator_row.h"

#include "base/simd.h"

#include <assert.h>
#include <math.h>

const stencil_run *run_find(const grid_operator *a, int64_t i, int64_t j) {
    int64_t low = a->run_start[j], high = a->run_start[j + 1];
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (i < a->runs[middle].first)
            high = middle;
        else if (i >= a->runs[middle].last)
            low = middle + 1;
        else
            return &a->runs[middle];
    }
    return NULL;
}

static int64_t stored_index(const grid_operator *a, int64_t unknown) {
    /* A binary search in which the compiler needs no branch. */
    int64_t low = 0;
    for (int64_t count = a->row_count; count > 1; count -= count / 2) {
        const int64_t middle = low + count / 2;
        low = a->row_unknown[middle] <= unknown ? middle : low;
    }
    assert(a->row_unknown[low] == unknown);
    return low;
}

operator_row row_find(const grid_operator *a, int64_t unknown) {
    if (unknown < a->lattice) {
        const int64_t site = unknown_site(a, unknown);
        const stencil_run *run = run_find(a, site % (a->nx + 1), site / (a->nx + 1));
        if (run)
            return row_of_stencil(a, run->stencil, site, (int32_t)(unknown - site * a->slots));
    }
    return row_stored(a, stored_index(a, unknown));
}

SIMD_CLONES static double stored_defect(const grid_operator *a, const operator_row *row,
                                        double load, const double *u) {
    const int64_t *column = row->column, lattice = a->lattice;
    const owned_unknown *owned = a->owned;
    const double *value = row->value, base = u[row->anchor];
    /* A stiff weak condition makes these two terms huge and nearly equal. */
    double sum = fma(-row->sum, base, load);
    double other = 0; /* the two take turns, so that neither waits for the last term */
    int64_t k = 0;
    for (; k < row->count && column[k] < lattice; k++) {
        const double next = other - value[k] * (u[column[k]] - base);
        other = sum;
        sum = next;
    }
    for (; k < row->count; k++) {
        const double one = owned[column[k] - lattice].anchor == column[k];
        const double next = other - value[k] * (u[column[k]] - one * base);
        other = sum;
        sum = next;
    }
    return sum + other;
}

double row_defect(const grid_operator *a, const operator_row *row, double load, const double *u) {
    if (!row->pattern)
        return stored_defect(a, row, load, u);
    const double base = u[row->anchor];
    double product = row->sum * base;
    for (int64_t k = 0; k < row->count; k++)
        product += row_value(row, k) * (u[row_column(a, row, k)] - base);
    return load - product;
}

double row_norm(const operator_row *row) {
    double norm = 0;
    for (int64_t k = 0; k < row->count; k++)
        norm += fabs(row_value(row, k));
    return norm;
}
