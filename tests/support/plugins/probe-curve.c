#include "probe.h"

#include <stdlib.h>

/* The instance is on the heap, so that a missing call of `destroy` is a leak. */
static ife_status probe_create(ife_host *host, const ife_argument *arguments, void **self) {
    const double mood = arguments[PROBE_MOOD].numbers[0];
    if (mood == MOOD_REFUSE)
        return host->refuse(host, "mood", "not at %.1f", mood);
    if (mood == MOOD_WARN)
        host->warn(host, "pair", "doubtful at %.1f", mood);
    if (mood == MOOD_SILENT_FAILURE)
        return IFE_FAILED;
    if (mood == MOOD_GREEDY && !host->allocate(host, SIZE_MAX / 4, 64))
        return IFE_NO_MEMORY;
    probe *p = malloc(sizeof *p);
    if (!p)
        return IFE_NO_MEMORY;
    *p = (probe){host, arguments};
    *self = p;
    return IFE_OK;
}

static void probe_level(const void *self, int64_t n, const double *x, const double *y,
                        double *phi) {
    const probe *p = self;
    p->host->evaluate(p->arguments[PROBE_SHAPE].field, n, x, y, phi, NULL, NULL);
}

static const ife_parameter parameters[] = {
    {"pair", "two numbers", IFE_PARAMETER_NUMBERS, 2, .required = true, .example = "0, 0"},
    {"list", "any numbers", IFE_PARAMETER_NUMBERS, .count = 0},
    {"shape", "the level", IFE_PARAMETER_FIELD, .fallback = "r - 1/2"},
    {"file", "never opened", IFE_PARAMETER_PATH, .count = 0},
    {"mood", "how create goes", IFE_PARAMETER_NUMBERS, 1, .fallback = "0"},
    {0},
};

static const ife_curve curve = {
    .head = {IFE_CURVE_HEAD, .name = "probe", .summary = "for tests", .parameters = parameters,
             .create = probe_create, .destroy = free},
    .level = probe_level,
};
IFE_PLUGIN(curve);
