/* CHOLMOD at its default settings. Prints one line of JSON.
 * usage: cholmod SYSTEM */
#include "system_file.h"

#include <omp.h>
#include <suitesparse/cholmod.h>

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    const system_file s = system_file_map(argv[1]);
    const size_t size = (size_t)s.size;
    cholmod_common common;
    cholmod_l_start(&common);
    cholmod_sparse matrix = {.nrow = size,
                             .ncol = size,
                             .nzmax = (size_t)s.entries,
                             .p = s.start,
                             .i = s.column,
                             .x = s.value,
                             .stype = 1,
                             .itype = CHOLMOD_LONG,
                             .xtype = CHOLMOD_REAL,
                             .sorted = 1,
                             .packed = 1};
    cholmod_dense load = {
        .nrow = size, .ncol = 1, .nzmax = size, .d = size, .x = s.load, .xtype = CHOLMOD_REAL};

    const double start = omp_get_wtime();
    cholmod_factor *factor = cholmod_l_analyze(&matrix, &common);
    const double ordered = omp_get_wtime();
    cholmod_l_factorize(&matrix, factor, &common);
    if (common.status != CHOLMOD_OK || !cholmod_l_solve(CHOLMOD_A, factor, &load, &common))
        return 1;
    printf("{\"seconds\": %g, \"ordering\": %g}\n", omp_get_wtime() - start, ordered - start);
    return 0;
}
