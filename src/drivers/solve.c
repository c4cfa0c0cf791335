/* Solving a problem as it is stated. */
#include "base/status.h"
#include "drivers/solving.h"

ife_status drive_solve(solving *job, ife_error *error) {
    TRY(load_set_data(&job->solution->load, &job->solution->warnings, error));
    return solving_solve(job, NULL, CORNERS_BY_GRADIENT, error);
}
