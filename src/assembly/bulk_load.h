/* The sources of the plain cells, by whole runs. */
#ifndef ASSEMBLY_BULK_LOAD_H
#define ASSEMBLY_BULK_LOAD_H

#include "assembly/load.h"

/* Adds to load->vector. `totals` has one for each piece of the band, and a run adds to its first.
 */
ife_status bulk_load(system_load *load, data_totals *totals, ife_error *error);

#endif
