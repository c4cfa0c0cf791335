/* The linear system, in Matrix Market's format. */
#include "base/status.h"
#include "drivers/solution.h"
#include "io/output/writers.h"

#include <inttypes.h>
#include <stdlib.h>

ife_status mtx_write(const ife_solution *solution, output_file *matrix_file, output_file *load_file,
                     ife_error *error) {
    sparse_matrix a;
    double *load;
    TRY(solution_system(solution, &a, &load, error));
    fprintf(matrix_file->stream,
            "%%%%MatrixMarket matrix coordinate real general\n%" PRId64 " %" PRId64 " %" PRId64
            "\n",
            a.size, a.size, a.start[a.size]);
    fprintf(load_file->stream, "%%%%MatrixMarket matrix array real general\n%" PRId64 " 1\n",
            a.size);
    ife_status status = IFE_OK;
    for (int64_t row = 0; status == IFE_OK && row < a.size; row++) {
        for (int64_t k = a.start[row]; k < a.start[row + 1]; k++)
            fprintf(matrix_file->stream, "%" PRId64 " %" PRId64 " %.17g\n", row + 1,
                    a.column[k] + 1, a.value[k]);
        fprintf(load_file->stream, "%.17g\n", load[row]);
        status = file_status(ferror(load_file->stream) ? load_file : matrix_file, error);
    }
    sparse_matrix_free(&a);
    free(load);
    return status;
}
