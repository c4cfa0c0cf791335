#include "problem/physics.h"

#include "base/simd.h"
#include "base/status.h"
#include "formula/formula.h"

#include <float.h>
#include <math.h>

/* Points at a time, where intermediate results need room. */
enum { CHUNK = 128 };

bool tensor_is_definite(double xx, double xy, double yy) {
    return xx > 0 && yy > 0 && xy / xx * (xy / yy) < 1;
}

bool material_beta_is_constant(const material *m) {
    for (int32_t k = 0; k < 3; k++)
        if (m->beta[k].kind == FIELD_FORMULA || m->beta[k].kind == FIELD_CALLBACK)
            return false;
    return true;
}

bool material_has_resistance(const material *m) {
    return !field_is_zero(&m->contact_resistance);
}

bool material_has_jumps(const material *m) {
    return !field_is_zero(&m->value_jump) || !field_is_zero(&m->flux_jump) ||
           material_has_resistance(m);
}

bool material_states_contact(const material *m) {
    return m->value_jump.kind != FIELD_ABSENT || m->flux_jump.kind != FIELD_ABSENT ||
           m->contact_resistance.kind != FIELD_ABSENT;
}

bool physics_can_derive(const model *m, int32_t index) {
    const material *mat = &m->materials[index];
    for (int32_t k = 0; k < 3; k++)
        if (mat->beta[k].kind == FIELD_CALLBACK)
            return false;
    return mat->exact.kind == FIELD_FORMULA || mat->exact.kind == FIELD_CONSTANT;
}

static int64_t chunk_size(const point_batch *at, int64_t start) {
    return at->n - start < CHUNK ? at->n - start : CHUNK;
}

/* Of a batch with normals. */
static point_batch chunk_at(const point_batch *at, int64_t start) {
    return (point_batch){chunk_size(at, start), at->x + start, at->y + start, at->nx + start,
                         at->ny + start};
}

/* Whether every value is finite and at least `least`. */
SIMD_CLONES static bool all_within(int64_t n, const double *values, double least) {
    int64_t within = -1;
    for (int64_t i = 0; i < n; i++)
        within &= -(int64_t)((values[i] >= least) & (values[i] <= DBL_MAX));
    return within != 0;
}

typedef struct {
    double least;
    const char *demand;
} bound;

static const bound any_sign = {-DBL_MAX, ""}, not_negative = {0, "cannot be negative"},
                   positive = {DBL_TRUE_MIN, "must be positive"};

static ife_status values_check(const ife_field *field, const point_batch *at, const double *values,
                               const bound *allowed, ife_error *error) {
    if (all_within(at->n, values, allowed->least))
        return IFE_OK;
    int64_t i = 0;
    while (all_within(1, values + i, allowed->least))
        i++;
    if (isfinite(values[i]))
        return FAIL(error, IFE_BAD_INPUT, "%s: %s, but is %g at (%.9g, %.9g)", field->origin,
                    allowed->demand, values[i], at->x[i], at->y[i]);
    return FAIL(error, IFE_BAD_INPUT, "%s: is not finite at (%.9g, %.9g): it comes to %s",
                field->origin, at->x[i], at->y[i], isnan(values[i]) ? "NaN" : "infinity");
}

point_batch batch_reversed(const point_batch *at, double *nx, double *ny) {
    for (int64_t i = 0; i < at->n; i++) {
        nx[i] = -at->nx[i];
        ny[i] = -at->ny[i];
    }
    return (point_batch){at->n, at->x, at->y, nx, ny};
}

/* A face may lie along a map's seam, so a map is read just behind the normal. */
static void field_sample(const ife_field *field, const point_batch *at, double *value, double *dx,
                         double *dy) {
    if (!field->maps || !at->nx) {
        field_evaluate(field, at->n, at->x, at->y, value, dx, dy);
        return;
    }
    for (int64_t start = 0; start < at->n; start += CHUNK) {
        const point_batch part = chunk_at(at, start);
        double x[CHUNK], y[CHUNK];
        for (int64_t i = 0; i < part.n; i++) {
            x[i] = part.x[i] - field->step[0] * part.nx[i];
            y[i] = part.y[i] - field->step[1] * part.ny[i];
        }
        field_evaluate(field, part.n, x, y, value + start, dx ? dx + start : NULL,
                       dx ? dy + start : NULL);
    }
}

