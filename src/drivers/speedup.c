/* What further threads gain, among the runs of a study that differ in nothing else. */
#include "drivers/study.h"

#include <math.h>
#include <string.h>

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool runs_alike(const study_run *a, const study_run *b) {
    for (int k = 0; k < LABEL_COUNT; k++)
        if (!same_text(a->figures.labels[k], b->figures.labels[k]))
            return false;
    return a->figures.values[IFE_CELLS_X] == b->figures.values[IFE_CELLS_X] &&
           a->figures.values[IFE_CELLS_Y] == b->figures.values[IFE_CELLS_Y] &&
           same_text(a->series.parameter, b->series.parameter) &&
           same_text(a->series.value, b->series.value);
}

int64_t study_baseline(const ife_study *study, int64_t run) {
    if (run < 0 || run >= study->run_count)
        return NO_BASELINE;
    int64_t baseline = NO_BASELINE;
    double fewest = INFINITY, most = 0;
    for (int64_t other = 0; other < study->run_count; other++) {
        if (!runs_alike(&study->runs[run], &study->runs[other]))
            continue;
        const double threads = ife_study_get(study, other, IFE_THREADS);
        if (threads < fewest)
            baseline = other;
        fewest = fmin(fewest, threads);
        most = fmax(most, threads);
    }
    return most > fewest ? baseline : NO_BASELINE;
}

double ife_study_speedup(const ife_study *study, int64_t run, ife_quantity seconds) {
    if (seconds < IFE_SECONDS_GEOMETRY || seconds > IFE_SECONDS_TOTAL)
        return NAN;
    const double speedup = ife_study_get(study, study_baseline(study, run), seconds) /
                           ife_study_get(study, run, seconds);
    return isfinite(speedup) ? speedup : NAN;
}

double ife_study_efficiency(const ife_study *study, int64_t run, ife_quantity seconds) {
    return ife_study_speedup(study, run, seconds) *
           ife_study_get(study, study_baseline(study, run), IFE_THREADS) /
           ife_study_get(study, run, IFE_THREADS);
}
