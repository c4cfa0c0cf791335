/* A disc, with every slot of a curve and every service of the host. Its name and keys are ones that
 * were free in release 0.1. */
#include <ife/curve.h>

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { RADIUS, CENTER, SWELLING, FILE_NAME };

static const ife_parameter parameters[] = {
    {"capacity", "the radius", IFE_PARAMETER_NUMBERS, 1, .required = true, .example = "0.6"},
    {"outside", "the center", IFE_PARAMETER_NUMBERS, 2, .fallback = "0, 0"},
    {"reaction", "added to the radius, as it is at the center", IFE_PARAMETER_FIELD,
     .fallback = "0"},
    {"initial", "a file that is not read", IFE_PARAMETER_PATH, .required = false},
    {0},
};

typedef struct {
    double x, y, radius;
    void *own_memory; /* leaks unless `destroy` is called */
} disc;

static ife_status create(ife_host *host, const ife_argument *arguments, void **self) {
    if (host->size < sizeof *host)
        return host->refuse(host, NULL, "the host has shrunk");
    disc *d = host->allocate(host, 1, sizeof *d);
    if (!d)
        return IFE_NO_MEMORY;
    d->x = arguments[CENTER].numbers[0];
    d->y = arguments[CENTER].numbers[1];
    double swelling = NAN;
    host->evaluate(arguments[SWELLING].field, 1, &d->x, &d->y, &swelling, NULL, NULL);
    ife_interval range[3];
    if (host->enclose(arguments[SWELLING].field, &host->domain, range) &&
        !(range[0].low <= swelling && swelling <= range[0].high))
        return host->refuse(host, "reaction", "its bounds miss its value");
    if (arguments[FILE_NAME].given && access(arguments[FILE_NAME].path, R_OK) != 0)
        return host->refuse(host, "initial", "the path was not resolved");
    d->radius = arguments[RADIUS].numbers[0] + swelling;
    if (d->radius <= 0)
        return host->refuse(host, "capacity", "a radius of %g is not positive", d->radius);
    if (d->x + d->radius > host->domain.x.high && !host->periodic[0])
        host->warn(host, "outside", "the disc passes x = %g", host->domain.x.high);
    d->own_memory = malloc(1);
    *self = d;
    return d->own_memory ? IFE_OK : IFE_NO_MEMORY;
}

static void destroy(void *self) {
    free(((disc *)self)->own_memory);
}

static void level(const void *self, int64_t n, const double *x, const double *y, double *phi) {
    const disc *d = self;
    for (int64_t i = 0; i < n; i++)
        phi[i] = hypot(x[i] - d->x, y[i] - d->y) - d->radius;
}

static void gradient(const void *self, int64_t n, const double *x, const double *y, double *dx,
                     double *dy) {
    const disc *d = self;
    for (int64_t i = 0; i < n; i++) {
        const double angle = atan2(y[i] - d->y, x[i] - d->x);
        dx[i] = cos(angle);
        dy[i] = sin(angle);
    }
}

static bool bounds(const void *self, ife_box *box) {
    const disc *d = self;
    *box = (ife_box){{d->x - d->radius, d->x + d->radius}, {d->y - d->radius, d->y + d->radius}};
    return true;
}

/* A distance has slope at most 1. */
static bool enclose(const void *self, const ife_box *box, ife_interval range[3]) {
    const double x = (box->x.low + box->x.high) / 2, y = (box->y.low + box->y.high) / 2;
    const double reach = hypot(box->x.high - x, box->y.high - y) + 1e-14;
    double middle = 0;
    level(self, 1, &x, &y, &middle);
    range[0] = (ife_interval){middle - reach, middle + reach};
    range[1] = range[2] = (ife_interval){-1, 1};
    return true;
}

static int64_t segment_count(const void *self) {
    (void)self;
    return 4;
}

static bool segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                    double *y) {
    const disc *d = self;
    for (int64_t i = 0; i < n; i++) {
        const double angle = M_PI_2 * ((double)index + t[i]);
        x[i] = d->x + d->radius * cos(angle);
        y[i] = d->y + d->radius * sin(angle);
    }
    return false;
}

static const ife_curve curve = {
    .head = {IFE_CURVE_HEAD, .name = "dxf", .summary = "a user's disc", .parameters = parameters,
             .create = create, .destroy = destroy},
    .level = level,
    .gradient = gradient,
    .bounds = bounds,
    .enclose = enclose,
    .segment_count = segment_count,
    .segment = segment,
};

IFE_PLUGIN(curve);
