/* A star-shaped region: r < radius(theta) about a centre. */
#include "base/status.h"
#include "common/plane.h"

#include <string.h>

enum { CENTER, RADIUS };
enum { BATCH = 128, SECTORS = 16, SPANS = 32 /* a sector */, MOST_BREAKS = 4096 };
enum { MOST_SAMPLES = 1 << 21 };

/* Angles this close are one; radii are the same when they differ by this fraction. */
static const double SAME_ANGLE = 4e-15, SAME_RADIUS = 1e-9;

typedef struct {
    const ife_host *host;
    const ife_field *radius;
    point center;
    ife_box box;
    const double *breaks; /* the angles between segments, from -pi to pi */
    int64_t count;
} star;

typedef struct {
    double theta, radius, slope;
} sample;

/* A walk around the curve that checks the radius and finds its corners. */
typedef struct {
    ife_host *host;
    const ife_field *radius;
    double largest;
    ife_box box;
    int64_t samples, count;
    double breaks[MOST_BREAKS + 1];
} survey;

/* The field sees the point at unit distance in direction theta, so its theta is ours. */
static ife_status sample_take(survey *s, double theta, sample *result) {
    const double x = cos(theta), y = sin(theta);
    double radius = 0, dx = 0, dy = 0;
    s->host->evaluate(s->radius, 1, &x, &y, &radius, &dx, &dy);
    *result = (sample){theta, radius, x * dy - y * dx};
    if (!(radius > 0 && isfinite(radius)))
        return s->host->refuse(s->host, "radius",
                               "the radius must be positive and finite, but is %g at theta = %g",
                               radius, theta);
    if (++s->samples > MOST_SAMPLES || s->count >= MOST_BREAKS)
        return s->host->refuse(s->host, "radius",
                               "the radius varies too quickly to follow, near theta = %g", theta);
    s->largest = greater(s->largest, radius);
    box_include(&s->box, (point){radius * x, radius * y});
    return IFE_OK;
}

/* A radius that changes along a ray uses x, y or r, and would not mean what its author thinks. */
static ife_status ray_check(survey *s, sample at) {
    const double x = 0.37 * cos(at.theta), y = 0.37 * sin(at.theta);
    double radius = 0;
    s->host->evaluate(s->radius, 1, &x, &y, &radius, NULL, NULL);
    if (fabs(radius - at.radius) <= 1e-6 * s->largest)
        return IFE_OK;
    return s->host->refuse(s->host, "radius",
                           "the radius must depend on theta alone, not on x, y or r; use "
                           "`levelset` for such a curve");
}

static void break_add(survey *s, double theta) {
    if (s->count > 0 && theta - s->breaks[s->count] < 1e3 * SAME_ANGLE)
        s->count--;
    if (theta - s->breaks[s->count] >= 1e3 * SAME_ANGLE)
        s->breaks[++s->count] = theta;
}

/* Halves the span until it is smooth. A jump keeps Simpson's rule for the slope from giving the
 * rise, and a corner keeps the slope's second difference large, however short the span. */
static ife_status span_survey(survey *s, sample a, sample b) {
    const double width = b.theta - a.theta, rise = b.radius - a.radius;
    if (width < SAME_ANGLE) {
        if (fabs(rise) > 1e-6 * s->largest)
            return s->host->refuse(s->host, "radius",
                                   "the radius jumps from %g to %g at theta = %g; it must be "
                                   "continuous",
                                   a.radius, b.radius, a.theta);
        break_add(s, b.theta);
        return IFE_OK;
    }
    sample m;
    TRY(sample_take(s, a.theta + width / 2, &m));
    const double simpson = width * (a.slope + 4 * m.slope + b.slope) / 6;
    if (fabs(rise - simpson) <= 1e-7 * s->largest &&
        fabs(a.slope - 2 * m.slope + b.slope) <= 1e-3 * (s->largest + fabs(m.slope)))
        return IFE_OK;
    TRY(span_survey(s, a, m));
    return span_survey(s, m, b);
}

static ife_status survey_run(survey *s) {
    sample first, a, b;
    TRY(sample_take(s, -M_PI, &first));
    s->breaks[0] = -M_PI;
    a = first;
    for (int k = 1; k <= SECTORS * SPANS; k++, a = b) {
        TRY(sample_take(s, M_PI * (2.0 * k / (SECTORS * SPANS) - 1), &b));
        TRY(span_survey(s, a, b));
        if (k % SPANS == 0)
            break_add(s, b.theta);
    }
    for (int k = 0; k < 4 * SECTORS; k++) {
        TRY(sample_take(s, 0.097 * k - 3.05, &b));
        TRY(ray_check(s, b));
    }
    if (fabs(a.radius - first.radius) > SAME_RADIUS * s->largest)
        return s->host->refuse(s->host, "radius",
                               "the curve does not close: the radius is %.12g at theta = -pi and "
                               "%.12g at theta = pi",
                               first.radius, a.radius);
    return IFE_OK;
}

