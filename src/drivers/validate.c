/* Checking a problem without solving it. */
#include "problem/model.h"

ife_status ife_problem_validate(const ife_problem *problem, int64_t cells[2], ife_error *error) {
    model *m = NULL;
    warning_list warnings = {0};
    const ife_status status = model_build(problem, MODEL_AS_STATED, &m, &warnings, error);
    if (status == IFE_OK && cells) {
        cells[0] = m->nx;
        cells[1] = m->ny;
    }
    model_free(m);
    warning_list_free(&warnings);
    return status;
}
