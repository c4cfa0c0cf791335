#include "drivers/adapt/difference.h"

#include "base/parallel.h"
#include "base/status.h"
#include "measure/locate.h"
#include "space/energy.h"

/* What one cell of the finer solution adds, and to which. */
typedef struct {
    int64_t owner;
    cell_difference sums;
    ife_interval range;
} contribution;

typedef struct {
    const ife_solution *solutions[2]; /* the coarser, and the finer */
    contribution *parts;              /* as difference_map's cells, but the finer's */
} comparing;

typedef struct {
    rule rule;
    basis_values values[2];
} comparison_work;

static int64_t slot_of(const geometry *geo, int64_t index, const cell_place *place) {
    return index >= 0 ? index : geo->cell_count + place->j * geo->grid.n[0] + place->i;
}

/* From a fine cell's coordinate to that of the coarse grid's cell that holds it. */
static double to_coarse_root(const band_cell *fine, int32_t axis, double s) {
    return ((axis ? fine->place.j : fine->place.i) % 2 + cell_to_root(fine, axis, s)) / 2;
}

static double to_coarse(const band_cell *fine, const band_cell *coarse, int32_t axis, double s) {
    return (to_coarse_root(fine, axis, 0) - coarse->place.corner[axis] + s * fine->size / 2) /
           coarse->size;
}

static ife_status compare_points(const piece_function pair[2], const model *m, bool reported,
                                 comparison_work *work, contribution *out, cell_difference *sums,
                                 ife_error *error) {
    const rule *r = &work->rule;
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        double s[CHUNK], t[CHUNK];
        for (int32_t k = 0; k < at.n; k++) {
            s[k] = to_coarse(pair[1].cell, pair[0].cell, 0, r->s[first + k]);
            t[k] = to_coarse(pair[1].cell, pair[0].cell, 1, r->t[first + k]);
        }
        beta_values beta;
        TRY(beta_evaluate(m, pair[1].piece.material, &at, &beta, error));
        const basis_values *a = &work->values[0], *b = &work->values[1];
        basis_evaluate(&pair[0].rest, pair[0].cell->h, (int32_t)at.n, s, t, &work->values[0]);
        basis_evaluate(&pair[1].rest, pair[1].cell->h, (int32_t)at.n, r->s + first, r->t + first,
                       &work->values[1]);
        for (int32_t k = 0; k < at.n; k++) {
            const double dx = b->dx[0][k] - a->dx[0][k], dy = b->dy[0][k] - a->dy[0][k];
            sums->energy += fabs(r->weight[first + k]) * beta_flux(&beta, k, dx, dy, dx, dy);
            sums->slope += fabs(r->plain[first + k]) * (dx * dx + dy * dy);
            sums->beta = fmax(sums->beta,
                              beta_largest(&beta, k) * (m->axisymmetric ? 2 * M_PI * at.x[k] : 1));
            if (!reported)
                continue;
            const double u = pair[1].level + b->value[0][k];
            sums->peak = fmax(
                sums->peak, fabs(pair[1].level - pair[0].level + b->value[0][k] - a->value[0][k]));
            out->range = (ife_interval){fmin(out->range.low, u), fmax(out->range.high, u)};
        }
    }
    return IFE_OK;
}

/* Patch by patch, since a sheet's end divides the two cells differently. */
static ife_status compare_column(const comparing *job, int32_t column, const cell_view views[2],
                                 comparison_work *work, contribution *out, ife_error *error) {
    const ife_solution *fine = job->solutions[1];
    const band_cell *cell = views[1].cell;
    cell_difference sums = {0};
    for (const cell_patch *patch = cell->patches; patch < cell->patches + cell->patch_count;
         patch++) {
        double middle[2];
        patch_map(patch, 0.5, 0.5, middle);
        const int32_t pieces[2] = {
            cell_piece_at(views[0].cell, -1, to_coarse(cell, views[0].cell, 0, middle[0]),
                          to_coarse(cell, views[0].cell, 1, middle[1]), NULL),
            patch->piece};
        piece_function pair[2];
        for (int32_t k = 0; k < 2; k++) {
            const ife_solution *s = job->solutions[k];
            function_on_piece(column < 0 ? &s->u : &s->others[column], &views[k], pieces[k],
                              &pair[k]);
        }
        /* A sliver that only one of the two grids can see. */
        if (pair[0].piece.material != pair[1].piece.material)
            continue;
        band_cell one = *cell;
        one.patches = patch;
        one.patch_count = 1;
        work->rule.count = 0;
        if (!rule_add_piece(&work->rule, &fine->geo.grid, &one, patch->piece, 2 * fine->ref.degree))
            return FAIL_MEMORY(error);
        TRY(compare_points(pair, fine->model, column < 0, work, out, &sums, error));
    }
    out->sums.energy = fmax(out->sums.energy, sums.energy);
    out->sums.slope = fmax(out->sums.slope, sums.slope);
    out->sums.beta = sums.beta;
    out->sums.peak = fmax(out->sums.peak, sums.peak);
    return IFE_OK;
}