static ife_status star_build(const survey *s, point center, void **self) {
    star *made = s->host->allocate(s->host, 1, sizeof *made);
    double *breaks = s->host->allocate(s->host, (size_t)s->count + 1, sizeof *breaks);
    if (!made || !breaks)
        return IFE_NO_MEMORY;
    memcpy(breaks, s->breaks, ((size_t)s->count + 1) * sizeof *breaks);
    const double margin = s->largest / 256; /* for what lies between the samples */
    const ife_box box = {{center.x + s->box.x.low - margin, center.x + s->box.x.high + margin},
                         {center.y + s->box.y.low - margin, center.y + s->box.y.high + margin}};
    *made = (star){s->host, s->radius, center, box, breaks, s->count};
    *self = made;
    return IFE_OK;
}

static ife_status polar_create(ife_host *host, const ife_argument *arguments, void **self) {
    survey s = {.host = host, .radius = arguments[RADIUS].field, .box = EMPTY_BOX};
    TRY(survey_run(&s));
    return star_build(&s, argument_point(&arguments[CENTER]), self);
}

/* The unit vector from the centre towards a point; returns the distance. */
static double direction(const star *s, double x, double y, double *ux, double *uy) {
    const double r = hypot(x - s->center.x, y - s->center.y);
    *ux = r > 0 ? (x - s->center.x) / r : 1;
    *uy = r > 0 ? (y - s->center.y) / r : 0;
    return r;
}

/* r / radius - 1, which unlike r - radius is continuous at the centre. */
static void polar_level(const void *self, int64_t n, const double *x, const double *y,
                        double *phi) {
    const star *s = self;
    double ux[BATCH], uy[BATCH], radius[BATCH];
    for (int64_t start = 0; start < n; start += BATCH) {
        const int64_t count = n - start < BATCH ? n - start : BATCH;
        for (int64_t i = 0; i < count; i++)
            phi[start + i] = direction(s, x[start + i], y[start + i], &ux[i], &uy[i]);
        s->host->evaluate(s->radius, count, ux, uy, radius, NULL, NULL);
        for (int64_t i = 0; i < count; i++)
            phi[start + i] = (phi[start + i] - radius[i]) / radius[i];
    }
}

static void polar_gradient(const void *self, int64_t n, const double *x, const double *y,
                           double *dx, double *dy) {
    const star *s = self;
    for (int64_t i = 0; i < n; i++) {
        double ux = 0, uy = 0, radius = 0, gx = 0, gy = 0;
        direction(s, x[i], y[i], &ux, &uy);
        s->host->evaluate(s->radius, 1, &ux, &uy, &radius, &gx, &gy);
        dx[i] = (ux - gx / radius) / radius;
        dy[i] = (uy - gy / radius) / radius;
    }
}

static bool polar_bounds(const void *self, ife_box *box) {
    const star *s = self;
    *box = s->box;
    return true;
}

static int64_t polar_segment_count(const void *self) {
    const star *s = self;
    return s->count;
}

static bool polar_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                          double *y) {
    const star *s = self;
    for (int64_t i = 0; i < n; i++) {
        double theta = blend(s->breaks[index], s->breaks[index + 1], t[i]), radius = 0;
        theta = theta < M_PI ? theta : -M_PI; /* the last segment ends where the first starts */
        const double ux = cos(theta), uy = sin(theta);
        s->host->evaluate(s->radius, 1, &ux, &uy, &radius, NULL, NULL);
        x[i] = s->center.x + radius * ux;
        y[i] = s->center.y + radius * uy;
    }
    return false;
}

static const ife_parameter parameters[] = {
    CENTER_PARAMETER,
    {"radius", "a positive formula of theta, which runs from -pi to pi about the center",
     IFE_PARAMETER_FIELD, .required = true, .example = "0.5 + 0.2*sin(5*theta)"},
    {0},
};

static const ife_curve polar = {
    .head = {IFE_CURVE_HEAD, .name = "polar",
             .summary = "a star shape, by its radius at each angle", .parameters = parameters,
             .create = polar_create},
    .level = polar_level,
    .gradient = polar_gradient,
    .bounds = polar_bounds,
    .segment_count = polar_segment_count,
    .segment = polar_segment,
};
IFE_PLUGIN(polar);
