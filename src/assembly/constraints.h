/* Which unknowns are free: those that some cell uses, and that no condition fixes. */
#ifndef ASSEMBLY_CONSTRAINTS_H
#define ASSEMBLY_CONSTRAINTS_H

#include "assembly/system.h"

/* Fills in the states, the fixed unknowns and the count of free ones. */
ife_status constraints_apply(linear_system *sys, ife_error *error);

/* The boundaries that fix an unknown: none, one, or at a corner two. Returns their count. */
int32_t constraints_on(const linear_system *sys, int64_t index, int32_t boundaries[2]);

#endif
