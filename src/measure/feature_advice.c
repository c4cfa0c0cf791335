#include "measure/feature_advice.h"

#include "base/status.h"
#include "measure/locate.h"

enum { MOST_EXAMINED = 128, RING_POINTS = 32 };

static const double worth_a_warning = 0.01;
/* A feature with a smaller share takes no part: the solution does not stir it. */
static const double idle_share = 1e-11;

/* u at a point, which may lie beyond a periodic side. */
static double value_at(const space_function *u, const double centre[2], double radius,
                       double angle) {
    const grid *g = &u->space->geo->grid;
    double at[2] = {centre[0] + radius * cos(angle), centre[1] + radius * sin(angle)}, rise = 0;
    for (int32_t axis = 0; axis < 2; axis++) {
        const double period = g->end[axis] - g->origin[axis];
        const double periods = g->periodic[axis] ? floor((at[axis] - g->origin[axis]) / period) : 0;
        at[axis] -= periods * period;
        rise += periods * u->rise[axis];
    }
    return function_at(u, at[0], at[1], NULL, NULL) + rise;
}

/* The longer side of the cell at a point, which may be a leaf. */
static double cell_size_at(const space *sp, const double at[2]) {
    location found;
    const double *h = locate(sp, at[0], at[1], &found) ? found.view.cell->h : sp->geo->grid.h;
    return fmax(h[0], h[1]);
}

/* Within a radius, the mode A r^lambda g holds an energy of lambda times the integral of
 * beta (A g)^2 around the rim, and polynomials of degree p on a cell of that size miss about
 * (1 - lambda)^2 p^(-4 lambda) of it. A is taken from u's own spread about its level. */
static double wedge_toll(const space_function *u, const singular_point *p, const wedge *w) {
    const double radius = cell_size_at(u->space, p->at), lambda = w->exponent;
    double weights[RING_POINTS], values[RING_POINTS], total = 0, level = 0, spread = 0;
    const int32_t each = RING_POINTS / w->fan.count, count = each * w->fan.count;
    for (int32_t k = 0; k < count; k++) {
        const sector *s = &w->fan.sectors[k / each];
        values[k] = value_at(u, p->at, radius, s->from + s->width * (k % each + 0.5) / each);
        weights[k] = isnan(values[k]) ? 0 : s->beta * s->opening / each;
        values[k] = isnan(values[k]) ? 0 : values[k];
        total += weights[k];
        level += weights[k] * values[k];
    }
    level /= total;
    for (int32_t end = 0; end < 2; end++) {
        const sector *s = &w->fan.sectors[end ? w->fan.count - 1 : 0];
        const double near_arm =
            value_at(u, p->at, radius, s->from + s->width * (end ? 1 - 1e-6 : 1e-6));
        if (w->fan.held[end])
            level = isnan(near_arm) ? w->values[end] : near_arm;
    }
    for (int32_t k = 0; k < count; k++)
        spread += weights[k] > 0 ? weights[k] * (values[k] - level) * (values[k] - level) : 0;
    const double missed = (1 - lambda) * (1 - lambda) * pow(u->space->ref->degree, -4 * lambda);
    return lambda < 1 ? missed * lambda * spread *
                            grid_measure(&u->space->geo->grid, p->at[0] + radius / 2)
                      : 0;
}

/* The gap's conductance times the square of the drop around it. Polynomials of degree p follow a
 * change over a length l within a cell of size h as about exp(-6 p l / h). */
static double neck_toll(const space_function *u, const neck *n) {
    const double size = cell_size_at(u->space, n->at);
    const double within = value_at(u, n->at, 0, 0);
    ife_interval range = {within, within};
    for (int32_t k = 0; k < RING_POINTS; k++) {
        const double value = value_at(u, n->at, 2 * size, 2 * M_PI * (k + 0.5) / RING_POINTS);
        range = (ife_interval){fmin(range.low, value), fmax(range.high, value)};
    }
    const double drop = isnan(range.low) ? 0 : range.high - range.low;
    return exp(-6 * u->space->ref->degree * n->length / size) * n->conductance * drop * drop *
           grid_measure(&u->space->geo->grid, n->at[0]);
}

/* The feature that costs most. */
typedef struct {
    double share;
    const double *at;
    const char *kind;
} culprit;

static void count(feature_toll *toll, culprit *worst, culprit next, double exponent,
                  double weight) {
    if (!(next.share > idle_share))
        return;
    toll->share += weight * next.share;
    toll->exponent = fmin(toll->exponent, exponent);
    if (next.share > worst->share)
        *worst = next;
}

static ife_status advise(const space_function *u, double energy, const feature_set *features,
                         feature_toll *toll, warning_list *warnings, ife_error *error) {
    culprit worst = {0};
    for (const singular_point *p = features->points; p < features->points + features->point_count;
         p++) {
        if (p->infinite) {
            *toll = (feature_toll){INFINITY, 0};
            return warning_add(
                warnings, error,
                "two different Dirichlet values meet at (%g, %g), so the true energy "
                "and the flux between them are infinite, and the figures given for "
                "them only reflect the grid; leave a gap, or use a robin condition",
                p->at[0], p->at[1]);
        }
        double lost = 0;
        for (const wedge *w = p->wedges; w < p->wedges + p->wedge_count; w++)
            lost += wedge_toll(u, p, w);
        count(toll, &worst, (culprit){lost / energy, p->at, point_kind(p)}, p->exponent,
              1 + features->unexamined);
    }
    /* Until it is resolved, a gap converges at no rate. */
    const int64_t stride = 1 + features->neck_count / MOST_EXAMINED;
    for (int64_t k = 0; k < features->neck_count; k += stride)
        count(toll, &worst,
              (culprit){neck_toll(u, &features->necks[k]) / energy, features->necks[k].at,
                        "narrow gap"},
              0.5, (double)stride);
    if (!worst.at || toll->share <= worth_a_warning)
        return IFE_OK;
    return warning_add(warnings, error,
                       "the %s at (%g, %g)%s is not resolved, and the energy and fluxes may be "
                       "wrong by %s; use --accuracy, or `refine` there",
                       worst.kind, worst.at[0], worst.at[1],
                       worst.share < toll->share / 2 ? ", with others like it," : "",
                       toll->share < 0.1 ? "a few per cent or more" : "a tenth or far more");
}

ife_status advise_on_features(const space_function *u, double energy, feature_toll *toll,
                              warning_list *warnings, ife_error *error) {
    *toll = (feature_toll){0, INFINITY};
    if (!(energy > 0))
        return IFE_OK;
    wall_list walls;
    feature_set features = {0};
    ife_status status = walls_list(u->space->geo, &walls, error);
    if (status == IFE_OK)
        status = points_find(&walls, MOST_EXAMINED, &features, error);
    if (status == IFE_OK)
        status = necks_find(&walls, &features, error);
    if (status == IFE_OK)
        status = advise(u, energy, &features, toll, warnings, error);
    walls_free(&walls);
    features_free(&features);
    return status;
}
