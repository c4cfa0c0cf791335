#include "assembly/bulk.h"

#include "base/simd.h"
#include "base/status.h"
#include "problem/physics.h"
#include "problem/seams.h"
#include "space/table_data.h"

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

/* Where an entry of the matrix of the batch's first cell goes; NULL if no triangle has it. */
static double *entry_place(const sweep *job, const cell_batch *cells, int32_t row, int32_t column) {
    const grid_operator *op = &job->sys->matrix;
    const cell_unknown *u = &job->sys->space->ref->unknowns[row];
    const int32_t entry = job->layout->entry[row][column];
    const int64_t site = (cells->j + u->dj) * (op->nx + 1) + cells->i + u->di;
    return entry < 0 ? NULL : op->varying + entry * (op->nx + 1) * (op->ny + 1) + site;
}

/* out += c . beta, for the three components of a tensor, or for a scalar. */
SIMD_INLINE void add_products(const double c[3], bool tensor, double beta[3][BATCH], int32_t n,
                              double *restrict out) {
    const double xx = c[0], xy = c[1], yy = c[2];
    if (tensor)
        for (int32_t k = 0; k < n; k++)
            out[k] += xx * beta[0][k] + xy * beta[1][k] + yy * beta[2][k];
    else
        for (int32_t k = 0; k < n; k++)
            out[k] += (xx + yy) * beta[0][k];
}

/* Adds one point's products of gradients, times beta with its weight. Without a point, beta is
 * constant on each cell, and multiplies the unit matrices. */
SIMD_CLONES static void add_varying(const sweep *job, const cell_batch *cells, const table_point *p,
                                    double beta[3][BATCH]) {
    const space *sp = job->sys->space;
    const bool tensor = sp->model->materials[cells->material].tensor;
    for (int32_t row = 0; row < sp->ref->count; row++)
        for (int32_t column = 0; column < sp->ref->count; column++) {
            double *out = entry_place(job, cells, row, column), c[3];
            for (int32_t k = 0; k < 3; k++)
                c[k] = job->layout->unit[k][row][column];
            if (p)
                gradient_products(p, row, column, c);
            if (out)
                add_products(c, tensor, beta, cells->count, out);
        }
}

SIMD_CLONES static void weigh(const batch *b, int32_t n, double weighted[restrict 3][BATCH]) {
    for (int32_t c = 0; c < 3; c++)
        for (int32_t k = 0; k < n; k++)
            weighted[c][k] = b->weight[k] * b->beta[c][k];
}

static ife_status add_batch(const sweep *job, const cell_batch *cells, batch *b, ife_error *error) {
    const space *sp = job->sys->space;
    const model *m = sp->model;
    const bool cellwise =
        !m->axisymmetric && data_form_of(m, m->materials[cells->material].beta, 3) == FORM_CELLWISE;
    for (int64_t q = 0; q < job->table->count; q++) {
        const table_point *p = &job->table->points[q];
        table_positions(&sp->geo->grid, cells->i, cells->j, cells->count, p->s, p->t, p->weight,
                        b->x, b->y, b->weight);
        TRY(table_beta(job->table, cells, q, b->x, b->y, b->beta, error));
        if (cellwise) {
            add_varying(job, cells, NULL, b->beta);
            break;
        }
        double weighted[3][BATCH];
        weigh(b, cells->count, weighted);
        add_varying(job, cells, p, weighted);
    }
    return IFE_OK;
}

static ife_status add_run(void *user, void *scratch, const plain_run *run, ife_error *error) {
    const sweep *job = user;
    if (!bulk_varies(job->sys->space->model, run->material))
        return IFE_OK;
    for (int64_t i = run->first; i < run->last; i += BATCH)
        TRY(add_batch(job, &(cell_batch){i, run->j, batch_size(run, i), run->material}, scratch,
                      error));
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
    table_free(&table);
    return status;
}
