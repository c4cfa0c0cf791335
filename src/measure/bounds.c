#include "measure/bounds.h"

#include "base/status.h"
#include "geometry/seam_rule.h"
#include "measure/cell_means.h"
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

/* One more than a product of two functions needs, each way, since 1/beta is no polynomial. */
static int32_t order_of(const space *sp) {
    return 2 * sp->ref->degree + 2;
}

/* The pieces of a cell of the band whose beta varies; the others are taken by their areas. */
static ife_status add_varying_pieces(bound_sums *sums, const band_cell *cell, ife_error *error) {
    const space *sp = sums->space;
    rule *r = &sums->rule;
    for (int32_t piece = 0; piece < cell->piece_count; piece++) {
        const int32_t index = cell->pieces[piece].material;
        r->count = 0;
        if (!material_beta_is_constant(&sp->model->materials[index]) &&
            !seam_rule_add_piece(r, sp->geo, cell, piece, order_of(sp)))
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
    if (!varies)
        return IFE_OK;
    cell_means plain;
    TRY(cell_means_sum(sp, gauss_count(order_of(sp)), &plain, error));
    const double area = sp->geo->grid.h[0] * sp->geo->grid.h[1];
    for (int32_t c = 0; c < 3; c++) {
        sums->beta[c] += area * plain.beta[c];
        sums->inverse[c] += area * plain.inverse[c];
    }
    for (int64_t index = 0; index < sp->geo->cell_count; index++)
        if (!sp->cells[index].plain)
            TRY(add_varying_pieces(sums, &sp->geo->cells[index], error));
    return IFE_OK;
}

/* A uniform flux also has to cross every contact resistance. */
static ife_status add_resistance(bound_sums *sums, const band_cell *cell, const cell_face *face,
                                 ife_error *error) {
    const space *sp = sums->space;
    rule *r = &sums->rule;
    const interface between = interface_of(sp->geo, cell, face);
    r->count = 0;
    if (!seam_rule_add_face(r, sp->geo, cell, &face->path, 4))
        return FAIL_MEMORY(error);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        jump_values jumps;
        TRY(interface_jumps(sp->model, &between, &at, &jumps, error));
        for (int32_t k = 0; k < at.n; k++) {
            const double products[3] = {at.nx[k] * at.nx[k], at.nx[k] * at.ny[k],
                                        at.ny[k] * at.ny[k]};
            for (int32_t c = 0; c < 3; c++)
                sums->inverse[c] += r->weight[first + k] * jumps.resistance[k] * products[c];
        }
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
