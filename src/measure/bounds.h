/* Bounds on the effective tensor, from a uniform gradient (Voigt) and a uniform flux (Reuss). */
#ifndef MEASURE_BOUNDS_H
#define MEASURE_BOUNDS_H

#include "measure/integrals.h"

/* Each as xx, xy and yy. */
ife_status bounds_measure(const space *sp, const region_measures *regions, double voigt[3],
                          double reuss[3], ife_error *error);

#endif
