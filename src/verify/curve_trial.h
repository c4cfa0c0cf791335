/* A curve under test on (-1, 1)^2, shared by the parts of its conformance suite. */
#ifndef VERIFY_CURVE_TRIAL_H
#define VERIFY_CURVE_TRIAL_H

#include <ife/curve.h>
#include <ife/ife.h>

enum { TRIAL_SAMPLES = 4096, TRIAL_ROOTS = 512 };

typedef struct {
    const ife_curve *curve;
    const void *self;
    ife_report *report;
    ife_error *error;
    double x[TRIAL_SAMPLES], y[TRIAL_SAMPLES], phi[TRIAL_SAMPLES]; /* spread over the square */
    double roots[TRIAL_ROOTS][2];                                  /* where level changes sign */
    int32_t root_count;
} curve_trial;

/* The largest of some values, and where it arose. NaN outranks every number. */
typedef struct {
    double value, x, y;
} worst_case;

void worst_note(worst_case *worst, double value, double x, double y);
/* Counts a fault, and keeps the place of the first. */
void worst_count(worst_case *worst, bool fault, double x, double y);
ife_status trial_report(const curve_trial *trial, const char *name, worst_case worst, double limit);

/* NaN when the plugin writes nothing. */
double trial_level(const curve_trial *trial, double x, double y);

/* The checks of the slots `segment_count` and `segment`. */
ife_status trial_segments(const curve_trial *trial);
/* That the slots give the same bits in any batch and on any thread. */
ife_status trial_repeats(const curve_trial *trial);

#endif
