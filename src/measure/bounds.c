/* Bounds on the effective tensor, from a uniform gradient (Voigt) and a uniform flux (Reuss). */
#include "drivers/solution.h"

#include "base/status.h"
#include "space/energy.h"
#include "space/interface.h"

typedef struct {
    const ife_solution *solution;
    rule rule;
    double beta[3], inverse[3]; /* integrals of xx, xy and yy */
} bound_sums;

static ife_status add_points(bound_sums *sums, int32_t index, const point_batch *at,
                             const double *weight, ife_error *error) {
    beta_values b;
    TRY(beta_evaluate(sums->solution->model, index, at, &b, error));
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
static ife_status add_varying_cell(bound_sums *sums, int64_t i, int64_t j, ife_error *error) {
    const ife_solution *s = sums->solution;
    rule *r = &sums->rule;
    cell_view view;
    space_view(&s->space, i, j, &view);
    for (int32_t piece = 0; piece < view.cell->piece_count; piece++) {
        const int32_t index = view.cell->pieces[piece].material;
        r->count = 0;
        if (!material_beta_is_constant(&s->model->materials[index]) &&
            !rule_add_piece(r, &s->geo.grid, view.cell, piece, 2 * s->ref.degree + 2))
            return FAIL_MEMORY(error);
        for (int64_t first = 0; first < r->count; first += CHUNK) {
            const point_batch at = rule_chunk(r, first);
            TRY(add_points(sums, index, &at, r->weight + first, error));
        }
    }
    return IFE_OK;
}

static ife_status add_volumes(bound_sums *sums, ife_error *error) {
    const ife_solution *s = sums->solution;
    const model *m = s->model;
    const point_batch anywhere = {1, &m->domain.x.low, &m->domain.y.low, NULL, NULL};
    bool varies = false;
    for (int32_t index = 0; index < m->material_count; index++) {
        const bool constant = material_beta_is_constant(&m->materials[index]);
        varies |= !constant;
        if (constant)
            TRY(add_points(sums, index, &anywhere, &s->regions[index].area, error));
    }
    for (int64_t j = 0; varies && j < m->ny; j++)
        for (int64_t i = 0; i < m->nx; i++)
            if (geometry_material(&s->geo, i, j) != MATERIAL_REMOVED)
                TRY(add_varying_cell(sums, i, j, error));
    return IFE_OK;
}

/* A uniform flux also has to cross every contact resistance. */
static ife_status add_resistance(bound_sums *sums, const band_cell *cell, const cell_face *face,
                                 ife_error *error) {
    const ife_solution *s = sums->solution;
    rule *r = &sums->rule;
    interface between;
    TRY(interface_of(s->model, &s->geo, cell, face, &between, error));
    r->count = 0;
    if (!rule_add_face(r, &s->geo.grid, cell, &face->path, 4))
        return FAIL_MEMORY(error);
    const point_batch at = rule_chunk(r, 0);
    jump_values jumps;
    TRY(interface_jumps(s->model, &between, &at, &jumps, error));
    for (int32_t k = 0; k < at.n; k++) {
        const double products[3] = {r->nx[k] * r->nx[k], r->nx[k] * r->ny[k], r->ny[k] * r->ny[k]};
        for (int32_t c = 0; c < 3; c++)
            sums->inverse[c] += r->weight[k] * jumps.resistance[k] * products[c];
    }
    return IFE_OK;
}

static ife_status add_all(bound_sums *sums, ife_error *error) {
    const geometry *geo = &sums->solution->geo;
    for (const band_cell *c = geo->cells; geo->imperfect && c < geo->cells + geo->cell_count; c++)
        for (const cell_face *f = c->faces; f < c->faces + c->face_count; f++)
            if (face_is_interface(geo, c, f))
                TRY(add_resistance(sums, c, f, error));
    return add_volumes(sums, error);
}

ife_status bounds_measure(ife_solution *s, ife_error *error) {
    bound_sums sums = {.solution = s};
    const ife_status status = add_all(&sums, error);
    rule_free(&sums.rule);
    const ife_box *box = &s->model->domain;
    const double area = (box->x.high - box->x.low) * (box->y.high - box->y.low);
    double mean[3];
    for (int32_t c = 0; c < 3; c++)
        mean[c] = sums.inverse[c] / area;
    const double adjugate[3] = {mean[2], -mean[1], mean[0]};
    for (int32_t c = 0; c < 3; c++) {
        s->quantities[IFE_VOIGT_XX + c] = sums.beta[c] / area;
        /* No uniform flux can cross a hole. */
        s->quantities[IFE_REUSS_XX + c] =
            s->model->removed_count > 0 ? 0
                                        : 0 + adjugate[c] / (mean[0] * mean[2] - mean[1] * mean[1]);
    }
    return status;
}
