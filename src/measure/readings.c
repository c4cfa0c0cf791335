#include "measure/readings.h"

#include "base/status.h"
#include "measure/locate.h"
#include "problem/physics.h"

#include <math.h>

enum { DIRECTIONS = 64 };

/* Parts of the domain's size. A point that is typed with seven digits is on a curve within the
 * first; one that names its region may miss it by the second, as four digits do. */
static const double on_a_curve = 1e-6, near_a_region = 1e-3;

static double domain_size(const model *m) {
    return fmin(m->domain.x.high - m->domain.x.low, m->domain.y.high - m->domain.y.low);
}

/* Off the axes and the diagonals, along which curves tend to run. */
static void ring_point(const probe_point *probe, double radius, int32_t k, double at[2]) {
    const double angle = 2 * M_PI * (k + 0.37) / DIRECTIONS;
    at[0] = probe->at[0] + radius * cos(angle);
    at[1] = probe->at[1] + radius * sin(angle);
}

/* Reads at a point near the probe, and goes on to the probe along the gradient. */
static bool read_from(const space_function *u, const probe_point *probe, const double at[2],
                      ife_reading *reading, cell_piece *where) {
    *reading = (ife_reading){.x = probe->at[0], .y = probe->at[1]};
    reading->u = function_at(u, at[0], at[1], reading->gradient, where);
    for (int32_t axis = 0; axis < 2; axis++)
        if (at[axis] != probe->at[axis])
            reading->u += reading->gradient[axis] * (probe->at[axis] - at[axis]);
    return !isnan(reading->u) && (probe->material < 0 || where->material == probe->material);
}

/* The distance from a point of a cell to a face, in physical units. */
static double distance_to(const band_cell *cell, const cell_face *face, const double at[2]) {
    const double *a = face->path.a, *b = face->path.b;
    double along = 0, square = 0;
    for (int32_t axis = 0; axis < 2; axis++) {
        const double step = (b[axis] - a[axis]) * cell->h[axis];
        along += step * (at[axis] - a[axis]) * cell->h[axis];
        square += step * step;
    }
    double nearest[2];
    arc_evaluate(&face->path, fmin(fmax(along / square, 0), 1), nearest, NULL);
    return hypot((nearest[0] - at[0]) * cell->h[0], (nearest[1] - at[1]) * cell->h[1]);
}

/* The sheet that parts u at the probe, or NO_BOUNDARY. */
static int32_t sheet_at(const space *sp, const location *found, double reach) {
    const band_cell *cell = found->view.cell;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
        if (!f->twinned || distance_to(cell, f, found->at) > reach)
            continue;
        const condition_kind kind = condition_on(sp->model, f->boundary);
        if (kind == CONDITION_NEUMANN || kind == CONDITION_ROBIN)
            return f->boundary;
    }
    return NO_BOUNDARY;
}

static bool parts_values(const material *m) {
    return !field_is_zero(&m->value_jump) || material_has_resistance(m);
}

/* Another material at the probe, across which u jumps; or -1. */
static int32_t material_across_jump(const space_function *u, const probe_point *probe,
                                    const ife_reading *own, int32_t own_material, double reach) {
    const model *m = u->space->model;
    bool any = false;
    for (int32_t k = 1; k < m->material_count; k++)
        any = any || parts_values(&m->materials[k]);
    for (int32_t k = 0; any && k < DIRECTIONS; k++) {
        double at[2];
        ife_reading other;
        cell_piece where;
        ring_point(probe, reach, k, at);
        if (!read_from(u, probe, at, &other, &where) || where.material == own_material)
            continue;
        /* A covered region's outline may run here too. It shows as more of a step than the flatter
         * side takes over a cell. */
        const double *h = u->space->geo->grid.h;
        const double slope = fmin(hypot(own->gradient[0], own->gradient[1]),
                                  hypot(other.gradient[0], other.gradient[1]));
        if (parts_values(&m->materials[where.material]) ||
            parts_values(&m->materials[own_material]) ||
            fabs(other.u - own->u) > fmin(h[0], h[1]) * slope)
            return where.material;
    }
    return -1;
}

static ife_status warn_of_jump(const space_function *u, const probe_point *probe,
                               const ife_reading *reading, const double read_at[2],
                               warning_list *warnings, ife_error *error) {
    const model *m = u->space->model;
    const double reach = on_a_curve * domain_size(m);
    location found;
    if (!locate(u->space, read_at[0], read_at[1], &found))
        return IFE_OK;
    const int32_t sheet = sheet_at(u->space, &found, reach);
    if (sheet != NO_BOUNDARY)
        return warning_add(
            warnings, error,
            "the probe at (%g, %g) lies on sheet %s, across which u jumps; move it a "
            "little to the side that you mean",
            probe->at[0], probe->at[1], m->boundaries[sheet].name);
    const int32_t own = found.view.cell->pieces[found.piece].material;
    const int32_t other =
        probe->material < 0 ? material_across_jump(u, probe, reading, own, reach) : -1;
    if (other < 0)
        return IFE_OK;
    return warning_add(warnings, error,
                       "the probe at (%g, %g) lies on a jump between %s and %s, and reads %s; name "
                       "the side, as in --probe %g,%g,%s",
                       probe->at[0], probe->at[1], m->materials[own].name, m->materials[other].name,
                       m->materials[own].name, probe->at[0], probe->at[1],
                       m->materials[other].name);
}

/* At the probe itself, or else on ever wider rings around it. */
static bool search(const space_function *u, const probe_point *probe, ife_reading *reading,
                   double at[2]) {
    const model *m = u->space->model;
    cell_piece where;
    at[0] = probe->at[0];
    at[1] = probe->at[1];
    if (read_from(u, probe, at, reading, &where))
        return true;
    const bool in_box = at[0] >= m->domain.x.low && at[0] <= m->domain.x.high &&
                        at[1] >= m->domain.y.low && at[1] <= m->domain.y.high;
    const double widest = (probe->material < 0 ? on_a_curve : near_a_region) * domain_size(m);
    const grid *g = &u->space->geo->grid;
    const double narrowest = 16 * g->tolerance * fmax(g->h[0], g->h[1]);
    const int32_t rings = in_box ? (int32_t)ceil(log2(fmax(widest / narrowest, 1))) : -1;
    for (int32_t ring = rings; ring >= 0; ring--)
        for (int32_t k = 0; k < DIRECTIONS; k++) {
            ring_point(probe, ldexp(widest, -ring), k, at);
            if (read_from(u, probe, at, reading, &where))
                return true;
        }
    return false;
}

ife_status probe_read(const space_function *u, const probe_point *probe, ife_reading *reading,
                      double read_at[2], warning_list *warnings, ife_error *error) {
    if (search(u, probe, reading, read_at))
        return warnings ? warn_of_jump(u, probe, reading, read_at, warnings, error) : IFE_OK;
    cell_piece where;
    if (isnan(function_at(u, probe->at[0], probe->at[1], NULL, &where)))
        return FAIL(error, IFE_BAD_INPUT, "the point (%g, %g) is outside the domain", probe->at[0],
                    probe->at[1]);
    const material *materials = u->space->model->materials;
    return FAIL(error, IFE_BAD_INPUT, "the point (%g, %g) is in %s, and not in or beside %s",
                probe->at[0], probe->at[1], materials[where.material].name,
                materials[probe->material].name);
}
