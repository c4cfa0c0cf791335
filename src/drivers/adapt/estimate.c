#include "drivers/adapt/estimate.h"

#include "base/status.h"

/* Relative to a result's scale: what round-off leaves in a solve. */
static const double round_off = 4e-13;
/* Where u varies by less than this part of its size, it is a constant. */
static const double constant_range = 1e-11;
/* Fluxes under this part of the energy over the range of u are none, and cannot be a scale. */
static const double no_flux = 1e-9;
/* A point with less than this part of the difference's energy does not set the safety factor. */
static const double idle_point = 1e-3;
static const double core_safety = 2;

typedef struct {
    const layout *layout;
    const ife_solution *coarse, *fine;
    const difference_map *map;
    double safety;
    /* The parts of the difference that may remain in an integral, and in a value. */
    double integral_remainder, value_remainder;
    double energy;      /* of the difference */
    double remaining;   /* the energy of the finer solution's own error, at most */
    double range, size; /* of u */
} estimating;

static int32_t leaves_of_core(const layout *l, const geometry *geo, const difference_map *map,
                              int64_t point, cell_difference *cells[4]) {
    double at[2];
    cell_place places[4];
    int8_t periods[4][2];
    int32_t count = 0;
    point_on_grid(&l->grid, l->features->points[point].at, at);
    places_around(&l->grid, at, l->core_levels[point], places, periods);
    for (const cell_place *p = places; p < places + 4; p++) {
        const int64_t index =
            p->i < 0 ? -1 : geometry_find_leaf(geo, p->i, p->j, p->corner[0], p->corner[1]);
        if (index >= 0)
            cells[count++] = &map->cells[index];
    }
    return count;
}

int32_t cells_at_point(const layout *l, const ife_solution *coarse, const difference_map *map,
                       int64_t point, cell_difference *cells[4]) {
    if (l->core_levels[point] > 0)
        return leaves_of_core(l, &coarse->geo, map, point, cells);
    const grid *g = &l->grid;
    int32_t count = 0;
    for (int32_t k = 0; k < 4; k++) {
        double at[2];
        for (int32_t axis = 0; axis < 2; axis++) {
            const double step = ldexp(g->h[axis], -l->levels[point]) * (axis ? 0.23 : 0.21);
            at[axis] = l->features->points[point].at[axis] + (k >> axis & 1 ? step : -step);
            if (g->periodic[axis] && at[axis] < g->origin[axis])
                at[axis] += g->end[axis] - g->origin[axis];
        }
        cells[count] = difference_at(map, coarse, at);
        bool fresh = cells[count] != NULL;
        for (int32_t earlier = 0; earlier < count; earlier++)
            fresh = fresh && cells[earlier] != cells[count];
        count += fresh;
    }
    return count;
}

/* Where Dirichlet data jump, every level holds the same energy, and the finite results feel it only
 * as the square of the distance. */
static void discount_infinite_points(const layout *l, difference_map *map) {
    const grid *g = &l->grid;
    const double extent = fmin(g->end[0] - g->origin[0], g->end[1] - g->origin[1]);
    const feature_set *features = l->features;
    for (const singular_point *p = features->points; p < features->points + features->point_count;
         p++)
        for (cell_difference *c = map->cells; p->infinite && c < map->cells + map->count; c++) {
            const band_cell cell = cell_at(g, c->place);
            const double centre[2] = {cell_position(g, &cell, 0, 0.5),
                                      cell_position(g, &cell, 1, 0.5)};
            double step[2];
            step_between(g, centre, p->at, step);
            const double distance = fmin(hypot(step[0], step[1]) / extent, 1);
            c->energy *= distance * distance;
            c->slope *= distance * distance;
        }
}

static double energy_at_point(const estimating *e, int64_t point, double *beta) {
    cell_difference *cells[4];
    double energy = 0;
    for (int32_t k = cells_at_point(e->layout, e->coarse, e->map, point, cells) - 1; k >= 0; k--) {
        energy += cells[k]->energy;
        *beta = fmax(*beta, cells[k]->beta);
    }
    return energy;
}

