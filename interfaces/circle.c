/* A disc. The instance is the argument array. */
#include "common/plane.h"

enum { CENTER, RADIUS };

static ife_status circle_create(ife_host *host, const ife_argument *arguments, void **self) {
    const double radius = arguments[RADIUS].numbers[0];
    if (radius <= 0)
        return host->refuse(host, "radius", "the radius must be positive, not %g", radius);
    *self = (void *)arguments;
    return IFE_OK;
}

static void circle_level(const void *self, int64_t n, const double *x, const double *y,
                         double *phi) {
    const ife_argument *arguments = self;
    const point c = argument_point(&arguments[CENTER]);
    for (int64_t i = 0; i < n; i++)
        phi[i] = hypot(x[i] - c.x, y[i] - c.y) - arguments[RADIUS].numbers[0];
}

static void circle_gradient(const void *self, int64_t n, const double *x, const double *y,
                            double *dx, double *dy) {
    const ife_argument *arguments = self;
    const point c = argument_point(&arguments[CENTER]);
    for (int64_t i = 0; i < n; i++) {
        const double r = hypot(x[i] - c.x, y[i] - c.y);
        dx[i] = r > 0 ? (x[i] - c.x) / r : 0;
        dy[i] = r > 0 ? (y[i] - c.y) / r : 0;
    }
}

static bool circle_bounds(const void *self, ife_box *box) {
    const ife_argument *arguments = self;
    const double radius = arguments[RADIUS].numbers[0];
    *box = box_about(argument_point(&arguments[CENTER]), radius, radius);
    return true;
}

static bool circle_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                           double *y) {
    const ife_argument *arguments = self;
    const point c = argument_point(&arguments[CENTER]);
    for (int64_t i = 0; i < n; i++) {
        const point unit = quarter_turn(index, t[i]);
        x[i] = c.x + arguments[RADIUS].numbers[0] * unit.x;
        y[i] = c.y + arguments[RADIUS].numbers[0] * unit.y;
    }
    return false;
}

static const ife_parameter parameters[] = {
    CENTER_PARAMETER,
    {"radius", "a positive length", IFE_PARAMETER_NUMBERS, 1, .required = true, .example = "0.6"},
    {0},
};

static const ife_curve circle = {
    .head = {IFE_CURVE_HEAD, .name = "circle", .summary = "a disc", .parameters = parameters,
             .create = circle_create},
    .level = circle_level,
    .gradient = circle_gradient,
    .bounds = circle_bounds,
    .segment_count = four_segments,
    .segment = circle_segment,
};
IFE_PLUGIN(circle);
