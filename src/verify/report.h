/* Building the findings of a check. */
#ifndef VERIFY_REPORT_H
#define VERIFY_REPORT_H

#include <ife/ife.h>

ife_status report_new(ife_report **report, ife_error *error);

/* Copies the finding's strings; a NULL note is empty. */
ife_status report_add(ife_report *report, ife_finding finding, ife_error *error);

/* A finding that passes when value <= limit, and so not on NaN. */
ife_status report_at_most(ife_report *report, const char *name, double value, double limit,
                          const char *note, ife_error *error);

#endif