/* At a point without a core, the finer solution keeps a part 4^(-lambda levels) of the error. */
static double safety_factor(const estimating *e) {
    const layout *l = e->layout;
    double safety = 2;
    for (int64_t k = 0; k < l->features->point_count; k++) {
        const double lambda = l->features->points[k].exponent;
        double beta = 0;
        if (l->core_levels[k] == 0 && energy_at_point(e, k, &beta) > idle_point * e->energy)
            safety = fmax(safety, 1.5 / (1 - pow(4, -lambda * (1 + layout_extra_levels(l, k)))));
    }
    return safety;
}

/* The finer solution's cores are half the size, and the leaves that touch them have much the error
 * that those around the larger ones had. All of it shows in the larger cores. */
static double energy_in_cores(const estimating *e) {
    double sum = 0, beta = 0;
    for (int64_t k = 0; k < e->layout->features->point_count; k++)
        if (e->layout->core_levels[k] > 0)
            sum += energy_at_point(e, k, &beta);
    return sum;
}

/* Where two fluxes are told apart, each has the gradient's error, and not its square. */
static double corner_flux_error(const estimating *e) {
    double sum = 0;
    for (int64_t k = 0; k < e->layout->features->point_count; k++) {
        const singular_point *p = &e->layout->features->points[k];
        double beta = 0;
        if (p->shares_flux && !p->infinite)
            sum += sqrt(energy_at_point(e, k, &beta)) * sqrt(beta);
    }
    return sum;
}

/* Whether Dirichlet data jump between two boundaries, or with `b` negative, between `a` and any. */
static const wedge *jump_between(const feature_set *features, int32_t a, int32_t b) {
    for (const singular_point *p = features->points; p < features->points + features->point_count;
         p++)
        for (const wedge *w = p->wedges; p->infinite && w < p->wedges + p->wedge_count; w++)
            for (int32_t end = 0; end < 2; end++)
                if (w->jumps && w->boundaries[end] == a && w->boundaries[1 - end] != a &&
                    (b < 0 || w->boundaries[1 - end] == b))
                    return w;
    return NULL;
}

static const singular_point *infinite_point(const feature_set *features) {
    for (const singular_point *p = features->points; p < features->points + features->point_count;
         p++)
        if (p->infinite)
            return p;
    return NULL;
}

static bool entry_is_infinite(const feature_set *features, const ife_solution *s, int32_t i,
                              int32_t j) {
    return jump_between(features, s->electrodes[i], i == j ? -1 : s->electrodes[j]) != NULL;
}

/* A conductance's solution has only its first electrode at 1. */
static bool flux_is_infinite(const feature_set *features, const ife_solution *s, int32_t which) {
    if (s->electrode_count == 0 || which == s->electrodes[0])
        return jump_between(features, which, -1) != NULL;
    return jump_between(features, which, s->electrodes[0]) != NULL;
}

static bool energy_is_infinite(const feature_set *features, const ife_solution *s) {
    return s->electrode_count > 0 ? entry_is_infinite(features, s, 0, 0)
                                  : infinite_point(features) != NULL;
}

