/* Interval arithmetic, rounded to nearest. Ends may be infinite. */
#ifndef FORMULA_INTERVAL_H
#define FORMULA_INTERVAL_H

#include "formula/operation.h"

/* What an operation meets in its operands' ranges, and which side of atan2's cut it takes. */
typedef struct {
    bool broken;    /* it may jump, or be undefined somewhere */
    int32_t cuts;   /* the branch cuts met so far */
    uint32_t sides; /* bit k takes the lower side of cut k */
} interval_path;

/* Cuts after these are not split: both sides are taken at once. */
enum { MAX_SPLIT_CUTS = 4 };

ife_interval interval_hull(ife_interval a, ife_interval b);
ife_interval interval_multiply(ife_interval a, ife_interval b);

/* The range of a program's operation, given those of its slots. */
ife_interval interval_apply(const operation *op, const ife_interval *slots, interval_path *path);

#endif
