#include "io/output/lattice.h"

#include "base/memory.h"
#include "base/status.h"
#include "base/team.h"

enum { ROWS_AT_ONCE = 32 };

static double place(ife_interval range, int64_t k, int64_t n) {
    return k == n ? range.high : range.low + (range.high - range.low) * (double)k / (double)n;
}

ife_status lattice_visit(const ife_solution *solution, ife_box box, int64_t columns, int64_t rows,
                         lattice_visitor visit, void *user, ife_error *error) {
    const int64_t width = columns + 1;
    sample *samples = NEW(sample, width * (rows < ROWS_AT_ONCE ? rows + 1 : ROWS_AT_ONCE));
    ife_status status = samples ? IFE_OK : FAIL_MEMORY(error);
    const team_settings callers = team_enter((int32_t)ife_solution_get(solution, IFE_THREADS));
    for (int64_t first = 0; status == IFE_OK && first <= rows; first += ROWS_AT_ONCE) {
        const int64_t count = rows + 1 - first < ROWS_AT_ONCE ? rows + 1 - first : ROWS_AT_ONCE;
#pragma omp parallel for schedule(dynamic)
        for (int64_t j = 0; j < count; j++) {
            sample *row = samples + j * width;
            for (int64_t i = 0; i < width; i++)
                row[i] =
                    (sample){.x = place(box.x, i, columns), .y = place(box.y, first + j, rows)};
            function_sample(&solution->u, width, row);
        }
        for (int64_t j = 0; status == IFE_OK && j < count; j++)
            status = visit(user, first + j, samples + j * width, error);
    }
    team_leave(callers);
    free(samples);
    return status;
}
