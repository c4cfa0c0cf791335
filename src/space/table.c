#include "space/table.h"

#include "base/simd.h"
#include "base/status.h"

#include <math.h>
#include <omp.h>

static void fill_point(const space *sp, const rule *r, int64_t q, int32_t part,
                       basis_values *values, table_point *point) {
    const reference_cell *ref = sp->ref;
    point->s = r->s[q];
    point->t = r->t[q];
    point->weight = r->plain[q];
    basis_evaluate(&ref->shapes[part], sp->geo->grid.h, 1, &point->s, &point->t, values);
    for (int32_t k = 0; k < ref->part_count; k++) {
        const int32_t a = ref->part_unknown[part][k];
        point->value[a] = values->value[k][0];
        point->dx[a] = values->dx[k][0];
        point->dy[a] = values->dy[k][0];
    }
}

/* Folding needs one point more, along each axis, than the degree of a product of two functions and
 * the radius. */
static int32_t fold_nodes(const space *sp) {
    const int32_t nodes = 2 * sp->ref->shapes[0].degree + sp->model->axisymmetric + 1;
    return nodes < GAUSS_MOST ? nodes : GAUSS_MOST;
}

static ife_status folds_build(cell_table *table, ife_error *error) {
    const int32_t nodes = fold_nodes(table->space);
    /* An interpolated map adds one degree to the Lagrange polynomials'. */
    table->folds[0] = (fold_rule){table->space, nodes, .samples = 0};
    table->folds[1] = (fold_rule){table->space, nodes, .samples = gauss_count(nodes)};
    TRY(fold_build(&table->folds[0], error));
    TRY(fold_build(&table->folds[1], error));
    table->folded =
        memory_new(omp_get_max_threads() * table->count * FOLDED_ROWS, sizeof *table->folded);
    return table->folded ? IFE_OK : FAIL_MEMORY(error);
}

ife_status table_build(const space *sp, int32_t extra, cell_table *table, ife_error *error) {
    const reference_cell *ref = sp->ref;
    const grid *g = &sp->geo->grid;
    const bool folds = sp->model->straddled_maps != 0;
    *table = (cell_table){.space = sp};
    for (int32_t a = 0; a < ref->count; a++) {
        const cell_unknown *u = &ref->unknowns[a];
        table->offset[a] = (u->dj * (g->n[0] + 1) + u->di) * ref->slots + u->slot;
    }
    cell_piece pieces[2];
    band_cell cell = cell_at(g, (cell_place){0});
    cell_make_whole(&cell, sp->geo->triangles, 0, pieces);
    rule r = {0};
    bool made = true;
    for (int32_t part = 0; part < ref->parts; part++)
        made = made && rule_add_piece(&r, g, &cell, part,
                                      folds ? 2 * fold_nodes(sp) - 2
                                            : 2 * ref->shapes[part].degree + extra);
    table->count = r.count;
    table->points = made ? NEW(table_point, r.count) : NULL;
    basis_values values;
    for (int64_t q = 0; table->points && q < r.count; q++)
        fill_point(sp, &r, q, (int32_t)(q * ref->parts / r.count), &values, &table->points[q]);
    rule_free(&r);
    if (!table->points)
        return FAIL_MEMORY(error);
    return folds ? folds_build(table, error) : IFE_OK;
}

void table_free(cell_table *table) {
    free(table->points);
    fold_free(&table->folds[0]);
    fold_free(&table->folds[1]);
    free(table->folded);
}

SIMD_CLONES static void positions(const grid *g, double start, double height, int32_t n,
                                  double area, double *restrict x, double *restrict y,
                                  double *restrict weight) {
    const double origin = g->origin[0], h = g->h[0];
    for (int32_t k = 0; k < n; k++) {
        x[k] = origin + (start + k) * h;
        y[k] = height;
    }
    x[n - 1] = x[n - 1] > g->end[0] ? g->end[0] : x[n - 1];
    const double flat = g->axisymmetric ? 0 : area, slope = g->axisymmetric ? 2 * M_PI * area : 0;
    for (int32_t k = 0; weight && k < n; k++)
        weight[k] = flat + slope * x[k];
}

void table_positions(const grid *g, int64_t i, int64_t j, int32_t n, double s, double t,
                     double area, double *x, double *y, double *weight) {
    positions(g, (double)i + s, grid_position(g, 1, j, t), n, area, x, y, weight);
}
