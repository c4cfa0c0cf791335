/* What corners, junctions, tips and gaps are likely to cost a solve that does not refine them. */
#ifndef MEASURE_FEATURE_ADVICE_H
#define MEASURE_FEATURE_ADVICE_H

#include "space/function.h"

typedef struct {
    double share;    /* about the relative error that they leave in the energy; may be infinite */
    double exponent; /* the least among those that take part; infinite if none does */
} feature_toll;

/* Warns, with the place and the remedy, when the share is over a hundredth. */
ife_status advise_on_features(const space_function *u, double energy, feature_toll *toll,
                              warning_list *warnings, ife_error *error);

#endif
