/* A scalar function of position: a number, a formula or a program's callback. */
#ifndef PROBLEM_FIELD_H
#define PROBLEM_FIELD_H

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
    ife_field_fn callback;
    void *user;
    const char *origin; /* starts a message: "circle.ini:14: source" */
};

/* dx and dy are both NULL or both wanted. Values are not checked. Thread-safe; never allocates. */
void field_evaluate(const ife_field *field, int64_t n, const double *x, const double *y,
                    double *value, double *dx, double *dy);

#endif
