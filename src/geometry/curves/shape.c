#include "geometry/curves/shape.h"

#include "base/memory.h"
#include "base/status.h"

#include <math.h>

/* A region many periods wide is represented by this many copies either side of the middle one. */
enum { MOST_COPIES = 3, RIM_POINTS = 256 };

/* Cells by which a reach exceeds the bounds: unequal, so that its middle is on no line of symmetry.
 */
static const double margin_below = 0.37, margin_above = 0.41;

ife_status shape_level(const shape *sh, int32_t n, const double *u, const double *v, double *phi,
                       ife_error *error) {
    double x[SHAPE_BATCH], y[SHAPE_BATCH];
    if (n < 1)
        return IFE_OK;
    for (int32_t k = 0; k < n; k++) {
        x[k] = sh->origin[0] + u[k] * sh->grid->h[0];
        y[k] = sh->origin[1] + v[k] * sh->grid->h[1];
    }
    sh->outline->curve->level(sh->outline->self, n, x, y, phi);
    for (int32_t k = 0; k < n; k++)
        if (isnan(phi[k]))
            return FAIL(error, IFE_BAD_INPUT, "%s: the level set is not a number at (%g, %g)",
                        sh->outline->origin, x[k], y[k]);
    return IFE_OK;
}

ife_status shape_covers(const shape *sh, double u, double v, bool *covers, ife_error *error) {
    const bool outside = sh->outline->outside;
    const shape *first = outside ? sh - sh->copy : sh, *end = outside ? first + sh->copies : sh + 1;
    bool held = false;
    for (const shape *copy = first; copy < end && !held; copy++) {
        double phi = 0;
        TRY(shape_level(copy, 1, &u, &v, &phi, error));
        held = phi < 0;
    }
    *covers = held != outside;
    return IFE_OK;
}

bool shape_enclose(const shape *sh, const ife_box *box, ife_interval range[3]) {
    const double *h = sh->grid->h;
    const ife_box physical = {
        {sh->origin[0] + box->x.low * h[0], sh->origin[0] + box->x.high * h[0]},
        {sh->origin[1] + box->y.low * h[1], sh->origin[1] + box->y.high * h[1]}};
    const ife_curve *curve = sh->outline->curve;
    return curve->enclose && curve->enclose(sh->outline->self, &physical, range);
}

/* Whether the level set is positive all along one line. */
static bool line_is_outside(const closed_curve *region, int32_t axis, double at,
                            ife_interval along) {
    double point[2][RIM_POINTS], phi[RIM_POINTS];
    for (int32_t k = 0; k < RIM_POINTS; k++) {
        point[axis][k] = at;
        point[1 - axis][k] = along.low + (along.high - along.low) * k / (RIM_POINTS - 1);
    }
    region->curve->level(region->self, RIM_POINTS, point[0], point[1], phi);
    for (int32_t k = 0; k < RIM_POINTS; k++)
        if (!(phi[k] > 0))
            return false;
    return true;
}

/* A bare level set counts as bounded when it keeps within one period of the domain. */
static bool level_set_bounds(const model *m, const closed_curve *region, ife_box *box) {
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

static bool region_bounds(const model *m, const closed_curve *region, ife_box *box) {
    if (region->curve->bounds && region->curve->bounds(region->self, box))
        return true;
    return !region->curve->segment && level_set_bounds(m, region, box);
}

/* One copy along one axis. */
typedef struct {
    double origin;
    ife_interval reach;
    int8_t periods;
} placement;

static int32_t place_along(const grid *g, int32_t axis, const ife_interval *bounds,
                           placement copies[2 * MOST_COPIES + 1]) {
    const double n = (double)g->n[axis];
    if (!bounds) {
        copies[0] = (placement){g->origin[axis], {0, n}, 0};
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
        copies[count++] =
            (placement){g->origin[axis] + shift * g->h[axis],
                        {fmax(low - shift - margin_below, 0), fmin(high - shift + margin_above, n)},
                        (int8_t)-k};
    }
    return count;
}

typedef struct {
    shape *items;
    int64_t count, capacity;
} shape_list;

/* Adds the copies of `original` that reach the grid. `bounds` may be NULL. */
static bool add_copies(shape_list *list, shape original, const ife_box *bounds) {
    const grid *g = original.grid;
    placement x[2 * MOST_COPIES + 1], y[2 * MOST_COPIES + 1];
    int32_t nx = place_along(g, 0, bounds ? &bounds->x : NULL, x);
    int32_t ny = place_along(g, 1, bounds ? &bounds->y : NULL, y);
    if (nx * ny == 0 && original.outline && original.outline->outside) {
        nx = place_along(g, 0, NULL, x);
        ny = place_along(g, 1, NULL, y);
    }
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + nx * ny))
        return false;
    const bool endless = !bounds || (original.outline && original.outline->outside) ||
                         !isfinite(bounds->x.high - bounds->x.low + bounds->y.high - bounds->y.low);
    for (int32_t k = 0; k < nx * ny; k++) {
        const placement *across = &x[k % nx], *up = &y[k / nx];
        list->items[list->count++] = (shape){.grid = g,
                                             .outline = original.outline,
                                             .boundary = original.boundary,
                                             .copy = k,
                                             .copies = nx * ny,
                                             .endless = endless,
                                             .periods = {across->periods, up->periods},
                                             .origin = {across->origin, up->origin},
                                             .reach = {across->reach, up->reach}};
    }
    return true;
}

/* Padded, so that a sheet along a side is placed. */
static ife_box sheet_bounds(const grid *g, const boundary *sheet) {
    ife_interval range[2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (int32_t axis = 0; axis < 2; axis++) {
        const double padding = 4 * g->tolerance * g->h[axis];
        for (int64_t k = 0; k < sheet->point_count; k++) {
            range[axis].low = fmin(range[axis].low, sheet->points[k][axis] - padding);
            range[axis].high = fmax(range[axis].high, sheet->points[k][axis] + padding);
        }
    }
    return (ife_box){range[0], range[1]};
}

ife_status shapes_place(const model *m, const grid *g, shape **shapes, int64_t *count,
                        ife_error *error) {
    shape_list list = {0};
    bool added = true;
    for (const closed_curve *o = m->outlines; added && o < m->outlines + m->outline_count; o++) {
        ife_box box;
        const bool bounded = region_bounds(m, o, &box);
        const int32_t hole =
            label_is_void(m, o->label) ? o->label - m->material_count : NO_BOUNDARY;
        added = add_copies(&list, (shape){g, o, .boundary = hole}, bounded ? &box : NULL);
    }
    for (int32_t k = SIDE_COUNT; added && k < m->boundary_count; k++) {
        if (m->boundaries[k].kind != BOUNDARY_SHEET)
            continue;
        const ife_box box = sheet_bounds(g, &m->boundaries[k]);
        added = add_copies(&list, (shape){g, NULL, .boundary = k}, &box);
    }
    *shapes = list.items;
    *count = list.count;
    return added ? IFE_OK : FAIL_MEMORY(error);
}
