/* Reading u at a probe, which may lie on a curve: on a hole's surface, or on a jump. */
#ifndef MEASURE_READINGS_H
#define MEASURE_READINGS_H

#include "space/function.h"

/* `read_at` is the point of the domain that gave the reading. Warns if the probe names no region
 * and lies on a jump, unless `warnings` is NULL. */
ife_status probe_read(const space_function *u, const probe_point *probe, ife_reading *reading,
                      double read_at[2], warning_list *warnings, ife_error *error);

#endif
