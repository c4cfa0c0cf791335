#include "measure/consistency.h"

#include "base/status.h"
#include "geometry/paint.h"
#include "space/energy.h"
#include "space/jumps.h"

#include <math.h>

enum { SAMPLES_A_SIDE = 12, BAND_SAMPLES = 400 };

static const double relative_limit = 1e-6;

typedef enum { EQUATION, VALUE_JUMP, FLUX_JUMP, SIDE, SURFACE, CLAIM_COUNT } claim;

typedef struct {
    double miss, x, y;
    const char *where;
} worst_miss;

typedef struct {
    const geometry *geo;
    double length;     /* of the domain */
    ife_interval span; /* of the exact solution */
    worst_miss worst[CLAIM_COUNT];
} audit;

/* The exact solution of one material at one point. */
typedef struct {
    double u, flux;
    double slope;                 /* along the face */
    double value_size, flux_size; /* against which a miss is judged */
} exact_values;

static void record(audit *a, claim what, double miss, double size, const point_batch *at,
                   const char *where) {
    if (fabs(miss) > relative_limit * size && fabs(miss) > a->worst[what].miss)
        a->worst[what] = (worst_miss){fabs(miss), *at->x, *at->y, where};
}

static ife_status exact_at(audit *a, int32_t index, const point_batch *at, exact_values *out) {
    const model *m = a->geo->model;
    double dx = 0, dy = 0;
    beta_values beta;
    TRY(physics_exact(m, index, at, &out->u, &dx, &dy, NULL));
    TRY(beta_evaluate(m, index, at, &beta, NULL));
    a->span = (ife_interval){fmin(a->span.low, out->u), fmax(a->span.high, out->u)};
    out->flux = at->nx ? beta_flux(&beta, 0, *at->nx, *at->ny, dx, dy) : 0;
    out->slope = at->nx ? *at->nx * dy - *at->ny * dx : 0;
    out->value_size = a->span.high - a->span.low + 1e-6 * fabs(out->u);
    /* Where the gradient vanishes, its round-off must still not count. */
    out->flux_size = beta_largest(&beta, 0) * (hypot(dx, dy) + 1e-6 * out->value_size / a->length);
    return IFE_OK;
}

static ife_status audit_equation(audit *a, int64_t i, int64_t j, double s, double t) {
    const geometry *geo = a->geo;
    const model *m = a->geo->model;
    const int32_t index = geometry_material_at(geo, i, j, s, t);
    if (index == MATERIAL_VOID)
        return IFE_OK;
    const double x = grid_position(&geo->grid, 0, i, s), y = grid_position(&geo->grid, 1, j, t);
    const point_batch at = {1, &x, &y, NULL, NULL};
    exact_values exact;
    TRY(exact_at(a, index, &at, &exact));
    double stated = 0, implied = 0;
    if (!physics_can_derive(m, index))
        return IFE_OK;
    TRY(physics_source(m, index, &at, &stated, NULL));
    TRY(physics_exact_source(m, index, &at, &implied, NULL));
    record(a, EQUATION, stated - implied, fabs(stated) + exact.flux_size / a->length, &at,
           m->materials[index].name);
    return IFE_OK;
}

static ife_status audit_side(audit *a, int32_t side, int32_t index, const point_batch *at,
                             const exact_values *exact) {
    const model *m = a->geo->model;
    double value = 0, h = 0;
    const claim what = side < SIDE_COUNT ? SIDE : SURFACE;
    if (m->axisymmetric && *at->x == 0)
        return IFE_OK;
    if (condition_on(m, side) == CONDITION_FLOATING) {
        record(a, what, exact->slope, exact->value_size / a->length, at, m->boundaries[side].name);
        return IFE_OK;
    }
    TRY(physics_boundary(m, side, index, at, &value, &h, NULL));
    if (condition_on(m, side) == CONDITION_DIRICHLET)
        record(a, what, exact->u - value, exact->value_size, at, m->boundaries[side].name);
    else if (condition_on(m, side) == CONDITION_NEUMANN)
        record(a, what, exact->flux - value, exact->flux_size, at, m->boundaries[side].name);
    else
        record(a, what, exact->flux + h * (exact->u - value),
               exact->flux_size + h * exact->value_size, at, m->boundaries[side].name);
    return IFE_OK;
}

