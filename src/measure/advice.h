/* Warnings about what the grid and the element can resolve. */
#ifndef MEASURE_ADVICE_H
#define MEASURE_ADVICE_H

#include "measure/integrals.h"
#include "measure/surfaces.h"

/* Cut cells that no polynomial follows well. */
int64_t unresolved_count(const space *sp);

/* Of such cells, and of locking. */
ife_status advise_on_cells(const space *sp, warning_list *warnings, ife_error *error);

/* Of regions and surfaces that do not show. `surfaces` has one for each boundary. */
ife_status advise_on_hidden(const model *m, const region_measures *regions,
                            const surface_measures *surfaces, warning_list *warnings,
                            ife_error *error);

#endif