static void estimate_energy_and_fluxes(const estimating *e, double *const *errors, verdict *v) {
    const ife_solution *coarse = e->coarse, *fine = e->fine;
    const feature_set *features = e->layout->features;
    const double accuracy = coarse->model->accuracy, energy = fabs(fine->quantities[IFE_ENERGY]);
    const double remainder = e->remaining;
    errors[IFE_ESTIMATED_ENERGY][0] =
        energy_is_infinite(features, coarse)
            ? INFINITY
            : e->safety * fabs(fine->quantities[IFE_ENERGY] - coarse->quantities[IFE_ENERGY]) +
                  remainder + round_off * energy;
    v->allowed[IFE_ESTIMATED_ENERGY] = accuracy * energy;
    double largest = 0;
    for (int32_t k = 0; k < coarse->model->boundary_count; k++)
        if (!flux_is_infinite(features, coarse, k))
            largest = fmax(largest, fabs(fine->fluxes[k]));
    const double natural = e->range > 0 ? energy / e->range : 0;
    const double scale = largest > no_flux * natural ? largest : natural;
    const double rest = (energy > 0 ? remainder / energy : 0) * scale +
                        e->value_remainder * e->integral_remainder * corner_flux_error(e);
    for (int32_t k = 0; k < coarse->model->boundary_count; k++) {
        /* A flux that the condition gives has only the error of its quadrature. */
        const condition_kind kind = condition_on(coarse->model, k);
        const bool given =
            kind == CONDITION_NEUMANN || kind == CONDITION_FLOATING || fine->fluxes[k] == 0;
        errors[IFE_ESTIMATED_FLUX][k] =
            flux_is_infinite(features, coarse, k)
                ? INFINITY
                : e->safety * fabs(fine->fluxes[k] - coarse->fluxes[k]) +
                      (given ? round_off * fabs(fine->fluxes[k]) : rest + round_off * scale);
    }
    v->allowed[IFE_ESTIMATED_FLUX] = accuracy * scale;
}

static void estimate_matrices(const estimating *e, double *const *errors, verdict *v) {
    const ife_solution *coarse = e->coarse, *fine = e->fine;
    const int32_t n = coarse->electrode_count;
    const bool tensor = coarse->model->purpose == MODEL_PERIODIC_CELL;
    const ife_estimated what = tensor ? IFE_ESTIMATED_TENSOR : IFE_ESTIMATED_CONDUCTANCE;
    const double *values[2] = {tensor ? &coarse->quantities[IFE_TENSOR_XX] : coarse->conductances,
                               tensor ? &fine->quantities[IFE_TENSOR_XX] : fine->conductances};
    double change = 0, largest = 0;
    for (int32_t k = 0; k < (tensor ? 4 : n * n); k++) {
        if (!tensor && entry_is_infinite(e->layout->features, coarse, k / n, k % n))
            continue;
        change = fmax(change, fabs(values[1][k] - values[0][k]));
        largest = fmax(largest, fabs(values[1][k]));
    }
    const ife_box *box = &coarse->model->domain;
    const double area = tensor ? (box->x.high - box->x.low) * (box->y.high - box->y.low) : 1;
    if (coarse->estimates.counts[what] > 0 && largest > 0)
        errors[what][0] = e->safety * change + e->remaining / area + round_off * largest;
    v->allowed[what] = coarse->model->accuracy * largest;
}

static void estimate_values(const estimating *e, double *const *errors, verdict *v) {
    const ife_solution *coarse = e->coarse, *fine = e->fine;
    const double energy = fabs(fine->quantities[IFE_ENERGY]), noise = round_off * e->size;
    const double rest = (energy > 0 ? e->remaining / energy : 0) * e->range + noise;
    for (int32_t k = 0; k < coarse->model->material_count; k++)
        errors[IFE_ESTIMATED_MEAN][k] =
            e->safety * fabs(ife_solution_region_get(fine, k, IFE_REGION_MEAN) -
                             ife_solution_region_get(coarse, k, IFE_REGION_MEAN)) +
            rest;
    for (int64_t k = 0; k < coarse->model->probe_count; k++) {
        const cell_difference *cell = difference_at(e->map, coarse, coarse->read_at[k]);
        errors[IFE_ESTIMATED_PROBE][k] =
            e->safety * fabs(fine->readings[k].u - coarse->readings[k].u) +
            (cell ? e->value_remainder * cell->peak : 0) + rest;
    }
    for (int64_t k = 0; k < ife_solution_surface_count(coarse); k++) {
        double change = NAN;
        for (int32_t q = IFE_SURFACE_MEAN; q <= IFE_SURFACE_MAX; q++)
            change = fmax(change, fabs(ife_solution_surface_get(fine, k, q) -
                                       ife_solution_surface_get(coarse, k, q)));
        errors[IFE_ESTIMATED_SURFACE][k] = e->safety * change + rest;
    }
    v->allowed[IFE_ESTIMATED_MEAN] = v->allowed[IFE_ESTIMATED_PROBE] =
        v->allowed[IFE_ESTIMATED_SURFACE] = coarse->model->accuracy * e->range;
}

