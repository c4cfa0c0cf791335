#include "features/wedges.h"

#include "base/status.h"
#include "problem/physics.h"

#include <string.h>

/* Angles start here, where no arm is likely to lie. */
static const double first_angle = 0.1234567;
/* A narrower sector is a cusp. */
static const double least_opening = 1e-3;
/* Above this exponent, a point is hardly worse than a smooth one. */
static const double mild_exponent = 0.99;
static const double widest_corner = 0.8 * M_PI;
/* Taken where the arms make no fans, as around a level set's saddle: a tip's. */
static const double unknown_exponent = 0.5;
/* A film or a contact whose resistance is that of this part of a cell counts as none. */
static const double negligible_layer = 0.1;
/* Data are read this far along an arm, to be clear of a switch at the vertex. */
static const double just_inside = 1e-7;

static void set_arm(const geometry *geo, arm *a) {
    double point[2], tangent[2], other[2];
    wall_point(geo, a->wall, a->end, point, tangent);
    wall_point(geo, a->wall, 1 - a->end, other, NULL);
    /* A spline may set out from rest. */
    if (hypot(tangent[0], tangent[1]) < 1e-3 * hypot(other[0] - point[0], other[1] - point[1]))
        wall_point(geo, a->wall, a->end ? 0.999 : 0.001, point, tangent);
    const double sign = a->end ? -1 : 1;
    a->angle = atan2(sign * tangent[1], sign * tangent[0]);
    a->angle += a->angle < first_angle ? 2 * M_PI : 0;
    a->before = a->end ? a->wall->left : a->wall->right;
    a->after = a->end ? a->wall->right : a->wall->left;
    /* Of two that leave together, the one that bends less to the left is first; of a sheet's two
     * sides, the one that ends a fan. */
    const double bend =
        sign * wall_curvature(geo, a->wall, a->end) * fmin(geo->grid.h[0], geo->grid.h[1]);
    a->order = a->angle + 1e-4 * atan(bend) +
               (a->wall->face->twinned && a->before == NO_MATERIAL ? 1e-7 : 0);
}

static int compare_arms(const void *left, const void *right) {
    const arm *p = left, *q = right;
    return (p->order > q->order) - (p->order < q->order);
}

/* What holds on an arm. */
typedef struct {
    bool ends_fan, held;
    bool has_modes;      /* the modes meet its conditions, at least in the limit */
    double value, drift; /* just inside it, and about how far that may be from the limit */
    double model_length;
} arm_condition;

static point_batch arm_point(const geometry *geo, const arm *a, double along, double place[4]) {
    double tangent[2];
    wall_point(geo, a->wall, a->end ? 1 - along : along, place, tangent);
    const double speed = fmax(hypot(tangent[0], tangent[1]), 1e-300);
    place[2] = -tangent[1] / speed;
    place[3] = tangent[0] / speed;
    return (point_batch){1, &place[0], &place[1], &place[2], &place[3]};
}

static double domain_size(const grid *g) {
    return fmax(g->end[0] - g->origin[0], g->end[1] - g->origin[1]);
}

static void read_contact(const geometry *geo, const arm *a, double beta, arm_condition *c) {
    const material *region = &geo->model->materials[a->wall->face->contact];
    double place[4], resistance = 0;
    arm_point(geo, a, just_inside, place);
    field_evaluate(&region->contact_resistance, 1, &place[0], &place[1], &resistance, NULL, NULL);
    c->ends_fan = resistance * beta > negligible_layer * fmin(geo->grid.h[0], geo->grid.h[1]);
    c->has_modes = a->wall->face->contact == 0;
}

static void read_boundary(const geometry *geo, const arm *a, double beta, arm_condition *c) {
    const model *m = geo->model;
    const int32_t which = a->wall->face->boundary;
    const condition_kind kind = condition_on(m, which);
    c->ends_fan = true;
    c->held = kind == CONDITION_DIRICHLET || kind == CONDITION_FLOATING;
    if (kind == CONDITION_FLOATING)
        return;
    double place[4], further = 0, transfer = 0;
    point_batch at = arm_point(geo, a, 0.5, place);
    c->has_modes =
        physics_boundary(m, which, a->wall->right, &at, &further, &transfer, NULL) == IFE_OK;
    at = arm_point(geo, a, just_inside, place);
    if (physics_boundary(m, which, a->wall->right, &at, &c->value, &transfer, NULL) != IFE_OK)
        c->has_modes = false;
    /* Enough for data that go as the square root of the distance. */
    c->drift = 10 * sqrt(just_inside) * fabs(further - c->value) + 1e-12 * fabs(c->value);
    const bool uniform = kind == CONDITION_DIRICHLET
                             ? fabs(further - c->value) <= 1e-12 * fmax(fabs(further), m->has_exact)
                             : kind == CONDITION_NEUMANN && further == 0 && c->value == 0;
    if (!uniform)
        c->model_length = fmin(c->model_length, domain_size(&geo->grid));
    if (kind != CONDITION_ROBIN || transfer == 0)
        return;
    c->held = beta / transfer < negligible_layer * fmin(geo->grid.h[0], geo->grid.h[1]);
    c->has_modes = c->has_modes && !c->held;
    c->model_length = fmin(c->model_length, beta / transfer);
}

