/* A second route to a cut cell's integrals. It asks the plugins' level sets where each material
 * is, and integrates with GSL's adaptive rules. Our patches only tell it where to look. */
#include "verify/check.h"

#include "base/root.h"
#include "base/status.h"
#include "space/energy.h"

#include <gsl/gsl_integration.h>
#include <math.h>

enum { MOST_SHAPES = 64, MOST_STOPS = 256, SCAN = 4, MOST_SLABS = 24, MOST_FACES = 24 };

typedef struct {
    const ife_solution *solution;
    const grid *grid;
    const band_cell *cell;
    const cell_space *space;
    const shape *shapes[MOST_SHAPES]; /* that may reach the cell */
    int32_t shape_count;
    gsl_integration_cquad_workspace *workspace;
    rule rule;
    basis_values values;
    /* What is being integrated: */
    band_cell slab; /* the cell, with the patches of one slab */
    int32_t piece;
    const basis *function; /* whose energy; NULL for the area */
    beta_values beta;      /* frozen, so that the rule is exact */
    double s;
    const arc *path;
    const shape *shape; /* whose curve the path is taken to follow */
} second_route;

/* ---- The true geometry */

typedef struct {
    const second_route *route;
    const shape *shape;
    double from[2], step[2];
} probe_line;

static double level_along(const void *user, double r) {
    const probe_line *line = user;
    const double u = cell_to_grid(line->route->cell, 0, line->from[0] + r * line->step[0]);
    const double v = cell_to_grid(line->route->cell, 1, line->from[1] + r * line->step[1]);
    double phi = NAN;
    return shape_level(line->shape, 1, &u, &v, &phi, NULL) == IFE_OK ? phi : NAN;
}

/* NaN when the signs at the ends agree. */
static double root_along(const probe_line *line, double low, double high) {
    const double f0 = level_along(line, low), f1 = level_along(line, high);
    return (f0 < 0) == (f1 < 0) ? NAN : root_find(level_along, line, low, f0, high, f1, 1e-16);
}

static int32_t true_label(const second_route *r, double s, double t) {
    for (int32_t k = r->shape_count - 1; k >= 0; k--) {
        bool covers = false;
        if (shape_covers(r->shapes[k], cell_to_grid(r->cell, 0, s), cell_to_grid(r->cell, 1, t),
                         &covers, NULL) == IFE_OK &&
            covers)
            return r->shapes[k]->outline->label;
    }
    return 0;
}

static int32_t insert_stop(double *stops, int32_t count, double t) {
    if (count == MOST_STOPS || !(t >= 0 && t <= 1))
        return count;
    int32_t k = count;
    for (; k > 0 && stops[k - 1] > t; k--)
        stops[k] = stops[k - 1];
    stops[k] = t;
    return count + 1;
}

/* Heights on the line at r->s between which the material and the part do not change. */
static int32_t find_stops(const second_route *r, double *stops) {
    double scan[MOST_STOPS];
    int32_t scanned = 0, count = 0;
    for (int32_t k = 0; k <= SCAN; k++)
        scanned = insert_stop(scan, scanned, (double)k / SCAN);
    double below = 0;
    for (const cell_patch *p = r->slab.patches; p < r->slab.patches + r->slab.patch_count; p++) {
        const double low = arc_height(&p->lower, r->s), high = arc_height(&p->upper, r->s);
        scanned = insert_stop(scan, scanned, 0.5 * (low + high));
        /* A hole may lie between two patches, and a sheet has no level set. */
        if (r->cell->apart) {
            scanned = insert_stop(scan, scanned, 0.5 * (below + low));
            count = insert_stop(stops, count, high);
        }
        below = high;
    }
    count = insert_stop(stops, insert_stop(stops, count, 0), 1);
    count = r->solution->geo.triangles ? insert_stop(stops, count, r->s) : count;
    for (int32_t k = 0; k < r->shape_count; k++)
        for (int32_t i = 1; i < scanned; i++)
            count = insert_stop(stops, count,
                                root_along(&(probe_line){r, r->shapes[k], {r->s, 0}, {0, 1}},
                                           scan[i - 1], scan[i]));
    return count;
}

/* Of our pieces with the true material there, the nearest. */
static int32_t true_piece(const second_route *r, double t) {
    const int32_t index = true_label(r, r->s, t), part = r->solution->geo.triangles && t > r->s;
    int32_t piece = -1;
    double nearest = INFINITY;
    for (const cell_patch *p = r->slab.patches; p < r->slab.patches + r->slab.patch_count; p++) {
        const double away = fmax(arc_height(&p->lower, r->s) - t, t - arc_height(&p->upper, r->s));
        if (r->cell->pieces[p->piece].material == index && r->cell->pieces[p->piece].part == part &&
            away < nearest) {
            nearest = away;
            piece = p->piece;
        }
    }
    return piece;
}

/* ---- Areas and energies */

static double energy_density(second_route *r, double s, double t) {
    basis_evaluate(r->function, r->cell->h, 1, &s, &t, &r->values);
    const double dx = r->values.dx[0][0], dy = r->values.dy[0][0];
    return beta_flux(&r->beta, 0, dx, dy, dx, dy);
}

