/* A study as its writers see it. */
#ifndef DRIVERS_STUDY_H
#define DRIVERS_STUDY_H

#include "drivers/summary.h"

typedef struct {
    int64_t first;                 /* run */
    const char *parameter, *value; /* NULL unless one is varied */
    double number;                 /* the value; NaN when it is a formula */
} study_series;

typedef struct {
    summary figures;
    study_series series;
} study_run;

typedef enum { TRACKED_ENERGY, TRACKED_FLUX, TRACKED_MEAN, TRACKED_PROBE } tracked_kind;

/* A quantity that is extrapolated. */
typedef struct {
    tracked_kind kind;
    int64_t index; /* of the boundary, region or probe */
    const char *name;
} tracked_quantity;

struct ife_study {
    ife_probes probes;
    study_series series; /* that of the next run */
    study_run *runs;
    int64_t run_count, run_capacity;
    tracked_quantity *tracked;
    int64_t tracked_count;
    arena pool;
};

double tracked_value(const tracked_quantity *q, const summary *s);

/* The largest of its kind in a run, beside which a small one is round-off. */
double tracked_scale(const tracked_quantity *q, const summary *s);

/* One past the last run of this run's series. */
int64_t study_series_end(const ife_study *study, int64_t run);

/* Of the runs that differ from this one in their threads alone, the first with the fewest. */
int64_t study_baseline(const ife_study *study, int64_t run);
enum { NO_BASELINE = -1 }; /* when they all have the same count */

#endif
