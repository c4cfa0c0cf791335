/* A disc about the origin, compiled once for each NAME and RADIUS. */
#include <ife/curve.h>

static void level(const void *self, int64_t n, const double *x, const double *y, double *phi) {
    (void)self;
    for (int64_t i = 0; i < n; i++)
        phi[i] = x[i] * x[i] + y[i] * y[i] - RADIUS * RADIUS;
}

static const ife_curve curve = {.head = {IFE_CURVE_HEAD, .name = NAME}, .level = level};

IFE_PLUGIN(curve);
