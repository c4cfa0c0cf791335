#include "assembly/bulk.h"

#include "base/simd.h"
#include "base/status.h"
#include "problem/physics.h"
#include "space/table.h"

#include <math.h>
#include <string.h>

/* ---- Stencils */

bool bulk_is_nodal(const reference_cell *ref) {
    return ref->slots == 1 && ref->slot_at[0][0] == 0 && ref->slot_at[0][1] == 0;
}

bool bulk_varies(const model *m, int32_t index) {
    return m->axisymmetric || !material_beta_is_constant(&m->materials[index]);
}

static bool couples(const cell_unknown *p, const cell_unknown *q, int32_t slot, stencil_entry e) {
    return p->slot == slot && q->slot == e.slot && q->di - p->di == e.di && q->dj - p->dj == e.dj &&
           (p->parts & q->parts);
}

/* Counts the entries; `a` and `layout` may both be NULL, or are filled in. */
static int32_t lay_out(const reference_cell *ref, grid_operator *a, bulk_layout *layout) {
    int32_t count = 0;
    for (int32_t slot = 0; slot < ref->slots; slot++) {
        for (int32_t k = 0; k < 9 * ref->slots; k++) {
            const stencil_entry e = {k / ref->slots % 3 - 1, k / ref->slots / 3 - 1,
                                     k % ref->slots};
            bool used = bulk_is_nodal(ref);
            for (int32_t p = 0; p < ref->count; p++)
                for (int32_t q = 0; ref->unknowns[p].slot == slot && q < ref->count; q++) {
                    if (!couples(&ref->unknowns[p], &ref->unknowns[q], slot, e))
                        continue;
                    used = true;
                    if (layout)
                        layout->entry[p][q] = count;
                }
            if (used && a)
                a->pattern[count] = e;
            count += used;
        }
        if (a)
            a->pattern_start[slot + 1] = count;
    }
    return count;
}

int32_t bulk_entry_count(const reference_cell *ref) {
    return lay_out(ref, NULL, NULL);
}

double bulk_matrix_entry(const bulk_layout *layout, int32_t index, int32_t a, int32_t b) {
    const double *beta = layout->beta[index];
    return beta[0] * layout->unit[0][a][b] + beta[1] * layout->unit[1][a][b] +
           beta[2] * layout->unit[2][a][b];
}

/* What beta's xx, xy and yy multiply in the product of two gradients. */
static void gradient_products(const table_point *p, int32_t a, int32_t b, double products[3]) {
    products[0] = p->dx[a] * p->dx[b];
    products[1] = p->dx[a] * p->dy[b] + p->dy[a] * p->dx[b];
    products[2] = p->dy[a] * p->dy[b];
}

static void integrate_units(int32_t count, const cell_table *table, bulk_layout *layout) {
    for (const table_point *p = table->points; p < table->points + table->count; p++)
        for (int32_t a = 0; a < count; a++)
            for (int32_t b = 0; b < count; b++) {
                double products[3];
                gradient_products(p, a, b, products);
                for (int32_t c = 0; c < 3; c++)
                    layout->unit[c][a][b] += p->weight * products[c];
            }
}

