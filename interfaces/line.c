/* A half plane. */
#include "common/plane.h"

enum { POINT, NORMAL };

/* The line is v = v0 + slope (u - u0), where u is the coordinate that it runs most along. */
typedef struct {
    bool steep; /* u is y */
    double u0, v0, slope;
    double side; /* level's derivative along v */
    bool near;   /* it meets the domain or its margin */
    point ends[2];
} half_plane;

static ife_interval with_margin(ife_interval range) {
    const double margin = (range.high - range.low) / 16;
    return (ife_interval){range.low - margin, range.high + margin};
}

/* The stretch of the line inside the box u x v. */
static void line_clip(half_plane *line, ife_interval u, ife_interval v) {
    if (line->slope != 0) {
        const double a = line->u0 + (v.low - line->v0) / line->slope;
        const double b = line->u0 + (v.high - line->v0) / line->slope;
        u = (ife_interval){fmax(u.low, fmin(a, b)), fmin(u.high, fmax(a, b))};
    }
    line->near = line->slope != 0 ? u.low < u.high : v.low < line->v0 && line->v0 < v.high;
    for (int k = 0; k < 2; k++) {
        const double along = k ? u.high : u.low;
        const double across = line->v0 + line->slope * (along - line->u0);
        line->ends[k] = line->steep ? (point){across, along} : (point){along, across};
    }
}

static point swapped_if(bool swap, point p) {
    return swap ? (point){p.y, p.x} : p;
}

static ife_status line_create(ife_host *host, const ife_argument *arguments, void **self) {
    const point given = argument_point(&arguments[NORMAL]);
    if (given.x == 0 && given.y == 0)
        return host->refuse(host, "normal", "the normal must not be zero");
    half_plane *line = host->allocate(host, 1, sizeof *line);
    if (!line)
        return IFE_NO_MEMORY;
    line->steep = fabs(given.x) > fabs(given.y);
    const point normal = swapped_if(line->steep, given);
    const point through = swapped_if(line->steep, argument_point(&arguments[POINT]));
    const ife_interval u = with_margin(line->steep ? host->domain.y : host->domain.x);
    const ife_interval v = with_margin(line->steep ? host->domain.x : host->domain.y);
    line->slope = -normal.x / normal.y;
    line->side = copysign(1 / hypot(1, line->slope), normal.y);
    /* A distant point would put its own round-off into every value of level. */
    line->u0 = fmin(fmax(through.x, u.low), u.high);
    line->v0 = (double)(through.y - ((long double)line->u0 - through.x) * normal.x / normal.y);
    line_clip(line, u, v);
    *self = line;
    return IFE_OK;
}

static void line_level(const void *self, int64_t n, const double *x, const double *y, double *phi) {
    const half_plane *line = self;
    const double *u = line->steep ? y : x, *v = line->steep ? x : y;
    for (int64_t i = 0; i < n; i++)
        phi[i] = line->side * (v[i] - line->v0 - line->slope * (u[i] - line->u0));
}

static void line_gradient(const void *self, int64_t n, const double *x, const double *y, double *dx,
                          double *dy) {
    (void)x;
    (void)y;
    const half_plane *line = self;
    const point normal = swapped_if(line->steep, (point){-line->side * line->slope, line->side});
    for (int64_t i = 0; i < n; i++) {
        dx[i] = normal.x;
        dy[i] = normal.y;
    }
}

static int64_t line_segment_count(const void *self) {
    const half_plane *line = self;
    return line->near ? 1 : 0;
}

static bool line_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                         double *y) {
    (void)index;
    const half_plane *line = self;
    return straight_segment(line->ends[0], line->ends[1], n, t, x, y);
}

static const ife_parameter parameters[] = {
    {"point", "x, y of a point on the line", IFE_PARAMETER_NUMBERS, 2, .required = true,
     .example = "0.1, -0.05"},
    {"normal", "points out of the region; any length", IFE_PARAMETER_NUMBERS, 2, .required = true,
     .example = "2, 1"},
    {0},
};

static const ife_curve vtable = {
    .head = {IFE_CURVE_HEAD, .name = "line", .summary = "a half plane", .parameters = parameters,
             .create = line_create},
    .level = line_level,
    .gradient = line_gradient,
    .segment_count = line_segment_count,
    .segment = line_segment,
};
IFE_PLUGIN(vtable);
