/* The conformance suite for curves. */
#ifndef VERIFY_VERIFY_CURVE_H
#define VERIFY_VERIFY_CURVE_H

#include <ife/curve.h>
#include <ife/ife.h>

/* Adds findings on the instance that the curve's examples give. The curve is the context's. */
ife_status verify_curve(const ife_context *context, const ife_curve *curve, ife_report *report,
                        ife_error *error);

/* The same checks on any instance whose domain is (-1, 1)^2. */
ife_status verify_curve_instance(const ife_curve *curve, const void *self, ife_report *report,
                                 ife_error *error);

#endif
