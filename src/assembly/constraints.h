/* Which unknowns are free: those that some cell uses, and that no condition fixes. */
#ifndef ASSEMBLY_CONSTRAINTS_H
#define ASSEMBLY_CONSTRAINTS_H

#include "assembly/system.h"

/* Fills in the states, the fixed unknowns, `floating` and the count of free unknowns.
 * Every cell's terms must be known. */
ife_status constraints_apply(linear_system *sys, ife_error *error);

#endif