/* `beta` is the lesser of those beside it. */
static arm_condition condition_of(const geometry *geo, const arm *a, double beta) {
    arm_condition c = {.has_modes = true,
                       .model_length = 1 / fabs(wall_curvature(geo, a->wall, a->end))};
    if (a->wall->left == NO_MATERIAL)
        read_boundary(geo, a, beta, &c);
    else
        read_contact(geo, a, beta, &c);
    return c;
}

/* A vertex's arms in order, with the sector after each. */
typedef struct {
    const geometry *geo;
    const vertex *v;
    double width[MOST_ARMS], tensors[MOST_ARMS][3];
    arm_condition conditions[MOST_ARMS];
} star;

/* A point in the sector after arm k, so near the vertex that beta there is its limit. */
static void sector_point(const star *s, int32_t k, double point[2]) {
    const grid *g = &s->geo->grid;
    const double angle = s->v->arms[k].angle + s->width[k] / 2,
                 direction[2] = {cos(angle), sin(angle)};
    for (int32_t axis = 0; axis < 2; axis++) {
        point[axis] =
            s->v->at[axis] + 1e3 * g->tolerance * fmin(g->h[0], g->h[1]) * direction[axis];
        if (g->periodic[axis] && point[axis] < g->origin[axis])
            point[axis] += g->end[axis] - g->origin[axis];
        point[axis] = fmin(fmax(point[axis], g->origin[axis]), g->end[axis]);
    }
}

/* False if the arms disagree about what lies between them. */
static bool star_read(star *s) {
    const vertex *v = s->v;
    for (int32_t k = 0; k < v->count; k++) {
        const arm *a = &v->arms[k], *next = &v->arms[(k + 1) % v->count];
        s->width[k] = fmax(next->angle - a->angle + (k + 1 == v->count ? 2 * M_PI : 0), 0);
        double point[2];
        sector_point(s, k, point);
        s->tensors[k][0] = s->tensors[k][2] = INFINITY;
        if (a->after != next->before ||
            (a->after != NO_MATERIAL && !beta_at(s->geo->model, a->after, point, s->tensors[k])))
            return false;
    }
    for (int32_t k = 0; k < v->count; k++) {
        const int32_t before = (k + v->count - 1) % v->count;
        s->conditions[k] =
            condition_of(s->geo, &v->arms[k], fmin(s->tensors[k][0], s->tensors[before][0]));
    }
    return v->count > 1;
}

/* Whether two held arms are at different potentials, as far as the model can tell. */
static bool arms_differ(const model *m, const wedge *w, const arm_condition *ends[2]) {
    const condition_kind kinds[2] = {condition_on(m, w->boundaries[0]),
                                     condition_on(m, w->boundaries[1])};
    if (kinds[0] != CONDITION_DIRICHLET || kinds[1] != CONDITION_DIRICHLET)
        return false;
    if (m->purpose == MODEL_ELECTRODES)
        return w->boundaries[0] != w->boundaries[1];
    /* `exact` may have a singular point of its own, too steep to tell from a jump. */
    if (m->boundaries[w->boundaries[0]].condition.value.kind == FIELD_FROM_EXACT &&
        m->boundaries[w->boundaries[1]].condition.value.kind == FIELD_FROM_EXACT)
        return false;
    return fabs(ends[0]->value - ends[1]->value) > ends[0]->drift + ends[1]->drift;
}

static void set_ends(const star *s, int32_t first, int32_t last, wedge *w, singular_point *p) {
    const arm_condition *ends[2] = {&s->conditions[first], &s->conditions[last]};
    for (int32_t k = 0; k < 2; k++) {
        w->fan.held[k] = ends[k]->held;
        w->values[k] = ends[k]->value;
        w->boundaries[k] = s->v->arms[k ? last : first].wall->face->boundary;
    }
    if (!ends[0]->held && !ends[1]->held)
        return;
    const bool two = ends[0]->held && ends[1]->held && w->boundaries[0] != w->boundaries[1];
    w->jumps = ends[0]->held && ends[1]->held && arms_differ(s->geo->model, w, ends);
    /* One constant cannot stand for two boundaries. */
    w->has_modes = w->has_modes && !two && !w->jumps;
    p->infinite |= w->jumps;
    p->shares_flux |= two || s->v->on_seam;
}

