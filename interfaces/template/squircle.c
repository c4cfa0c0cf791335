/* A curve plugin to copy: the region |x|^4 + |y|^4 < radius^4 about a center.
 *   cc -shared -fPIC -O2 $(pkg-config --cflags ife) squircle.c -o squircle.so
 *   ife plugins verify ./squircle.so
 *   ife solve problem.ini --plugin ./squircle.so */
#include <ife/curve.h>

enum { CENTER, RADIUS };

static const ife_parameter parameters[] = {
    {"center", "x, y", IFE_PARAMETER_NUMBERS, .count = 2, .fallback = "0, 0"},
    {"radius", "half the width", IFE_PARAMETER_NUMBERS, 1, .required = true, .example = "0.6"},
    {0},
};

/* Negative inside. With no `create` slot, `self` holds one argument for each parameter. */
static void level(const void *self, int64_t n, const double *x, const double *y, double *phi) {
    const ife_argument *arguments = (const ife_argument *)self;
    const double *center = arguments[CENTER].numbers, r = arguments[RADIUS].numbers[0];
    for (int64_t i = 0; i < n; i++) {
        const double u = x[i] - center[0], v = y[i] - center[1];
        phi[i] = u * u * u * u + v * v * v * v - r * r * r * r;
    }
}

static const ife_curve squircle = {
    .head = {IFE_CURVE_HEAD, .name = "squircle", .summary = "a square with round corners",
             .parameters = parameters},
    .level = level,
};
IFE_PLUGIN(squircle);
