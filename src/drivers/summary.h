/* The figures of a solution, copied so that they outlive it. */
#ifndef DRIVERS_SUMMARY_H
#define DRIVERS_SUMMARY_H

#include "base/memory.h"
#include "drivers/solution.h"

enum { LABEL_COUNT = IFE_LABEL_SOLVER + 1, REGION_QUANTITY_COUNT = IFE_REGION_VOLUME + 1 };

typedef struct {
    const char *name;
    double values[REGION_QUANTITY_COUNT];
} region_summary;

typedef struct {
    double x, y, u, gradient[2];
} probe_summary;

typedef struct {
    double values[QUANTITY_COUNT];
    const char *labels[LABEL_COUNT];
    int64_t region_count, probe_count, warning_count;
    region_summary *regions;
    probe_summary *probes;
    const char **warnings;
} summary;

/* Everything that the summary points to is in the pool. */
ife_status summary_take(const ife_solution *solution, const ife_probes *probes, arena *pool,
                        summary *result, ife_error *error);

bool summary_has_errors(const summary *s);

/* The square root of the number of cells: 1/h, in units of the domain. */
double summary_resolution(const summary *s);

#endif
