#include "measure/sampling.h"

#include "base/status.h"
#include "drivers/solution.h"
#include "geometry/partition.h"
#include "space/energy.h"

#include <math.h>

enum { MOST_DIVISIONS = 16 };

const model *solution_model(const ife_solution *solution) {
    return solution->model;
}

/* The solution on one piece, as a single polynomial. */
typedef struct {
    const ife_solution *solution;
    const band_cell *cell;
    int32_t material;
    double level; /* kept apart, so that it costs the gradient no digits */
    basis function;
    double coefficients[IFE_MAX_TERMS];
} piece_solution;

static void solution_on_piece(const ife_solution *s, const cell_view *view, int32_t piece,
                              piece_solution *out) {
    const piece_space *ps = &view->space->pieces[piece];
    const body *b = &view->space->bodies[ps->body];
    double weights[MOST_ROWS];
    body_weights(&s->space, view->cell, b, &s->u, weights);
    out->solution = s;
    out->cell = view->cell;
    out->material = view->cell->pieces[piece].material;
    out->level = weights[0];
    for (int32_t k = 0; k < (b->owned ? 1 : b->count); k++)
        weights[k] -= out->level;
    out->function = basis_combine(&ps->functions, weights, out->coefficients);
}

/* Beta or `exact` may be singular at a node that no quadrature visits; that is no failure here. */
static void add_physics(const piece_solution *p, int32_t n, sample *samples) {
    const model *m = p->solution->model;
    double x[CHUNK] = {0}, y[CHUNK] = {0}, exact[CHUNK];
    for (int32_t k = 0; k < n; k++) {
        x[k] = samples[k].x;
        y[k] = samples[k].y;
    }
    const point_batch at = {n, x, y, NULL, NULL};
    beta_values beta;
    const bool has_beta = beta_evaluate(m, p->material, &at, &beta, NULL) == IFE_OK;
    const bool has_exact =
        m->has_exact && physics_exact(m, p->material, &at, exact, NULL, NULL, NULL) == IFE_OK;
    for (int32_t k = 0; k < n; k++) {
        sample *out = &samples[k];
        const double dx = out->gradient[0], dy = out->gradient[1];
        out->flux[0] = has_beta ? -beta_flux(&beta, k, 1, 0, dx, dy) : NAN;
        out->flux[1] = has_beta ? -beta_flux(&beta, k, 0, 1, dx, dy) : NAN;
        out->error = has_exact ? out->u - (exact[k] - p->solution->exact_level) : NAN;
        if (n > 1 && (!has_beta || has_exact != m->has_exact))
            add_physics(p, 1, out);
    }
}

/* Up to CHUNK samples whose x and y are set, at cell coordinates (s, t). */
static void fill_samples(const piece_solution *p, int32_t n, const double *s, const double *t,
                         sample *samples) {
    basis_values values;
    basis_evaluate(&p->function, &p->solution->geo.grid, n, s, t, &values);
    for (int32_t k = 0; k < n; k++) {
        samples[k].u = p->level + values.value[0][k];
        samples[k].gradient[0] = values.dx[0][k];
        samples[k].gradient[1] = values.dy[0][k];
        samples[k].material = p->material;
    }
    add_physics(p, n, samples);
}

/* Finds a cell of the domain that holds a point, within the tolerance. */
static bool locate(const geometry *geo, const double point[2], int64_t cell[2], double at[2]) {
    const grid *g = &geo->grid;
    for (int32_t attempt = 0; attempt < 4; attempt++) {
        bool inside = true;
        for (int32_t axis = 0; axis < 2; axis++) {
            const double u = (point[axis] - g->origin[axis]) / g->h[axis];
            const double index = floor(u + (attempt >> axis & 1 ? -1 : 1) * g->tolerance);
            inside = inside && index >= 0 && index < (double)g->n[axis];
            cell[axis] = inside ? (int64_t)index : 0;
            at[axis] = u - index;
        }
        if (inside && geometry_material(geo, cell[0], cell[1]) != MATERIAL_REMOVED)
            return true;
    }
    return false;
}

ife_status solution_sample(const ife_solution *solution, int64_t n, sample *samples,
                           ife_error *error) {
    (void)error;
    for (sample *out = samples; out < samples + n; out++) {
        int64_t cell[2];
        double at[2];
        *out = (sample){out->x, out->y, NAN, {NAN, NAN}, {NAN, NAN}, NAN, -1};
        if (!locate(&solution->geo, (const double[]){out->x, out->y}, cell, at))
            continue;
        cell_view view;
        piece_solution p;
        space_view(&solution->space, cell[0], cell[1], &view);
        solution_on_piece(solution, &view, cell_piece_at(view.cell, -1, at[0], at[1]), &p);
        fill_samples(&p, 1, &at[0], &at[1], out);
    }
    return IFE_OK;
}

