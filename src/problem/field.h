/* A scalar function of position: a number, a formula or a program's callback. */
#ifndef PROBLEM_FIELD_H
#define PROBLEM_FIELD_H

#include "formula/map.h"

#include <ife/ife.h>

typedef enum {
    FIELD_ABSENT, /* not given; evaluates to 0 */
    FIELD_CONSTANT,
    FIELD_FORMULA,
    FIELD_CALLBACK,
    FIELD_FROM_EXACT /* the word `exact`; only problem/physics.h can evaluate it */
} field_kind;

struct ife_field {
    field_kind kind;
    double constant;
    struct formula *formula;
    map_set maps;   /* that the formula names */
    bool pixelwise; /* it varies only from one pixel to the next */
    double step[2]; /* along x and y: enough to get off a seam of those maps */
    ife_field_fn callback;
    void *user;
    const char *origin; /* starts a message: "circle.ini:14: source" */
};

/* dx and dy are both NULL or both wanted. Only `exact`, a curve's fields and formulas of beta have
 * a gradient. No output may overlap x or y. Values are not checked. Thread-safe; never allocates.
 */
void field_evaluate(const ife_field *field, int64_t n, const double *x, const double *y,
                    double *value, double *dx, double *dy);

/* ife_host's `enclose`, for a field that was compiled with its gradient. */
bool field_enclose(const ife_field *field, const ife_box *box, ife_interval range[3]);

/* False when a formula may pass from one branch to another in the box: at a jump or a kink. */
bool field_is_smooth(const ife_field *field, const ife_box *box);

/* Makes a field that was given the constant 0. */
void field_silence(ife_field *field);

/* Absent, or the constant 0. */
bool field_is_zero(const ife_field *field);

#endif