/* The fan that starts at arm `first`. False when out of memory. */
static bool add_wedge(const star *s, int32_t first, bool closed, singular_point *p, arena *pool) {
    const model *m = s->geo->model;
    const int32_t n = s->v->count;
    int32_t count = 1;
    while (count < n && !s->conditions[(first + count) % n].ends_fan)
        count++;
    wedge *w = &p->wedges[p->wedge_count++];
    *w = (wedge){.fan = {count, ARENA_NEW(pool, sector, count), .closed = closed},
                 .boundaries = {NO_BOUNDARY, NO_BOUNDARY},
                 .has_modes = true,
                 .model_length = m->axisymmetric ? p->at[0] : INFINITY};
    if (!w->fan.sectors)
        return false;
    double tensors[MOST_ARMS][3], stiffest = 0, softest = INFINITY;
    bool cusp = false;
    for (int32_t k = 0; k <= count; k++) {
        const int32_t own = (first + k) % n;
        w->has_modes = w->has_modes && s->conditions[own].has_modes;
        w->model_length = fmin(w->model_length, s->conditions[own].model_length);
        if (k == count)
            break;
        const int32_t index = s->v->arms[own].after;
        w->fan.sectors[k] =
            (sector){index, s->v->arms[own].angle, .width = fmax(s->width[own], 1e-12)};
        memcpy(tensors[k], s->tensors[own], sizeof tensors[k]);
        stiffest = fmax(stiffest, beta_mean(tensors[k]));
        softest = fmin(softest, beta_mean(tensors[k]));
        cusp = cusp || s->width[own] < least_opening;
        w->has_source = w->has_source || !field_is_zero(&m->materials[index].source);
        if (!material_beta_is_constant(&m->materials[index]))
            w->model_length = fmin(w->model_length, domain_size(&s->geo->grid));
    }
    const bool real = fan_stretch(&w->fan, (const double(*)[3])tensors);
    if (!closed)
        set_ends(s, first, (first + count) % n, w, p);
    w->has_modes = w->has_modes && real && !cusp && w->model_length > 0;
    w->exponent = fan_least_exponent(&w->fan);
    /* On the axis a sector is a cone, which is sharper than its wedge. */
    if (w->model_length == 0 && w->exponent < mild_exponent)
        w->exponent /= 2;
    if (cusp) {
        p->cusp_length = fmin(p->cusp_length, fmin(w->model_length, domain_size(&s->geo->grid)) *
                                                  softest / stiffest);
        w->exponent = fmin(w->exponent, stiffest > 2 * softest ? unknown_exponent : 1);
    }
    p->exponent = fmin(p->exponent, w->exponent);
    return true;
}

static bool add_wedges(const star *s, singular_point *p, arena *pool) {
    bool closed = true;
    for (int32_t k = 0; k < s->v->count; k++) {
        if (!s->conditions[k].ends_fan)
            continue;
        closed = false;
        if (s->v->arms[k].after != NO_MATERIAL && !add_wedge(s, k, false, p, pool))
            return false;
    }
    return !closed || add_wedge(s, 0, true, p, pool);
}

/* A surface's convex corner has bounded gradients, but data still leave r^2 log r or the like. */
static bool is_convex_corner(const singular_point *p) {
    for (const wedge *w = p->wedges; w < p->wedges + p->wedge_count; w++) {
        double opening = 0;
        for (int32_t k = 0; k < w->fan.count; k++)
            opening += w->fan.sectors[k].width;
        if (opening < widest_corner &&
            (w->boundaries[0] >= SIDE_COUNT || w->boundaries[1] >= SIDE_COUNT))
            return true;
    }
    return false;
}

ife_status vertex_examine(const geometry *geo, vertex *v, feature_set *features, ife_error *error) {
    for (int32_t k = 0; k < v->count; k++)
        set_arm(geo, &v->arms[k]);
    qsort(v->arms, (size_t)v->count, sizeof *v->arms, compare_arms);
    double *angles = ARENA_NEW(&features->pool, double, v->count);
    singular_point p = {.at = {v->at[0], v->at[1]},
                        .arm_count = v->count,
                        .wedges = ARENA_NEW(&features->pool, wedge, v->count),
                        .arms = angles,
                        .exponent = INFINITY,
                        .cusp_length = INFINITY};
    if (!angles || !p.wedges ||
        !ARRAY_RESERVE(features->points, features->point_capacity, features->point_count + 1))
        return FAIL_MEMORY(error);
    for (int32_t k = 0; k < v->count; k++)
        angles[k] = v->arms[k].angle;
    star s = {geo, .v = v};
    if (!star_read(&s))
        p.exponent = unknown_exponent;
    else if (!add_wedges(&s, &p, &features->pool))
        return FAIL_MEMORY(error);
    if (p.exponent < mild_exponent || p.infinite || p.shares_flux || is_convex_corner(&p))
        features->points[features->point_count++] = p;
    return IFE_OK;
}
