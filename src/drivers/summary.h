/* The figures of a solution, copied so that they outlive it. */
#ifndef DRIVERS_SUMMARY_H
#define DRIVERS_SUMMARY_H

#include "base/memory.h"
#include "drivers/solution.h"

enum {
    LABEL_COUNT = IFE_LABEL_SOLVER + 1,
    REGION_QUANTITY_COUNT = IFE_REGION_VOLUME + 1,
    SURFACE_QUANTITY_COUNT = IFE_SURFACE_MAX + 1
};

typedef struct {
    const char *name;
    double values[REGION_QUANTITY_COUNT];
} region_summary;

typedef struct {
    const char *name;
    double values[SURFACE_QUANTITY_COUNT];
} surface_summary;

typedef struct {
    double values[QUANTITY_COUNT];
    const char *labels[LABEL_COUNT];
    int64_t region_count, surface_count, probe_count, warning_count;
    region_summary *regions;
    surface_summary *surfaces;
    ife_reading *probes;
    const char **warnings;
    feature_toll toll;
} summary;

/* Everything that the summary points to is in the pool. */
ife_status summary_take(const ife_solution *solution, const ife_probes *probes, arena *pool,
                        summary *result, ife_error *error);

/* Of the sides, and then of the surfaces. A side that has none gives NaN. */
double summary_flux(const summary *s, int64_t which);
const char *summary_boundary_name(const summary *s, int64_t which);

bool summary_has_errors(const summary *s);

/* The square root of the number of cells: 1/h, in units of the domain. */
double summary_resolution(const summary *s);

#endif