static ife_status field_values(const ife_field *field, const point_batch *at, const bound *allowed,
                               double *values, ife_error *error) {
    field_sample(field, at, values, NULL, NULL);
    const bool varies = field->kind == FIELD_FORMULA || field->kind == FIELD_CALLBACK;
    return varies ? values_check(field, at, values, allowed, error) : IFE_OK;
}

ife_status physics_beta(const model *m, int32_t index, const point_batch *at, double *xx,
                        double *xy, double *yy, ife_error *error) {
    const material *mat = &m->materials[index];
    TRY(field_values(&mat->beta[0], at, mat->tensor ? &any_sign : &positive, xx, error));
    TRY(field_values(&mat->beta[1], at, &any_sign, xy, error));
    if (!mat->tensor) {
        for (int64_t i = 0; i < at->n; i++)
            yy[i] = xx[i];
        return IFE_OK;
    }
    TRY(field_values(&mat->beta[2], at, &any_sign, yy, error));
    const int64_t unchecked = material_beta_is_constant(mat) ? 0 : at->n;
    for (int64_t i = 0; i < unchecked; i++)
        if (!tensor_is_definite(xx[i], xy[i], yy[i]))
            return FAIL(error, IFE_BAD_INPUT,
                        "%s: the tensor must be positive definite, but is %g, %g, %g at (%.9g, "
                        "%.9g)",
                        mat->beta[0].origin, xx[i], xy[i], yy[i], at->x[i], at->y[i]);
    return IFE_OK;
}

/* Something derived from `exact`, unchecked, at up to CHUNK points. */
typedef void (*derived_fn)(const model *m, const material *mat, const point_batch *at, double *out);

static void slope_x(const model *m, const material *mat, const point_batch *at, double *out) {
    (void)m;
    double u[CHUNK], other[CHUNK];
    field_evaluate(&mat->exact, at->n, at->x, at->y, u, out, other);
}

static void slope_y(const model *m, const material *mat, const point_batch *at, double *out) {
    (void)m;
    double u[CHUNK], other[CHUNK];
    field_evaluate(&mat->exact, at->n, at->x, at->y, u, other, out);
}

static void implied_source(const model *m, const material *mat, const point_batch *at, double *f) {
    if (mat->exact.kind != FIELD_FORMULA) {
        field_evaluate(&(ife_field){0}, at->n, at->x, at->y, f, NULL, NULL);
        return;
    }
    double u[JET_COUNT][CHUNK], beta[3][3][CHUNK];
    formula_evaluate(mat->exact.formula, ORDER_HESSIAN, at->n, at->x, at->y,
                     (double *const[]){u[0], u[1], u[2], u[3], u[4], u[5]});
    for (int32_t k = 0; k < (mat->tensor ? 3 : 2); k++)
        field_evaluate(&mat->beta[k], at->n, at->x, at->y, beta[k][JET_VALUE], beta[k][JET_X],
                       beta[k][JET_Y]);
    double(*xx)[CHUNK] = beta[0], (*xy)[CHUNK] = beta[1], (*yy)[CHUNK] = beta[mat->tensor ? 2 : 0];
    for (int64_t i = 0; i < at->n; i++)
        f[i] = -(xx[JET_VALUE][i] * u[JET_XX][i] + 2 * xy[JET_VALUE][i] * u[JET_XY][i] +
                 yy[JET_VALUE][i] * u[JET_YY][i] + (xx[JET_X][i] + xy[JET_Y][i]) * u[JET_X][i] +
                 (xy[JET_X][i] + yy[JET_Y][i]) * u[JET_Y][i]);
    for (int64_t i = 0; m->axisymmetric && i < at->n; i++)
        f[i] -= (xx[JET_VALUE][i] * u[JET_X][i] + xy[JET_VALUE][i] * u[JET_Y][i]) / at->x[i];
}

