/* Film coefficients and contact resistances that switch inside a face. */
#ifndef MEASURE_FILMS_H
#define MEASURE_FILMS_H

#include "geometry/geometry.h"

/* The switch is integrated exactly, but one polynomial spans both of its sides. Warns where the
 * film holds that polynomial so firmly on one side that it cannot follow u on the other. */
ife_status advise_on_films(const geometry *geo, warning_list *warnings, ife_error *error);

#endif
