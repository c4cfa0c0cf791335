#include "space/table_data.h"

#include "base/status.h"
#include "problem/physics.h"
#include "problem/seams.h"

#include <omp.h>
#include <string.h>

static ife_status beta_sample(const model *m, int32_t index, const point_batch *at,
                              double (*values)[BATCH], ife_error *error) {
    return physics_beta(m, index, at, values[0], values[1], values[2], error);
}

static ife_status source_sample(const model *m, int32_t index, const point_batch *at,
                                double (*values)[BATCH], ife_error *error) {
    return physics_source(m, index, at, values[0], error);
}

/* Folds the whole batch at its first point. Returns the rows of point q. */
static ife_status folded_at(const cell_table *table, const cell_batch *cells, int64_t q,
                            data_form form, fold_data data, double (**rows)[BATCH],
                            ife_error *error) {
    const fold_rule *fold = &table->folds[form == FORM_SEAMED];
    double(*folded)[BATCH] = table->folded + omp_get_thread_num() * table->count * FOLDED_ROWS;
    *rows = folded + q * data.components;
    if (q > 0)
        return IFE_OK;
    return fold->space->geo->triangles ? fold_triangles(fold, cells, data, folded, error)
                                       : fold_rectangles(fold, cells, data, folded, error);
}

ife_status table_beta(const cell_table *table, const cell_batch *cells, int64_t q, const double *x,
                      const double *y, double beta[3][BATCH], ife_error *error) {
    const model *m = table->space->model;
    const material *mat = &m->materials[cells->material];
    const data_form form = data_form_of(m, mat->beta, 3);
    if (form == FORM_CELLWISE && q > 0)
        return IFE_OK;
    if (form == FORM_CELLWISE || form == FORM_SMOOTH)
        return beta_sample(m, cells->material, &(point_batch){.n = cells->count, .x = x, .y = y},
                           beta, error);
    double(*rows)[BATCH] = NULL;
    TRY(folded_at(table, cells, q, form, (fold_data){mat->tensor ? 3 : 1, beta_sample}, &rows,
                  error));
    const size_t size = (size_t)cells->count * sizeof **beta;
    memcpy(beta[0], rows[0], size);
    memcpy(beta[2], rows[mat->tensor ? 2 : 0], size);
    if (mat->tensor)
        memcpy(beta[1], rows[1], size);
    else
        memset(beta[1], 0, size);
    return IFE_OK;
}

ife_status table_source(const cell_table *table, const cell_batch *cells, int64_t q,
                        const double *x, const double *y, double source[BATCH], ife_error *error) {
    const model *m = table->space->model;
    const data_form form = data_form_of(m, &m->materials[cells->material].source, 1);
    if (form == FORM_CELLWISE && q > 0)
        return IFE_OK;
    if (form == FORM_CELLWISE || form == FORM_SMOOTH)
        return physics_source(m, cells->material, &(point_batch){.n = cells->count, .x = x, .y = y},
                              source, error);
    double(*rows)[BATCH] = NULL;
    TRY(folded_at(table, cells, q, form, (fold_data){1, source_sample}, &rows, error));
    memcpy(source, rows[0], (size_t)cells->count * sizeof *source);
    return IFE_OK;
}