/* The chain rule gives 0/0 where a smooth function is written with r or theta, as cos(r) is at the
 * origin. Such a point gets the limit from inside the domain, if three nearer points settle. */
static double limit_at(const model *m, const material *mat, derived_fn derive, double x, double y) {
    const ife_box *box = &m->domain;
    const double dx = copysign(0.8 * (box->x.high - box->x.low), box->x.low + box->x.high - 2 * x);
    const double dy = copysign(0.6 * (box->y.high - box->y.low), box->y.low + box->y.high - 2 * y);
    const double near_x[] = {x + 1e-8 * dx, x + 1e-6 * dx, x + 1e-4 * dx};
    const double near_y[] = {y + 1e-8 * dy, y + 1e-6 * dy, y + 1e-4 * dy};
    double v[CHUNK];
    derive(m, mat, &(point_batch){.n = 3, .x = near_x, .y = near_y}, v);
    const double change = fabs(v[0] - v[1]);
    return change <= 0.1 * fabs(v[1] - v[2]) || change <= 1e-6 * fabs(v[0]) ? v[0] : NAN;
}

static ife_status derived_repair(const model *m, const material *mat, derived_fn derive,
                                 const char *name, const point_batch *at, double *values,
                                 ife_error *error) {
    if (all_within(at->n, values, any_sign.least))
        return IFE_OK;
    for (int64_t i = 0; i < at->n; i++) {
        if (!isfinite(values[i]))
            values[i] = limit_at(m, mat, derive, at->x[i], at->y[i]);
        if (!isfinite(values[i]))
            return FAIL(error, IFE_BAD_INPUT, "%s: %s is not finite at (%.9g, %.9g)",
                        mat->exact.origin, name, at->x[i], at->y[i]);
    }
    return IFE_OK;
}

ife_status physics_exact(const model *m, int32_t index, const point_batch *at, double *u,
                         double *dx, double *dy, ife_error *error) {
    const material *mat = &m->materials[index];
    if (mat->exact.kind == FIELD_ABSENT)
        return FAIL(error, IFE_BAD_INPUT,
                    "%s: the key 'exact' is missing, and data given as the word 'exact' need it",
                    mat->origin);
    field_sample(&mat->exact, at, u, dx, dy);
    TRY(values_check(&mat->exact, at, u, &any_sign, error));
    if (!dx)
        return IFE_OK;
    TRY(derived_repair(m, mat, slope_x, "its gradient", at, dx, error));
    return derived_repair(m, mat, slope_y, "its gradient", at, dy, error);
}

ife_status physics_exact_source(const model *m, int32_t index, const point_batch *at, double *f,
                                ife_error *error) {
    const material *mat = &m->materials[index];
    if (!physics_can_derive(m, index))
        return FAIL(error, IFE_BAD_INPUT, "%s: deriving a source needs formulas for exact and beta",
                    mat->origin);
    for (int64_t start = 0; start < at->n; start += CHUNK) {
        const point_batch part = {chunk_size(at, start), .x = at->x + start, .y = at->y + start};
        implied_source(m, mat, &part, f + start);
    }
    return derived_repair(m, mat, implied_source, "the source that it implies", at, f, error);
}

ife_status physics_source(const model *m, int32_t index, const point_batch *at, double *f,
                          ife_error *error) {
    const ife_field *source = &m->materials[index].source;
    return source->kind == FIELD_FROM_EXACT ? physics_exact_source(m, index, at, f, error)
                                            : field_values(source, at, &any_sign, f, error);
}

ife_status physics_exact_flux(const model *m, int32_t index, const point_batch *at, double *flux,
                              ife_error *error) {
    for (int64_t start = 0; start < at->n; start += CHUNK) {
        const point_batch part = chunk_at(at, start);
        double u[CHUNK], dx[CHUNK], dy[CHUNK], xx[CHUNK], xy[CHUNK], yy[CHUNK];
        TRY(physics_exact(m, index, &part, u, dx, dy, error));
        TRY(physics_beta(m, index, &part, xx, xy, yy, error));
        for (int64_t i = 0; i < part.n; i++)
            flux[start + i] = part.nx[i] * (xx[i] * dx[i] + xy[i] * dy[i]) +
                              part.ny[i] * (xy[i] * dx[i] + yy[i] * dy[i]);
    }
    return values_check(&m->materials[index].exact, at, flux, &any_sign, error);
}

