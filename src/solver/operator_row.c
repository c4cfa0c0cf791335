#include "solver/operator_row.h"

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

int64_t row_stored_index(const grid_operator *a, int64_t unknown) {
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
    return row_stored(a, row_stored_index(a, unknown));
}

double row_norm(const operator_row *row) {
    double norm = 0;
    for (int64_t k = 0; k < row->count; k++)
        norm += fabs(row_value(row, k));
    return norm;
}
