#include "measure/bounds.h"

#include "base/status.h"
#include "space/energy.h"
#include "space/jumps.h"

#include <math.h>

typedef struct {
    const space *space;
    const region_measures *regions;
    rule rule;
    double beta[3], inverse[3]; /* integrals of xx, xy and yy */
} bound_sums;

static ife_status add_points(bound_sums *sums, int32_t index, const point_batch *at,
                             const double *weight, ife_error *error) {
    beta_values b;
    TRY(beta_evaluate(sums->space->model, index, at, &b, error));
    for (int32_t k = 0; k < at->n; k++) {
        const double beta[3] = {b.xx[k], b.xy[k], b.yy[k]},
                     adjugate[3] = {b.yy[k], -b.xy[k], b.xx[k]};
        const double determinant = b.xx[k] * b.yy[k] - b.xy[k] * b.xy[k];
        for (int32_t c = 0; c < 3; c++) {
            sums->beta[c] += weight[k] * beta[c];
            sums->inverse[c] += weight[k] * adjugate[c] / determinant;
        }
    }
    return IFE_OK;
}

/* The pieces whose beta varies; the others are taken by their areas. */
static ife_status add_varying_cell(bound_sums *sums, int64_t band_index, int64_t i, int64_t j,
                                   ife_error *error) {
    const space *sp = sums->space;
    rule *r = &sums->rule;
    cell_view view;
    space_view(sp, band_index, i, j, &view);
    for (int32_t piece = 0; piece < view.cell->piece_count; piece++) {
        const int32_t index = view.cell->pieces[piece].material;
        r->count = 0;
        if (!material_beta_is_constant(&sp->model->materials[index]) &&
            !rule_add_piece(r, &sp->geo->grid, view.cell, piece, 2 * sp->ref->degree + 2))
            return FAIL_MEMORY(error);
        for (int64_t first = 0; first < r->count; first += CHUNK) {
            const point_batch at = rule_chunk(r, first);
            TRY(add_points(sums, index, &at, r->weight + first, error));
        }
    }
    return IFE_OK;
}

static ife_status add_volumes(bound_sums *sums, ife_error *error) {
    const space *sp = sums->space;
    const model *m = sp->model;
    const point_batch anywhere = {1, &m->domain.x.low, &m->domain.y.low, NULL, NULL};
    bool varies = false;
    for (int32_t index = 0; index < m->material_count; index++) {
        const bool constant = material_beta_is_constant(&m->materials[index]);
        varies |= !constant;
        if (constant)
            TRY(add_points(sums, index, &anywhere, &sums->regions[index].area, error));
    }
    for (int64_t j = 0; varies && j < m->ny; j++)
        for (int64_t i = 0; i < m->nx; i++)
            if (geometry_material(sp->geo, i, j) != MATERIAL_VOID &&
                geometry_find(sp->geo, i, j) < 0)
                TRY(add_varying_cell(sums, -1, i, j, error));
    for (int64_t index = 0; varies && index < sp->geo->cell_count; index++)
        TRY(add_varying_cell(sums, index, 0, 0, error));
    return IFE_OK;
}

/* A uniform flux also has to cross every contact resistance. */
static ife_status add_resistance(bound_sums *sums, const band_cell *cell, const cell_face *face,
                                 ife_error *error) {
    const space *sp = sums->space;
    rule *r = &sums->rule;
    const interface between = interface_of(sp->geo, cell, face);
    r->count = 0;
    if (!rule_add_face(r, &sp->geo->grid, cell, &face->path, 4))
        return FAIL_MEMORY(error);
    const point_batch at = rule_chunk(r, 0);
    jump_values jumps;
    TRY(interface_jumps(sp->model, &between, &at, &jumps, error));
    for (int32_t k = 0; k < at.n; k++) {
        const double products[3] = {r->nx[k] * r->nx[k], r->nx[k] * r->ny[k], r->ny[k] * r->ny[k]};
        for (int32_t c = 0; c < 3; c++)
            sums->inverse[c] += r->weight[k] * jumps.resistance[k] * products[c];
    }
    return IFE_OK;
}

static ife_status add_all(bound_sums *sums, ife_error *error) {
    const geometry *geo = sums->space->geo;
    for (const band_cell *c = geo->cells; geo->imperfect && c < geo->cells + geo->cell_count; c++)
        for (const cell_face *f = c->faces; f < c->faces + c->face_count; f++)
            if (face_is_interface(geo, c, f))
                TRY(add_resistance(sums, c, f, error));
    return add_volumes(sums, error);
}

ife_status bounds_measure(const space *sp, const region_measures *regions, double voigt[3],
                          double reuss[3], ife_error *error) {
    bound_sums sums = {sp, .regions = regions};
    const ife_status status = add_all(&sums, error);
    rule_free(&sums.rule);
    const ife_box *box = &sp->model->domain;
    const double area = (box->x.high - box->x.low) * (box->y.high - box->y.low);
    double mean[3];
    for (int32_t c = 0; c < 3; c++)
        mean[c] = sums.inverse[c] / area;
    const double adjugate[3] = {mean[2], -mean[1], mean[0]};
    /* No uniform flux can cross an insulated void or sheet, and no uniform gradient a conductor. */
    bool blocked = sp->model->removed_count > 0, shorted = false;
    for (int32_t k = SIDE_COUNT; k < sp->model->boundary_count; k++) {
        blocked = blocked || condition_on(sp->model, k) != CONDITION_FLOATING;
        shorted = shorted || condition_on(sp->model, k) == CONDITION_FLOATING;
    }
    for (int32_t c = 0; c < 3; c++) {
        voigt[c] = shorted ? INFINITY : sums.beta[c] / area;
        reuss[c] = blocked ? 0 : 0 + adjugate[c] / (mean[0] * mean[2] - mean[1] * mean[1]);
    }
    return status;
}
