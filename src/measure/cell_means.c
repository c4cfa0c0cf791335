#include "measure/cell_means.h"

#include "base/parallel.h"
#include "base/status.h"
#include "problem/seams.h"
#include "space/fold.h"

enum { XX, XY, YY, INVERSE };

typedef struct {
    const space *space;
    fold_rule folds[2]; /* for beta that is constant between seams, and for any other */
    cell_means *rows;
} averaging;

static ife_status beta_and_inverse(const model *m, int32_t index, const point_batch *at,
                                   double (*v)[BATCH], ife_error *error) {
    TRY(physics_beta(m, index, at, v[XX], v[XY], v[YY], error));
    for (int64_t k = 0; k < at->n; k++) {
        const double determinant = v[XX][k] * v[YY][k] - v[XY][k] * v[XY][k];
        v[INVERSE + XX][k] = v[YY][k] / determinant;
        v[INVERSE + XY][k] = -v[XY][k] / determinant;
        v[INVERSE + YY][k] = v[XX][k] / determinant;
    }
    return IFE_OK;
}

/* With H the inverse of the mean inverse, a uniform beta gives A = H, also when it is a tensor. */
static double mixing_of(double (*means)[BATCH], int32_t k) {
    const double xx = means[INVERSE + XX][k], xy = means[INVERSE + XY][k];
    const double yy = means[INVERSE + YY][k];
    const double across = means[XX][k] / yy, up = means[YY][k] / xx;
    return (across > up ? across : up) * (xx * yy - xy * xy) - 1;
}

static ife_status row_add(void *user, void *scratch, int64_t j, ife_error *error) {
    (void)scratch;
    const averaging *job = user;
    const model *m = job->space->model;
    cell_means sums = {0};
    for (plain_run run = plain_run_start(job->space, j); plain_run_next(job->space, &run);) {
        const material *mat = &m->materials[run.material];
        const data_form form = data_form_of(m, mat->beta, 3);
        const bool seamed = form == FORM_PIXELWISE || form == FORM_SEAMED;
        for (int64_t i = run.first; i < run.last && !material_beta_is_constant(mat); i += BATCH) {
            const cell_batch cells = {i, j, batch_size(&run, i), run.material};
            double means[MOST_COMPONENTS][BATCH];
            TRY(fold_rectangles(&job->folds[form == FORM_SMOOTH || form == FORM_SEAMED], &cells,
                                (fold_data){MOST_COMPONENTS, beta_and_inverse}, means, error));
            for (int32_t k = 0; k < cells.count; k++)
                for (int32_t c = 0; c < 3; c++) {
                    sums.beta[c] += means[c][k];
                    sums.inverse[c] += means[INVERSE + c][k];
                }
            for (int32_t k = 0; seamed && k < cells.count; k++)
                sums.mixing += mixing_of(means, k);
            sums.straddling += seamed ? cells.count : 0;
        }
    }
    job->rows[j] = sums;
    return IFE_OK;
}

static ife_status rows_sum(averaging *job, cell_means *sums, ife_error *error) {
    const int64_t rows = job->space->model->ny;
    TRY(fold_build(&job->folds[0], error));
    TRY(fold_build(&job->folds[1], error));
    TRY(parallel_run((parallel_loop){rows, job, .body = row_add}, error));
    for (const cell_means *row = job->rows; row < job->rows + rows; row++) {
        for (int32_t c = 0; c < 3; c++) {
            sums->beta[c] += row->beta[c];
            sums->inverse[c] += row->inverse[c];
        }
        sums->straddling += row->straddling;
        sums->mixing += row->mixing;
    }
    return IFE_OK;
}

ife_status cell_means_sum(const space *sp, int32_t samples, cell_means *sums, ife_error *error) {
    *sums = (cell_means){0};
    averaging job = {sp,
                     {{sp, .nodes = 1}, {sp, .nodes = 1, .samples = samples}},
                     NEW(cell_means, sp->model->ny)};
    const ife_status status = job.rows ? rows_sum(&job, sums, error) : FAIL_MEMORY(error);
    fold_free(&job.folds[0]);
    fold_free(&job.folds[1]);
    free(job.rows);
    return status;
}
