/* The region where a field is negative. */
#include <ife/curve.h>

enum { BATCH = 256 };

typedef struct {
    const ife_host *host;
    const ife_field *phi;
} level_set;

static ife_status levelset_create(ife_host *host, const ife_argument *arguments, void **self) {
    level_set *set = host->allocate(host, 1, sizeof *set);
    if (!set)
        return IFE_NO_MEMORY;
    *set = (level_set){host, arguments[0].field};
    *self = set;
    return IFE_OK;
}

static void levelset_level(const void *self, int64_t n, const double *x, const double *y,
                           double *phi) {
    const level_set *set = self;
    set->host->evaluate(set->phi, n, x, y, phi, NULL, NULL);
}

static void levelset_gradient(const void *self, int64_t n, const double *x, const double *y,
                              double *dx, double *dy) {
    const level_set *set = self;
    double phi[BATCH];
    for (int64_t i = 0; i < n; i += BATCH)
        set->host->evaluate(set->phi, n - i < BATCH ? n - i : BATCH, x + i, y + i, phi, dx + i,
                            dy + i);
}

static bool levelset_enclose(const void *self, const ife_box *box, ife_interval range[3]) {
    const level_set *set = self;
    return set->host->enclose(set->phi, box, range);
}

static const ife_parameter parameters[] = {
    {"phi", "negative inside; need not be a distance", IFE_PARAMETER_FIELD, .required = true,
     .example = "x^4 + 2*y^2 + 0.3*sin(3*x*y) - 0.4"},
    {0},
};

static const ife_curve levelset = {
    .head = {IFE_CURVE_HEAD, .name = "levelset", .summary = "where a formula is negative",
             .parameters = parameters, .create = levelset_create},
    .level = levelset_level,
    .gradient = levelset_gradient,
    .enclose = levelset_enclose,
};
IFE_PLUGIN(levelset);