static ife_status allocate_estimates(ife_solution *s, ife_error *error) {
    const model *m = s->model;
    int64_t *counts = s->estimates.counts;
    counts[IFE_ESTIMATED_ENERGY] = 1;
    counts[IFE_ESTIMATED_FLUX] = m->boundary_count;
    counts[IFE_ESTIMATED_MEAN] = m->material_count;
    counts[IFE_ESTIMATED_PROBE] = m->probe_count;
    counts[IFE_ESTIMATED_TENSOR] = m->purpose == MODEL_PERIODIC_CELL;
    counts[IFE_ESTIMATED_CONDUCTANCE] = m->purpose == MODEL_ELECTRODES;
    counts[IFE_ESTIMATED_SURFACE] = ife_solution_surface_count(s);
    for (int32_t what = 0; what < ESTIMATED_COUNT; what++) {
        s->estimates.errors[what] = ARENA_NEW(&s->pool, double, counts[what]);
        if (!s->estimates.errors[what])
            return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

ife_status estimates_make(const layout *l, ife_solution *coarse, const ife_solution *fine,
                          difference_map *map, verdict *v, ife_error *error) {
    TRY(allocate_estimates(coarse, error));
    discount_infinite_points(l, map);
    /* Halving leaves 4^-p of an integral's error and 2^-(p+1) of a value's, if all goes well. */
    const int32_t p = coarse->ref.degree;
    estimating e = {l,
                    coarse,
                    fine,
                    map,
                    .integral_remainder = fmax(2 * pow(4, -p), 0.05),
                    .value_remainder = fmax(pow(2, -p), 0.1),
                    .range = map->range.high - map->range.low,
                    .size = fmax(fabs(map->range.low), fabs(map->range.high))};
    for (const cell_difference *c = map->cells; c < map->cells + map->count; c++)
        e.energy += c->energy;
    e.remaining = e.integral_remainder * e.energy + core_safety * energy_in_cores(&e);
    e.safety = safety_factor(&e);
    *v = (verdict){0};
    estimate_energy_and_fluxes(&e, coarse->estimates.errors, v);
    estimate_matrices(&e, coarse->estimates.errors, v);
    estimate_values(&e, coarse->estimates.errors, v);
    for (int32_t what = 0; what < ESTIMATED_COUNT && e.range > constant_range * e.size; what++) {
        for (int64_t k = 0; k < coarse->estimates.counts[what]; k++) {
            const double estimate = coarse->estimates.errors[what][k];
            if (isfinite(estimate) && estimate > 0)
                v->excess[what] = fmax(v->excess[what], estimate / v->allowed[what]);
        }
        v->worst = fmax(v->worst, v->excess[what]);
    }
    return IFE_OK;
}

ife_status infinities_report(const feature_set *features, ife_solution *s, ife_error *error) {
    const singular_point *p = infinite_point(features);
    if (!p)
        return IFE_OK;
    if (energy_is_infinite(features, s))
        s->quantities[IFE_ENERGY] = INFINITY;
    for (int32_t k = 0; k < s->model->boundary_count; k++) {
        if (!flux_is_infinite(features, s, k))
            continue;
        s->fluxes[k] = copysign(INFINITY, s->fluxes[k]);
        if (k < SIDE_COUNT)
            s->quantities[IFE_FLUX_LEFT + k] = s->fluxes[k];
    }
    const int32_t n = s->electrode_count;
    for (int32_t k = 0; k < n * n; k++)
        if (entry_is_infinite(features, s, k / n, k % n))
            s->conductances[k] = k / n == k % n ? INFINITY : -INFINITY;
    return warning_add(
        &s->warnings, error,
        "two different Dirichlet values meet at (%g, %g), so the energy and the flux "
        "between them are infinite; the accuracy holds for the other results",
        p->at[0], p->at[1]);
}