static double density_at_height(double t, void *user) {
    second_route *r = user;
    return energy_density(r, r->s, t);
}

/* Runs from 0 to 1 with zero slope at both, which smooths out a vertical tangent's square root. */
static double ease(double z, double *slope) {
    *slope = 6 * z * (1 - z);
    return z * z * (3 - 2 * z);
}

static double column(double z, void *user) {
    second_route *r = user;
    const double from = r->slab.patches->lower.a[0], width = r->slab.patches->lower.b[0] - from;
    double slope = 0, sum = 0, stops[MOST_STOPS];
    r->s = from + width * ease(z, &slope);
    const int32_t count = slope > 0 ? find_stops(r, stops) : 0;
    for (int32_t k = 1; k < count; k++) {
        if (stops[k] == stops[k - 1] || true_piece(r, 0.5 * (stops[k - 1] + stops[k])) != r->piece)
            continue;
        double part = stops[k] - stops[k - 1], unused[3];
        if (r->function)
            gsl_integration_qk15(&(gsl_function){density_at_height, r}, stops[k - 1], stops[k],
                                 &part, &unused[0], &unused[1], &unused[2]);
        sum += part;
    }
    return width * slope * sum;
}

/* CQUAD, because it alone reports a hard integrand without calling GSL's aborting handler. */
static double integrate(second_route *r, double (*f)(double, void *), double size) {
    double result = NAN;
    gsl_integration_cquad(&(gsl_function){f, r}, 0, 1,
                          0.1 * cell_precision(r->grid, r->cell).tolerance * size, 1e-13,
                          r->workspace, &result, NULL, NULL);
    return result;
}

/* One matrix entry that is wrong changes the energy of a function with all rows in it. */
static ife_status compare_piece(second_route *r, double misses[QUADRATURE_CHECKS],
                                ife_error *error) {
    const basis *functions = &r->space->pieces[r->piece].functions;
    const double cell_area = r->cell->h[0] * r->cell->h[1];
    r->rule.count = 0;
    if (!rule_add_piece(&r->rule, r->grid, &r->slab, r->piece, 2 * functions->degree))
        return FAIL_MEMORY(error);
    if (r->rule.count == 0)
        return IFE_OK;
    TRY(beta_evaluate(r->solution->model, r->cell->pieces[r->piece].material,
                      &(point_batch){1, r->rule.x, r->rule.y, NULL, NULL}, &r->beta, error));
    double weights[MOST_ROWS], coefficients[IFE_MAX_TERMS], area = 0, energy = 0, peak = 0;
    for (int32_t k = 0; k < functions->rows; k++)
        weights[k] = sin(1 + 2.3 * k * k + r->cell->place.i + 0.7 * r->cell->place.j);
    const basis mixture = basis_combine(functions, weights, coefficients);
    r->function = &mixture;
    for (int64_t k = 0; k < r->rule.count; k++) {
        const double density = energy_density(r, r->rule.s[k], r->rule.t[k]);
        area += r->rule.plain[k] / cell_area;
        energy += r->rule.plain[k] / cell_area * density;
        peak = fmax(peak, density);
    }
    misses[CHECK_MATRIX] += peak > 0 ? fabs(integrate(r, column, peak) - energy) / peak : 0;
    r->function = NULL;
    misses[CHECK_AREA] += fabs(integrate(r, column, 1) - area);
    return IFE_OK;
}

static ife_status compare_slabs(second_route *r, double misses[QUADRATURE_CHECKS],
                                ife_error *error) {
    const cell_patch *first = r->cell->patches, *end = first + r->cell->patch_count;
    const int32_t stride = 1 + r->cell->patch_count / (2 * MOST_SLABS);
    for (int32_t seen = 0; first < end; first += r->slab.patch_count, seen++) {
        r->slab = *r->cell;
        r->slab.patches = first;
        r->slab.patch_count = 1;
        while (first + r->slab.patch_count < end &&
               first[r->slab.patch_count].lower.a[0] == first->lower.a[0])
            r->slab.patch_count++;
        for (r->piece = 0; seen % stride == 0 && r->piece < r->cell->piece_count; r->piece++)
            TRY(compare_piece(r, misses, error));
    }
    return IFE_OK;
}

/* ---- Arc lengths */

typedef struct {
    const arc *path;
    double chord[2], along;
} chord_place;

static double past_place(const void *user, double t) {
    const chord_place *c = user;
    double at[2];
    arc_evaluate(c->path, t, at, NULL);
    return (at[0] - c->path->a[0] - c->along * c->chord[0]) * c->chord[0] +
           (at[1] - c->path->a[1] - c->along * c->chord[1]) * c->chord[1];
}

/* How far the true curve is from the face's chord, in chord lengths; NaN if it is not at the face.
 * Our own arc says only which branch of the curve is meant. */
