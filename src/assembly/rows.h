/* The operator's runs and stored rows. Each row is gathered by one thread, in a fixed order. */
#ifndef ASSEMBLY_ROWS_H
#define ASSEMBLY_ROWS_H

#include "assembly/bulk.h"

ife_status rows_assemble(linear_system *sys, const bulk_layout *layout, ife_error *error);

#endif
