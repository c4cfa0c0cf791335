/* Whether `exact` satisfies the problem that it is said to solve, at a sample of points. Errors
 * against one that does not would mean nothing. A point where a field is singular is passed over.
 */
#ifndef MEASURE_CONSISTENCY_H
#define MEASURE_CONSISTENCY_H

#include "geometry/geometry.h"

ife_status advise_on_exact(const geometry *geo, warning_list *warnings, ife_error *error);

#endif
