/* The parts of `ife check`. Each works on a solution that has only its geometry and space. */
#ifndef VERIFY_CHECK_H
#define VERIFY_CHECK_H

#include "drivers/solution.h"
#include "verify/curve_trial.h"

typedef enum { CHECK_AREA, CHECK_LENGTH, CHECK_MATRIX, QUADRATURE_CHECKS } quadrature_check;

typedef enum {
    CHECK_KRONECKER,
    CHECK_UNITY,
    CHECK_VALUE_JUMP,
    CHECK_FLUX_JUMP,
    CHECK_THEOREM,
    IDENTITY_CHECKS
} identity_check;

extern const char *const identity_names[IDENTITY_CHECKS];

/* How far one cut cell's rules are from GSL's adaptive quadrature of the curves' own level sets,
 * relative to the cell. */
ife_status check_quadrature(const ife_solution *s, int64_t cell,
                            worst_case worst[QUADRATURE_CHECKS], ife_error *error);

/* How far first-degree immersed functions are from the paper's identities, relative to their own
 * size. Counts the parts that have such functions. */
ife_status check_identities(const ife_solution *s, worst_case worst[IDENTITY_CHECKS],
                            int64_t *count, ife_error *error);

/* All of them, as findings. */
ife_status check_solution(ife_solution *s, void *report, ife_error *error);

/* A finding that names the place of its worst value. */
ife_status check_report(ife_report *report, const char *name, worst_case worst, double limit,
                        ife_error *error);

#endif