/* u + (beta du/dn)/h. */
static ife_status exact_ambient(const model *m, int32_t index, const point_batch *at,
                                const double *transfer, double *ambient, ife_error *error) {
    TRY(physics_exact(m, index, at, ambient, NULL, NULL, error));
    for (int64_t start = 0; start < at->n; start += CHUNK) {
        const point_batch part = chunk_at(at, start);
        double flux[CHUNK];
        TRY(physics_exact_flux(m, index, &part, flux, error));
        for (int64_t i = 0; i < part.n; i++)
            ambient[start + i] += flux[i] == 0 ? 0 : flux[i] / transfer[start + i];
    }
    return IFE_OK;
}

ife_status physics_boundary(const model *m, int32_t which, int32_t index, const point_batch *at,
                            double *value, double *transfer, ife_error *error) {
    const boundary_condition *condition = &m->boundaries[which].condition;
    if (condition->kind == CONDITION_ROBIN)
        TRY(field_values(&condition->transfer, at, &not_negative, transfer, error));
    if (condition->value.kind != FIELD_FROM_EXACT)
        return field_values(&condition->value, at, &any_sign, value, error);
    if (condition->kind == CONDITION_DIRICHLET)
        return physics_exact(m, index, at, value, NULL, NULL, error);
    if (condition->kind == CONDITION_NEUMANN)
        return physics_exact_flux(m, index, at, value, error);
    TRY(exact_ambient(m, index, at, transfer, value, error));
    return values_check(&condition->value, at, value, &any_sign, error);
}

/* Overwrites those jumps that are the word `exact`, at up to CHUNK points. */
static ife_status exact_jumps(const model *m, const material *mat, int32_t inside, int32_t outside,
                              const point_batch *at, double *value_jump, double *flux_jump,
                              const double *resistance, ife_error *error) {
    const bool derive_flux = mat->flux_jump.kind == FIELD_FROM_EXACT;
    double flux[CHUNK] = {0}, u[CHUNK], nx[CHUNK], ny[CHUNK];
    const point_batch beyond = batch_reversed(at, nx, ny);
    if (derive_flux || material_has_resistance(mat))
        TRY(physics_exact_flux(m, inside, at, flux, error));
    if (derive_flux) {
        TRY(physics_exact_flux(m, outside, &beyond, flux_jump, error));
        for (int64_t i = 0; i < at->n; i++)
            flux_jump[i] = -flux_jump[i] - flux[i];
    }
    if (mat->value_jump.kind == FIELD_FROM_EXACT) {
        TRY(physics_exact(m, outside, &beyond, value_jump, NULL, NULL, error));
        TRY(physics_exact(m, inside, at, u, NULL, NULL, error));
        for (int64_t i = 0; i < at->n; i++)
            value_jump[i] = value_jump[i] - u[i] - resistance[i] * flux[i];
    }
    return IFE_OK;
}

ife_status physics_interface(const model *m, int32_t region, int32_t inside, int32_t outside,
                             const point_batch *at, double *value_jump, double *flux_jump,
                             double *resistance, ife_error *error) {
    const material *mat = &m->materials[region];
    TRY(field_values(&mat->value_jump, at, &any_sign, value_jump, error));
    TRY(field_values(&mat->flux_jump, at, &any_sign, flux_jump, error));
    TRY(field_values(&mat->contact_resistance, at, &not_negative, resistance, error));
    if (mat->value_jump.kind != FIELD_FROM_EXACT && mat->flux_jump.kind != FIELD_FROM_EXACT)
        return IFE_OK;
    for (int64_t start = 0; start < at->n; start += CHUNK) {
        const point_batch part = chunk_at(at, start);
        TRY(exact_jumps(m, mat, inside, outside, &part, value_jump + start, flux_jump + start,
                        resistance + start, error));
    }
    return IFE_OK;
}