static ife_status make_stencils(linear_system *sys, const cell_table *table, bulk_layout *layout,
                                ife_error *error) {
    const model *m = sys->space->model;
    const reference_cell *ref = sys->space->ref;
    grid_operator *a = &sys->matrix;
    a->pattern_start = NEW(int32_t, ref->slots + 1);
    a->pattern = NEW(stencil_entry, 9 * ref->slots * ref->slots);
    if (!a->pattern_start || !a->pattern)
        return FAIL_MEMORY(error);
    memset(layout->entry, -1, sizeof layout->entry);
    const int32_t entries = lay_out(ref, a, layout), n = ref->count;
    a->stencil_count = m->material_count;
    a->stencils = NEW(double, (int64_t)entries * m->material_count);
    if (!a->stencils)
        return FAIL_MEMORY(error);
    integrate_units(n, table, layout);
    bool varies = false;
    for (int32_t index = 0; index < m->material_count; index++) {
        double *beta = layout->beta[index];
        beta[0] = NAN;
        varies |= bulk_varies(m, index);
        if (bulk_varies(m, index))
            continue;
        TRY(physics_beta(m, index,
                         &(point_batch){1, &m->domain.x.low, &m->domain.y.low, NULL, NULL}, beta,
                         beta + 1, beta + 2, error));
        for (int32_t k = 0; k < n * n; k++)
            if (layout->entry[k / n][k % n] >= 0)
                a->stencils[(int64_t)index * entries + layout->entry[k / n][k % n]] +=
                    bulk_matrix_entry(layout, index, k / n, k % n);
    }
    if (!varies)
        return IFE_OK;
    const int64_t size = (m->nx + 1) * (m->ny + 1) * entries;
    a->varying = NEW(double, size);
    if (!a->varying)
        return FAIL_MEMORY(error);
    memory_place(a->varying, size, sizeof *a->varying);
    return IFE_OK;
}

/* ---- Runs of cells */

typedef struct {
    linear_system *sys;
    const cell_table *table;
    const bulk_layout *layout;
} sweep;

typedef struct {
    double x[BATCH], y[BATCH], weight[BATCH], beta[3][BATCH];
} batch;

SIMD_CLONES static void add_varying(const sweep *job, const batch *b, const table_point *p,
                                    int64_t site, int32_t n) {
    const reference_cell *ref = job->sys->space->ref;
    const grid_operator *op = &job->sys->matrix;
    for (int32_t row = 0; row < ref->count; row++)
        for (int32_t column = 0; column < ref->count; column++) {
            const int32_t entry = job->layout->entry[row][column];
            double c[3];
            gradient_products(p, row, column, c);
            if (entry < 0)
                continue;
            double *restrict out = op->varying + entry * (op->nx + 1) * (op->ny + 1) + site +
                                   ref->unknowns[row].dj * (op->nx + 1) + ref->unknowns[row].di;
            for (int32_t k = 0; k < n; k++)
                out[k] += b->weight[k] *
                          (c[0] * b->beta[0][k] + c[1] * b->beta[1][k] + c[2] * b->beta[2][k]);
        }
}

static ife_status add_run(void *user, void *scratch, const plain_run *run, ife_error *error) {
    const sweep *job = user;
    const space *sp = job->sys->space;
    batch *b = scratch;
    for (int64_t i = run->first; i < run->last && bulk_varies(sp->model, run->material);
         i += BATCH) {
        const int32_t n = batch_size(run, i);
        for (int64_t q = 0; q < job->table->count; q++) {
            const table_point *p = &job->table->points[q];
            table_positions(&sp->geo->grid, i, run->j, n, p->s, p->t, p->weight, b->x, b->y,
                            b->weight);
            TRY(physics_beta(sp->model, run->material, &(point_batch){n, b->x, b->y, NULL, NULL},
                             b->beta[0], b->beta[1], b->beta[2], error));
            add_varying(job, b, p, run->j * (sp->model->nx + 1) + i, n);
        }
    }
    return IFE_OK;
}

ife_status bulk_assemble(linear_system *sys, bulk_layout **layout, ife_error *error) {
    const model *m = sys->space->model;
    *layout = memory_new(1, sizeof **layout + (size_t)m->material_count * sizeof *(*layout)->beta);
    cell_table table = {0};
    ife_status status = *layout ? table_build(sys->space, 0, &table, error) : FAIL_MEMORY(error);
    if (status == IFE_OK)
        status = make_stencils(sys, &table, *layout, error);
    if (status == IFE_OK && sys->matrix.varying)
        status = plain_runs_scatter(sys->space, add_run, &(sweep){sys, &table, *layout},
                                    sizeof(batch), error);
    free(table.points);
    return status;
}