static ife_status audit_face(audit *a, const band_cell *cell, const cell_face *face) {
    const geometry *geo = a->geo;
    const grid *g = &geo->grid;
    double p[2], n[2];
    face_normal(cell, &face->path, 0.4, p, n);
    const double x = cell_position(g, cell, 0, p[0]), y = cell_position(g, cell, 1, p[1]);
    const point_batch at = {1, &x, &y, &n[0], &n[1]};
    exact_values near, far;
    TRY(exact_at(a, cell->pieces[face->piece].material, &at, &near));
    if (face->other_cell < 0)
        return audit_side(a, face->boundary, cell->pieces[face->piece].material, &at, &near);
    const band_cell *other = &geo->cells[face->other_cell];
    const double far_x = cell_position(g, other, 0, face_across(geo, cell, face, 0, p[0]));
    const double far_y = cell_position(g, other, 1, face_across(geo, cell, face, 1, p[1]));
    const interface between = interface_of(geo, cell, face);
    jump_values jumps;
    TRY(interface_jumps(geo->model, &between, &at, &jumps, NULL));
    const double back[2] = {-n[0], -n[1]};
    TRY(exact_at(a, between.material[1], &(point_batch){1, &far_x, &far_y, &back[0], &back[1]},
                 &far));
    far.flux = -far.flux;
    const int32_t later = between.material[between.material[1] > between.material[0]];
    const bool seam = between.material[0] == between.material[1];
    const char *where = seam ? "the periodic sides" : geo->model->materials[later].name;
    record(a, VALUE_JUMP, far.u - near.u - jumps.value[0] - jumps.resistance[0] * near.flux,
           far.value_size + jumps.resistance[0] * near.flux_size, &at, where);
    record(a, FLUX_JUMP, far.flux - near.flux - jumps.flux[0], near.flux_size + far.flux_size, &at,
           where);
    return IFE_OK;
}

/* A few faces of the cell: on a side or a seam, or between two materials. */
static void audit_cell(audit *a, const band_cell *cell) {
    const geometry *geo = a->geo;
    if (cell->cut)
        audit_equation(a, cell->place.i, cell->place.j, cell_to_root(cell, 0, off_centre[0]),
                       cell_to_root(cell, 1, off_centre[1]));
    for (int32_t k = cell->face_count - 1, taken = 0; k >= 0 && taken < 6; k--) {
        const cell_face *f = &cell->faces[k];
        const bool seam =
            f->primary && (face_periods(geo, cell, f, 0) || face_periods(geo, cell, f, 1));
        /* A very short face's normal is mostly round-off. */
        if (arc_extent(&f->path) < 1e7 * cell_precision(&geo->grid, cell).noise ||
            !(f->other_cell < 0 || seam || face_is_interface(geo, cell, f)))
            continue;
        audit_face(a, cell, f);
        taken++;
    }
}

static void audit_all(audit *a) {
    const geometry *geo = a->geo;
    for (int32_t row = 0; row < SAMPLES_A_SIDE; row++)
        for (int32_t column = 0; column < SAMPLES_A_SIDE; column++)
            audit_equation(a, 0, 0,
                           (column + off_centre[0]) * (double)geo->grid.n[0] / SAMPLES_A_SIDE,
                           (row + off_centre[1]) * (double)geo->grid.n[1] / SAMPLES_A_SIDE);
    /* By golden-ratio steps, which no regular layout of the band keeps in time with. */
    const bool all = geo->cell_count <= BAND_SAMPLES;
    for (int64_t k = 0; k < (all ? geo->cell_count : BAND_SAMPLES); k++) {
        const double place = fmod((double)k * 0.6180339887498949, 1) * (double)geo->cell_count;
        audit_cell(a, &geo->cells[all ? k : (int64_t)place]);
    }
}

ife_status advise_on_exact(const geometry *geo, warning_list *warnings, ife_error *error) {
    static const char *const claims[CLAIM_COUNT] = {
        [EQUATION] = "the equation with the stated source in",
        [VALUE_JUMP] = "the stated jump in value across",
        [FLUX_JUMP] = "the stated jump in flux across",
        [SIDE] = "the boundary condition on side",
        [SURFACE] = "the condition on surface",
    };
    const ife_box *box = &geo->model->domain;
    audit a = {geo, fmin(box->x.high - box->x.low, box->y.high - box->y.low),
               .span = {INFINITY, -INFINITY}};
    audit_all(&a);
    for (int32_t what = 0; what < CLAIM_COUNT; what++) {
        const worst_miss *w = &a.worst[what];
        if (w->where)
            TRY(warning_add(warnings, error,
                            "`exact` does not satisfy %s %s: it misses by %.3g at (%g, %g), so the "
                            "errors against it will not converge",
                            claims[what], w->where, w->miss, w->x, w->y));
    }
    return IFE_OK;
}
