#include "assembly/bulk_load.h"

#include "base/simd.h"
#include "base/status.h"
#include "space/table_data.h"

#include <math.h>
#include <string.h>

typedef struct {
    system_load *load;
    data_totals *totals;
    cell_table table;
} loading;

typedef struct {
    double x[BATCH], y[BATCH], weight[BATCH], source[BATCH], density[BATCH];
    double load[IFE_MAX_FUNCTIONS][BATCH];
} batch;

SIMD_CLONES static void add_source(batch *b, const table_point *p, int32_t count, int32_t n,
                                   double offset, data_totals *totals) {
    double sum = 0, magnitude = 0;
#pragma omp simd reduction(+ : sum, magnitude)
    for (int32_t k = 0; k < n; k++) {
        b->density[k] = b->weight[k] * (b->source[k] - offset);
        sum += b->density[k];
        magnitude += fabs(b->density[k]);
    }
    totals->source += sum;
    totals->magnitude += magnitude;
    for (int32_t a = 0; a < count; a++) {
        const double value = p->value[a];
        for (int32_t k = 0; k < n; k++)
            b->load[a][k] += value * b->density[k];
    }
}

SIMD_CLONES static void scatter(const double *restrict local, int32_t n, int32_t stride,
                                double *restrict load) {
    if (stride == 1)
        for (int32_t k = 0; k < n; k++)
            load[k] += local[k];
    else
        for (int32_t k = 0; k < n; k++)
            load[k * stride] += local[k];
}

static ife_status add_batch(const loading *job, const plain_run *run, int64_t i, int32_t n,
                            batch *b, data_totals *totals, ife_error *error) {
    const space *sp = job->load->system->space;
    const double offset = job->load->offsets[run->start->pieces[0].component];
    memset(b->load, 0, (size_t)sp->ref->count * sizeof *b->load);
    for (const table_point *p = job->table.points; p < job->table.points + job->table.count; p++) {
        table_positions(&sp->geo->grid, i, run->j, n, p->s, p->t, p->weight, b->x, b->y, b->weight);
        TRY(table_source(&job->table, &(cell_batch){i, run->j, n, run->material},
                         p - job->table.points, b->x, b->y, b->source, error));
        add_source(b, p, sp->ref->count, n, offset, totals);
    }
    double *site = job->load->vector + (run->j * (sp->model->nx + 1) + i) * sp->ref->slots;
    for (int32_t a = 0; a < sp->ref->count; a++)
        scatter(b->load[a], n, sp->ref->slots, site + job->table.offset[a]);
    return IFE_OK;
}

static ife_status add_run(void *user, void *scratch, const plain_run *run, ife_error *error) {
    const loading *job = user;
    const space *sp = job->load->system->space;
    data_totals *totals = &job->totals[run->start->first_piece];
    totals->volume += grid_volume(&sp->geo->grid, run->first, run->last);
    if (field_is_zero(&sp->model->materials[run->material].source) &&
        job->load->offsets[run->start->pieces[0].component] == 0)
        return IFE_OK;
    for (int64_t i = run->first; i < run->last; i += BATCH)
        TRY(add_batch(job, run, i, batch_size(run, i), scratch, totals, error));
    return IFE_OK;
}

ife_status bulk_load(system_load *load, data_totals *totals, ife_error *error) {
    const space *sp = load->system->space;
    loading job = {load, .totals = totals};
    ife_status status = table_build(sp, 0, &job.table, error);
    if (status == IFE_OK)
        status = plain_runs_scatter(sp, add_run, &job, sizeof(batch), error);
    table_free(&job.table);
    return status;
}
