/* A warning about a grid that is too coarse for a map of beta, or out of step with it. */
#ifndef MEASURE_MAP_ADVICE_H
#define MEASURE_MAP_ADVICE_H

#include "space/space.h"

ife_status advise_on_maps(const space *sp, warning_list *warnings, ife_error *error);

#endif
