/* An ellipse at any angle. */
#include "common/plane.h"

enum { CENTER, RADII, ANGLE };

typedef struct {
    point center;
    point axis;  /* the unit vector along the first radius */
    double a, b; /* the radii */
} oval;

static ife_status ellipse_create(ife_host *host, const ife_argument *arguments, void **self) {
    const double a = arguments[RADII].numbers[0], b = arguments[RADII].numbers[1];
    if (a <= 0 || b <= 0)
        return host->refuse(host, "radii", "both radii must be positive, not %g and %g", a, b);
    oval *e = host->allocate(host, 1, sizeof *e);
    if (!e)
        return IFE_NO_MEMORY;
    const double angle = arguments[ANGLE].numbers[0];
    *e = (oval){argument_point(&arguments[CENTER]), {cos(angle), sin(angle)}, a, b};
    *self = e;
    return IFE_OK;
}

/* Coordinates in which the ellipse is the unit circle. */
static point to_unit(const oval *e, double x, double y) {
    const point d = {x - e->center.x, y - e->center.y};
    return (point){(d.x * e->axis.x + d.y * e->axis.y) / e->a,
                   (d.y * e->axis.x - d.x * e->axis.y) / e->b};
}

static point turned(const oval *e, double u, double v) {
    return (point){u * e->axis.x - v * e->axis.y, u * e->axis.y + v * e->axis.x};
}

static void ellipse_level(const void *self, int64_t n, const double *x, const double *y,
                          double *phi) {
    for (int64_t i = 0; i < n; i++) {
        const point p = to_unit(self, x[i], y[i]);
        phi[i] = p.x * p.x + p.y * p.y - 1;
    }
}

static void ellipse_gradient(const void *self, int64_t n, const double *x, const double *y,
                             double *dx, double *dy) {
    const oval *e = self;
    for (int64_t i = 0; i < n; i++) {
        const point p = to_unit(e, x[i], y[i]);
        const point gradient = turned(e, 2 * p.x / e->a, 2 * p.y / e->b);
        dx[i] = gradient.x;
        dy[i] = gradient.y;
    }
}

static bool ellipse_bounds(const void *self, ife_box *box) {
    const oval *e = self;
    *box = box_about(e->center, hypot(e->a * e->axis.x, e->b * e->axis.y),
                     hypot(e->a * e->axis.y, e->b * e->axis.x));
    return true;
}

static bool ellipse_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                            double *y) {
    const oval *e = self;
    for (int64_t i = 0; i < n; i++) {
        const point unit = quarter_turn(index, t[i]);
        const point offset = turned(e, e->a * unit.x, e->b * unit.y);
        x[i] = e->center.x + offset.x;
        y[i] = e->center.y + offset.y;
    }
    return false;
}

static const ife_parameter parameters[] = {
    CENTER_PARAMETER,
    {"radii", "the two semi-axes", IFE_PARAMETER_NUMBERS, 2, .required = true,
     .example = "0.7, 0.3"},
    {"angle", "from the x axis to the first semi-axis, anticlockwise, in radians",
     IFE_PARAMETER_NUMBERS, 1, .fallback = "0", .example = "0.5"},
    {0},
};

static const ife_curve ellipse = {
    .head = {IFE_CURVE_HEAD, .name = "ellipse", .summary = "an ellipse at any angle",
             .parameters = parameters, .create = ellipse_create},
    .level = ellipse_level,
    .gradient = ellipse_gradient,
    .bounds = ellipse_bounds,
    .segment_count = four_segments,
    .segment = ellipse_segment,
};
IFE_PLUGIN(ellipse);