static double offset_from_chord(const second_route *r, double along) {
    const arc *path = r->path;
    const chord_place c = {path, {path->b[0] - path->a[0], path->b[1] - path->a[1]}, along};
    const probe_line line = {r,
                             r->shape,
                             {path->a[0] + along * c.chord[0], path->a[1] + along * c.chord[1]},
                             {-c.chord[1], c.chord[0]}};
    const double length = hypot(c.chord[0], c.chord[1]);
    double at[2], offset = NAN;
    arc_evaluate(path, root_find(past_place, &c, 0, past_place(&c, 0), 1, past_place(&c, 1), 1e-15),
                 at, NULL);
    const double ours =
        ((at[0] - line.from[0]) * line.step[0] + (at[1] - line.from[1]) * line.step[1]) /
        (length * length);
    for (int32_t widening = 0; widening < 4 && isnan(offset); widening++) {
        const double reach =
            cell_precision(r->grid, r->cell).tolerance / length * pow(16, widening - 1);
        offset = root_along(&line, ours - reach, ours + reach);
    }
    return offset;
}

static double arc_speed(double z, void *user) {
    static const double difference[3] = {3.0 / 4, -3.0 / 20, 1.0 / 60}; /* central, sixth order */
    const second_route *r = user;
    double weight = 0, slope = 0;
    const double along = ease(z, &weight), step = fmin(0.002, fmin(along, 1 - along) / 4);
    if (!(step > 0))
        return 0;
    for (int32_t k = 1; k <= 3; k++)
        slope += difference[k - 1] / step *
                 (offset_from_chord(r, along + k * step) - offset_from_chord(r, along - k * step));
    const double ds = r->path->b[0] - r->path->a[0], dt = r->path->b[1] - r->path->a[1];
    /* A curve that is not there has no length. */
    return isnan(slope) ? 0
                        : weight * hypot((ds - slope * dt) * r->cell->h[0],
                                         (dt + slope * ds) * r->cell->h[1]);
}

static bool is_on_outline(const geometry *geo, const band_cell *cell, const cell_face *face) {
    return face->other_cell < 0 ? geo->model->boundaries[face->boundary].kind == BOUNDARY_HOLE
                                : face_is_interface(geo, cell, face);
}

static void compare_lengths(second_route *r, double misses[QUADRATURE_CHECKS]) {
    const double h = fmax(r->cell->h[0], r->cell->h[1]);
    for (int32_t k = 0; k < r->cell->inner_face_count;
         k += 1 + r->cell->inner_face_count / MOST_FACES) {
        const cell_face *face = &r->cell->faces[k];
        r->path = &face->path;
        /* On a shorter face, the level set's round-off would swamp the slope. */
        if (!is_on_outline(&r->solution->geo, r->cell, face) || arc_extent(r->path) < 1e-4)
            continue;
        const double length = face_length(r->grid, r->cell, r->path);
        double miss = length;
        for (int32_t candidate = 0; candidate < r->shape_count; candidate++) {
            r->shape = r->shapes[candidate];
            if (!isnan(offset_from_chord(r, 0.4629)))
                miss = fmin(miss, fabs(integrate(r, arc_speed, h) - length));
        }
        misses[CHECK_LENGTH] += miss / h;
    }
}

ife_status check_quadrature(const ife_solution *s, int64_t cell,
                            worst_case worst[QUADRATURE_CHECKS], ife_error *error) {
    const band_cell *c = &s->geo.cells[cell];
    second_route r = {s, &s->geo.grid, c, .space = &s->space.cells[cell]};
    for (const shape *sh = s->geo.shapes; sh < s->geo.shapes + s->geo.shape_count; sh++) {
        const bool apart =
            cell_to_grid(c, 0, 1) <= sh->reach.x.low || cell_to_grid(c, 0, 0) >= sh->reach.x.high ||
            cell_to_grid(c, 1, 1) <= sh->reach.y.low || cell_to_grid(c, 1, 0) >= sh->reach.y.high;
        if (!sh->outline || (apart && !sh->outline->outside))
            continue;
        if (r.shape_count == MOST_SHAPES)
            return FAIL(error, IFE_BAD_INPUT,
                        "%s: more than %d regions reach one cell; that is "
                        "too many to check",
                        s->model->origin, MOST_SHAPES);
        r.shapes[r.shape_count++] = sh;
    }
    double misses[QUADRATURE_CHECKS] = {0};
    /* Not from GSL's allocator, which calls the host's error handler when it fails. */
    enum { INTERVALS = 24 };
    gsl_integration_cquad_ival intervals[INTERVALS];
    size_t heap[INTERVALS];
    r.workspace = &(gsl_integration_cquad_workspace){INTERVALS, intervals, heap};
    const ife_status status = compare_slabs(&r, misses, error);
    if (status == IFE_OK)
        compare_lengths(&r, misses);
    rule_free(&r.rule);
    /* Round-off in a position is a part of the grid's cell, not of a leaf. */
    for (int32_t k = 0; k < QUADRATURE_CHECKS; k++)
        worst_note(&worst[k], misses[k] * c->size, cell_position(r.grid, c, 0, 0.5),
                   cell_position(r.grid, c, 1, 0.5));
    return status;
}
