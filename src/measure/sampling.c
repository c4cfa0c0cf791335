#include "measure/sampling.h"

#include "base/status.h"
#include "measure/locate.h"
#include "space/energy.h"

#include <math.h>

enum { MOST_DIVISIONS = 16, MOST_STEPS = 128 /* of a line that crosses a whole view */ };

/* Beta or `exact` may be singular at a node that no quadrature visits; that is no failure here. */
static void add_physics(const space_function *u, const piece_function *p, int32_t n,
                        sample *samples) {
    const model *m = u->space->model;
    double x[CHUNK] = {0}, y[CHUNK] = {0}, exact[CHUNK];
    for (int32_t k = 0; k < n; k++) {
        x[k] = samples[k].x;
        y[k] = samples[k].y;
    }
    const point_batch at = {n, x, y, NULL, NULL};
    beta_values beta;
    const bool has_beta = beta_evaluate(m, p->piece.material, &at, &beta, NULL) == IFE_OK;
    const bool has_exact =
        m->has_exact && physics_exact(m, p->piece.material, &at, exact, NULL, NULL, NULL) == IFE_OK;
    for (int32_t k = 0; k < n; k++) {
        sample *out = &samples[k];
        const double dx = out->gradient[0], dy = out->gradient[1];
        out->flux[0] = has_beta ? -beta_flux(&beta, k, 1, 0, dx, dy) : NAN;
        out->flux[1] = has_beta ? -beta_flux(&beta, k, 0, 1, dx, dy) : NAN;
        out->error = has_exact ? out->u - (exact[k] - u->means_removed[p->piece.component]) : NAN;
        if (n > 1 && (!has_beta || has_exact != m->has_exact))
            add_physics(u, p, 1, out);
    }
}

/* Up to CHUNK samples whose x and y are set, at cell coordinates (s, t). */
static void fill_samples(const space_function *u, const piece_function *p, int32_t n,
                         const double *s, const double *t, sample *samples) {
    basis_values values;
    basis_evaluate(&p->rest, p->cell->h, n, s, t, &values);
    for (int32_t k = 0; k < n; k++) {
        samples[k].u = p->level + values.value[0][k];
        samples[k].gradient[0] = values.dx[0][k];
        samples[k].gradient[1] = values.dy[0][k];
        samples[k].material = p->piece.material;
    }
    add_physics(u, p, n, samples);
}

void function_sample(const space_function *u, int64_t n, sample *samples) {
    for (sample *out = samples; out < samples + n; out++) {
        *out = (sample){out->x, out->y, NAN, {NAN, NAN}, {NAN, NAN}, NAN, -1};
        location found;
        if (!locate(u->space, out->x, out->y, &found))
            continue;
        piece_function p;
        function_on_piece(u, &found.view, found.piece, &p);
        fill_samples(u, &p, 1, &found.at[0], &found.at[1], out);
    }
}

static int32_t divide(double extent, int32_t divisions, bool bent) {
    const double count = ceil(extent * (bent && divisions < 3 ? 3 : divisions) - 1e-9);
    return count < 1 ? 1 : count > MOST_DIVISIONS ? MOST_DIVISIONS : (int32_t)count;
}

static ife_status visit_patch(const space_function *u, const piece_function *p,
                              const cell_patch *patch, int32_t divisions, tile_visitor visit,
                              void *user, ife_error *error) {
    const grid *g = &u->space->geo->grid;
    const arc *lower = &patch->lower, *upper = &patch->upper;
    const double rise = fmax(fabs(lower->b[1] - lower->a[1]), fabs(upper->b[1] - upper->a[1]));
    const double height = fmax(upper->a[1] - lower->a[1], upper->b[1] - lower->b[1]);
    sample samples[(MOST_DIVISIONS + 1) * (MOST_DIVISIONS + 1)];
    const tile out = {
        .i = p->cell->place.i,
        .j = p->cell->place.j,
        .whole = p->cell->patch_count == 1 && !p->cell->apart && p->cell->place.level == 0,
        .material = p->piece.material,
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
            s[k] = at[0];
            t[k] = at[1];
            samples[first + k].x = cell_position(g, p->cell, 0, s[k]);
            samples[first + k].y = cell_position(g, p->cell, 1, t[k]);
        }
        fill_samples(u, p, n, s, t, samples + first);
    }
    return visit(user, &out, error);
}

static ife_status visit_cell(const space_function *u, const cell_view *view, int32_t divisions,
                             tile_visitor visit, void *user, ife_error *error) {
    for (int32_t k = 0; k < view->cell->patch_count; k++) {
        piece_function p;
        function_on_piece(u, view, view->cell->patches[k].piece, &p);
        TRY(visit_patch(u, &p, &view->cell->patches[k], divisions, visit, user, error));
    }
    return IFE_OK;
}

ife_status function_visit_tiles(const space_function *u, int32_t divisions, tile_visitor visit,
                                void *user, ife_error *error) {
    const geometry *geo = u->space->geo;
    cell_view view;
    for (int64_t j = 0, index = 0; j < geo->grid.n[1]; j++)
        for (int64_t i = 0; i < geo->grid.n[0]; i++) {
            const int64_t first = index;
            for (; index < geo->row_start[j + 1] && geo->cells[index].place.i == i; index++) {
                space_view(u->space, index, i, j, &view);
                TRY(visit_cell(u, &view, divisions, visit, user, error));
            }
            if (index > first || geometry_material(geo, i, j) == MATERIAL_VOID)
                continue;
            space_view(u->space, -1, i, j, &view);
            TRY(visit_cell(u, &view, divisions, visit, user, error));
        }
    return IFE_OK;
}

static bool is_on_line(const geometry *geo, const band_cell *cell, const cell_face *f,
                       line_kind kind) {
    if (kind == LINES_LEAVES)
        return cell->place.level > 0 && f->primary && f->edge < EDGE_DIAGONAL;
    return kind == LINES_SURFACES ? f->boundary >= SIDE_COUNT : face_is_interface(geo, cell, f);
}

void geometry_visit_lines(const geometry *geo, line_kind kind, ife_box view, polyline_visitor visit,
                          void *user) {
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
            if (!is_on_line(geo, cell, f, kind))
                continue;
            const double shown =
                fmax(fabs(f->path.b[0] - f->path.a[0]) * cell->h[0] / (view.x.high - view.x.low),
                     fabs(f->path.b[1] - f->path.a[1]) * cell->h[1] / (view.y.high - view.y.low));
            const int32_t steps =
                f->path.terms > 0 ? (int32_t)ceil(fmin(shown, 1) * MOST_STEPS) : 1;
            double x[MOST_STEPS + 1], y[MOST_STEPS + 1];
            for (int32_t k = 0; k <= steps; k++) {
                double at[2];
                arc_evaluate(&f->path, (double)k / steps, at, NULL);
                x[k] = cell_position(&geo->grid, cell, 0, at[0]);
                y[k] = cell_position(&geo->grid, cell, 1, at[1]);
            }
            visit(user, steps + 1, x, y);
        }
}
