#include "verify/curve_trial.h"

#include "base/memory.h"
#include "base/status.h"
#include "base/team.h"
#include "base/text.h"
#include "verify/report.h"

#include <math.h>
#include <string.h>

enum { THREADS = 4, ROUNDS = 16 };

static const int64_t BATCHES[THREADS] = {TRIAL_SAMPLES, 1, 7, 1000};

void worst_note(worst_case *worst, double value, double x, double y) {
    if (!isnan(worst->value) && !(value <= worst->value))
        *worst = (worst_case){value, x, y};
}

void worst_count(worst_case *worst, bool fault, double x, double y) {
    if (fault && worst->value == 0)
        *worst = (worst_case){0, x, y};
    worst->value += fault;
}

ife_status trial_report(const curve_trial *trial, const char *name, worst_case worst,
                        double limit) {
    char note[64] = "";
    if (!(worst.value <= limit))
        text_format(note, sizeof note, "at (%.9g, %.9g)", worst.x, worst.y);
    return report_at_most(trial->report, name, worst.value, limit, note, trial->error);
}

double trial_level(const curve_trial *trial, double x, double y) {
    double phi = NAN;
    trial->curve->level(trial->self, 1, &x, &y, &phi);
    return phi;
}

/* What the slots give at the samples: level, its gradient, and points of the first segment. */
typedef struct {
    double values[5][TRIAL_SAMPLES];
} answers;

static void answers_take(const curve_trial *trial, const double *t, int64_t batch, answers *a) {
    const ife_curve *curve = trial->curve;
    const bool segments = curve->segment && curve->segment_count(trial->self) > 0;
    for (int64_t i = 0; i < TRIAL_SAMPLES; i += batch) {
        const int64_t n = TRIAL_SAMPLES - i < batch ? TRIAL_SAMPLES - i : batch;
        curve->level(trial->self, n, trial->x + i, trial->y + i, a->values[0] + i);
        if (curve->gradient)
            curve->gradient(trial->self, n, trial->x + i, trial->y + i, a->values[1] + i,
                            a->values[2] + i);
        if (segments)
            curve->segment(trial->self, 0, n, t + i, a->values[3] + i, a->values[4] + i);
    }
}

static void answers_compare(const curve_trial *trial, const answers *a, const answers *b,
                            worst_case *differences) {
    for (int k = 0; k < 5; k++)
        for (int64_t i = 0; i < TRIAL_SAMPLES; i++) {
            uint64_t bits[2];
            memcpy(&bits[0], &a->values[k][i], sizeof *bits);
            memcpy(&bits[1], &b->values[k][i], sizeof *bits);
            worst_count(differences, bits[0] != bits[1], trial->x[i], trial->y[i]);
        }
}

/* Each thread repeats a run that was made alone, so that only the threading differs. */
static worst_case threads_compare(const curve_trial *trial, const double *t, const answers *alone,
                                  answers *together) {
    worst_case differences = {0};
    const team_settings callers = team_enter(THREADS);
    for (int round = 0; round < ROUNDS && differences.value == 0; round++) {
#pragma omp parallel for schedule(static, 1)
        for (int k = 0; k < THREADS; k++)
            answers_take(trial, t, BATCHES[k], &together[k]);
        for (int k = 0; k < THREADS; k++)
            answers_compare(trial, &alone[k], &together[k], &differences);
    }
    team_leave(callers);
    return differences;
}

ife_status trial_repeats(const curve_trial *trial) {
    answers *runs = NEW(answers, 2 * THREADS);
    if (!runs)
        return FAIL_MEMORY(trial->error);
    double t[TRIAL_SAMPLES];
    for (int64_t i = 0; i < TRIAL_SAMPLES; i++)
        t[i] = (trial->x[i] + 1) / 2;
    worst_case by_batch = {0};
    for (int k = 0; k < THREADS; k++) {
        answers_take(trial, t, BATCHES[k], &runs[k]);
        answers_compare(trial, &runs[0], &runs[k], &by_batch);
    }
    const worst_case by_thread = threads_compare(trial, t, runs, runs + THREADS);
    free(runs);
    TRY(trial_report(trial, "values that change with the batch size", by_batch, 0));
    return trial_report(trial, "values that change under threads", by_thread, 0);
}