static ife_status compare_cell(void *user, void *scratch, int64_t slot, ife_error *error) {
    const comparing *job = user;
    const geometry *coarse = &job->solutions[0]->geo, *fine = &job->solutions[1]->geo;
    const int64_t plain = slot - fine->cell_count, i = plain % fine->grid.n[0],
                  j = plain / fine->grid.n[0];
    contribution *out = &job->parts[slot];
    *out = (contribution){.owner = -1, .range = {INFINITY, -INFINITY}};
    if (plain >= 0 &&
        (geometry_material(fine, i, j) == MATERIAL_VOID || geometry_find(fine, i, j) >= 0))
        return IFE_OK;
    cell_view views[2];
    space_view(&job->solutions[1]->space, plain < 0 ? slot : -1, i, j, &views[1]);
    const band_cell *cell = views[1].cell;
    const int64_t root[2] = {cell->place.i / 2, cell->place.j / 2};
    const int64_t index = geometry_find_leaf(coarse, root[0], root[1], to_coarse_root(cell, 0, 0.5),
                                             to_coarse_root(cell, 1, 0.5));
    if (index < 0 && geometry_material(coarse, root[0], root[1]) >= MATERIAL_MIXED)
        return IFE_OK;
    space_view(&job->solutions[0]->space, index, root[0], root[1], &views[0]);
    out->sums.place = views[0].cell->place;
    out->owner = slot_of(coarse, index, &out->sums.place);
    for (int32_t column = -1; column < job->solutions[1]->other_count; column++)
        TRY(compare_column(job, column, views, scratch, out, error));
    return IFE_OK;
}

static void finish_comparing(void *user, void *scratch) {
    (void)user;
    rule_free(&((comparison_work *)scratch)->rule);
}

ife_status difference_measure(const ife_solution *coarse, const ife_solution *fine,
                              difference_map *map, ife_error *error) {
    const int64_t count = fine->geo.cell_count + fine->model->nx * fine->model->ny;
    comparing job = {{coarse, fine}, NEW(contribution, count)};
    map->count = coarse->geo.cell_count + coarse->model->nx * coarse->model->ny;
    map->cells = NEW(cell_difference, map->count);
    map->range = (ife_interval){INFINITY, -INFINITY};
    const parallel_loop loop = {count, &job, compare_cell, sizeof(comparison_work),
                                finish_comparing};
    const ife_status status =
        job.parts && map->cells ? parallel_run(loop, error) : FAIL_MEMORY(error);
    for (const contribution *part = job.parts; status == IFE_OK && part < job.parts + count;
         part++) {
        if (part->owner < 0)
            continue;
        cell_difference *sum = &map->cells[part->owner];
        *sum = (cell_difference){part->sums.place,
                                 true,
                                 sum->energy + part->sums.energy,
                                 sum->slope + part->sums.slope,
                                 fmax(sum->beta, part->sums.beta),
                                 fmax(sum->peak, part->sums.peak)};
        map->range = (ife_interval){fmin(map->range.low, part->range.low),
                                    fmax(map->range.high, part->range.high)};
    }
    free(job.parts);
    return status;
}

cell_difference *difference_at(const difference_map *map, const ife_solution *coarse,
                               const double at[2]) {
    location found;
    if (!locate(&coarse->space, at[0], at[1], &found))
        return NULL;
    const bool listed = found.view.cell != &found.view.whole;
    return &map->cells[slot_of(&coarse->geo, listed ? found.view.cell - coarse->geo.cells : -1,
                               &found.view.cell->place)];
}
