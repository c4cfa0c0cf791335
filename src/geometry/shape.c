#include "geometry/shape.h"

#include "base/memory.h"
#include "base/status.h"

#include <math.h>

/* A region many periods wide is represented by this many copies either side of the middle one. */
enum { MOST_COPIES = 3, RIM_POINTS = 256 };

ife_status shape_level(const shape *sh, int32_t n, const double *u, const double *v, double *phi,
                       ife_error *error) {
    double x[SHAPE_BATCH], y[SHAPE_BATCH];
    if (n < 1)
        return IFE_OK;
    for (int32_t k = 0; k < n; k++) {
        x[k] = sh->origin[0] + u[k] * sh->grid->h[0];
        y[k] = sh->origin[1] + v[k] * sh->grid->h[1];
    }
    sh->region->curve->level(sh->region->curve_self, n, x, y, phi);
    for (int32_t k = 0; k < n; k++)
        if (isnan(phi[k]))
            return FAIL(error, IFE_BAD_INPUT, "%s: the level set is not a number at (%g, %g)",
                        sh->region->origin, x[k], y[k]);
    return IFE_OK;
}

ife_status shape_contains(const shape *sh, double u, double v, bool *inside, ife_error *error) {
    double phi = 0;
    TRY(shape_level(sh, 1, &u, &v, &phi, error));
    *inside = phi < 0;
    return IFE_OK;
}

bool shape_enclose(const shape *sh, const ife_box *box, ife_interval range[3]) {
    const double *h = sh->grid->h;
    const ife_box physical = {
        {sh->origin[0] + box->x.low * h[0], sh->origin[0] + box->x.high * h[0]},
        {sh->origin[1] + box->y.low * h[1], sh->origin[1] + box->y.high * h[1]}};
    const ife_curve *curve = sh->region->curve;
    return curve->enclose && curve->enclose(sh->region->curve_self, &physical, range);
}

/* Whether the level set is positive all along one line. */
static bool line_is_outside(const material *region, int32_t axis, double at, ife_interval along) {
    double point[2][RIM_POINTS], phi[RIM_POINTS];
    for (int32_t k = 0; k < RIM_POINTS; k++) {
        point[axis][k] = at;
        point[1 - axis][k] = along.low + (along.high - along.low) * k / (RIM_POINTS - 1);
    }
    region->curve->level(region->curve_self, RIM_POINTS, point[0], point[1], phi);
    for (int32_t k = 0; k < RIM_POINTS; k++)
        if (!(phi[k] > 0))
            return false;
    return true;
}

/* A bare level set counts as bounded when it keeps within one period of the domain. */
static bool level_set_bounds(const model *m, const material *region, ife_box *box) {
    ife_interval rim[2] = {m->domain.x, m->domain.y};
    for (int32_t axis = 0; axis < 2; axis++) {
        const double period = m->periodic[axis] ? rim[axis].high - rim[axis].low : 0;
        rim[axis] = (ife_interval){rim[axis].low - period, rim[axis].high + period};
    }
    for (int32_t axis = 0; axis < 2; axis++)
        if (m->periodic[axis] && !(line_is_outside(region, axis, rim[axis].low, rim[1 - axis]) &&
                                   line_is_outside(region, axis, rim[axis].high, rim[1 - axis])))
            return false;
    *box = (ife_box){rim[0], rim[1]};
    return true;
}

static bool region_bounds(const model *m, const material *region, ife_box *box) {
    if (region->curve->bounds && region->curve->bounds(region->curve_self, box))
        return true;
    return !region->curve->segment && level_set_bounds(m, region, box);
}

/* One copy along one axis. */
typedef struct {
    double origin;
    ife_interval reach;
} placement;

static int32_t place_along(const grid *g, int32_t axis, const ife_interval *bounds,
                           placement copies[2 * MOST_COPIES + 1]) {
    const double n = (double)g->n[axis];
    if (!bounds) {
        copies[0] = (placement){g->origin[axis], {0, n}};
        return 1;
    }
    const double low = (bounds->low - g->origin[axis]) / g->h[axis];
    const double high = (bounds->high - g->origin[axis]) / g->h[axis];
    const bool repeats = g->periodic[axis] && isfinite(high - low);
    const double middle = repeats ? floor(0.5 * (low + high) / n) : 0;
    const int32_t most = repeats ? MOST_COPIES : 0;
    int32_t count = 0;
    for (int32_t k = -most; k <= most; k++) {
        const double shift = (middle + k) * n;
        if (high - shift <= g->tolerance || low - shift >= n - g->tolerance)
            continue;
        copies[count++] = (placement){g->origin[axis] + shift * g->h[axis],
                                      {fmax(low - shift - 0.37, 0), fmin(high - shift + 0.41, n)}};
    }
    return count;
}

ife_status shapes_place(const model *m, const grid *g, shape **shapes, int64_t *count,
                        ife_error *error) {
    int64_t capacity = 0;
    for (int32_t index = 1; index < m->material_count; index++) {
        const material *region = &m->materials[index];
        ife_box box;
        const bool bounded = region_bounds(m, region, &box);
        placement x[2 * MOST_COPIES + 1], y[2 * MOST_COPIES + 1];
        const int32_t nx = place_along(g, 0, bounded ? &box.x : NULL, x);
        const int32_t ny = place_along(g, 1, bounded ? &box.y : NULL, y);
        if (!ARRAY_RESERVE(*shapes, capacity, *count + nx * ny))
            return FAIL_MEMORY(error);
        for (int32_t j = 0; j < ny; j++)
            for (int32_t i = 0; i < nx; i++)
                (*shapes)[(*count)++] =
                    (shape){g, region, index, {x[i].origin, y[j].origin}, {x[i].reach, y[j].reach}};
    }
    return IFE_OK;
}