ife_status ife_solution_evaluate(const ife_solution *solution, int64_t n, const double *x,
                                 const double *y, double *u, double *dx, double *dy,
                                 ife_error *error) {
    for (int64_t k = 0; k < n; k++) {
        sample point = {.x = x[k], .y = y[k]};
        TRY(solution_sample(solution, 1, &point, error));
        if (point.material < 0)
            return FAIL(error, IFE_BAD_INPUT, "the point (%g, %g) is outside the domain", x[k],
                        y[k]);
        u[k] = point.u;
        if (dx && dy) {
            dx[k] = point.gradient[0];
            dy[k] = point.gradient[1];
        }
    }
    return IFE_OK;
}

static int32_t divide(double extent, int32_t divisions, bool bent) {
    const double count = ceil(extent * (bent && divisions < 3 ? 3 : divisions) - 1e-9);
    return count < 1 ? 1 : count > MOST_DIVISIONS ? MOST_DIVISIONS : (int32_t)count;
}

static ife_status visit_patch(const piece_solution *p, const cell_patch *patch, int32_t divisions,
                              tile_visitor visit, void *user, ife_error *error) {
    const grid *g = &p->solution->geo.grid;
    const arc *lower = &patch->lower, *upper = &patch->upper;
    const double rise = fmax(fabs(lower->b[1] - lower->a[1]), fabs(upper->b[1] - upper->a[1]));
    const double height = fmax(upper->a[1] - lower->a[1], upper->b[1] - lower->b[1]);
    sample samples[(MOST_DIVISIONS + 1) * (MOST_DIVISIONS + 1)];
    const tile out = {
        .i = p->cell->i,
        .j = p->cell->j,
        .whole = p->cell->patch_count == 1,
        .material = p->material,
        .columns = divide(fmax(lower->b[0] - lower->a[0], rise), divisions,
                          lower->terms + upper->terms > 0),
        .rows = divide(height, divisions, false),
        .samples = samples,
    };
    const int32_t width = out.columns + 1, count = width * (out.rows + 1);
    for (int32_t first = 0; first < count; first += CHUNK) {
        const int32_t n = chunk_size(count, first);
        double s[CHUNK], t[CHUNK];
        for (int32_t k = 0; k < n; k++) {
            const int32_t row = (first + k) / width, column = (first + k) % width;
            double at[2];
            patch_map(patch, (double)column / out.columns, (double)row / out.rows, at);
            samples[first + k].x = grid_position(g, 0, out.i, s[k] = at[0]);
            samples[first + k].y = grid_position(g, 1, out.j, t[k] = at[1]);
        }
        fill_samples(p, n, s, t, samples + first);
    }
    return visit(user, &out, error);
}

ife_status solution_visit_tiles(const ife_solution *solution, int64_t j0, int64_t j1,
                                int32_t divisions, tile_visitor visit, void *user,
                                ife_error *error) {
    for (int64_t j = j0; j < j1; j++)
        for (int64_t i = 0; i < solution->model->nx; i++) {
            if (geometry_material(&solution->geo, i, j) == MATERIAL_REMOVED)
                continue;
            cell_view view;
            space_view(&solution->space, i, j, &view);
            for (int32_t k = 0; k < view.cell->patch_count; k++) {
                piece_solution p;
                solution_on_piece(solution, &view, view.cell->patches[k].piece, &p);
                TRY(visit_patch(&p, &view.cell->patches[k], divisions, visit, user, error));
            }
        }
    return IFE_OK;
}

void solution_visit_interfaces(const ife_solution *solution, polyline_visitor visit, void *user) {
    const geometry *geo = &solution->geo;
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
            if (!face_is_interface(geo, cell, f))
                continue;
            const int32_t steps = 1 + 2 * (f->path.terms > 4 ? f->path.terms - 4 : 0);
            double x[2 * ARC_TERMS], y[2 * ARC_TERMS];
            for (int32_t k = 0; k <= steps; k++) {
                double at[2];
                arc_evaluate(&f->path, (double)k / steps, at, NULL);
                x[k] = grid_position(&geo->grid, 0, cell->i, at[0]);
                y[k] = grid_position(&geo->grid, 1, cell->j, at[1]);
            }
            visit(user, steps + 1, x, y);
        }
}

ife_status solution_system(const ife_solution *solution, sparse_matrix *matrix, double **load,
                           ife_error *error) {
    const linear_system *sys = &solution->system;
    double *fixed = NEW(double, sys->matrix.size), *rest = NEW(double, sys->matrix.size);
    const ife_status status =
        fixed && rest ? operator_to_sparse(&sys->matrix, matrix, error) : FAIL_MEMORY(error);
    if (status == IFE_OK) {
        system_fix(sys, fixed);
        operator_residual(&sys->matrix, sys->load, fixed, rest);
        for (int64_t row = 0; row < matrix->size; row++)
            rest[row] = rest[matrix->unknown[row]];
    }
    free(fixed);
    if (status != IFE_OK)
        free(rest);
    *load = status == IFE_OK ? rest : NULL;
    return status;
}
