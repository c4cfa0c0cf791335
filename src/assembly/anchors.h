/* Whether the conditions fix the level of u, in each part of a domain that holes may divide. */
#ifndef ASSEMBLY_ANCHORS_H
#define ASSEMBLY_ANCHORS_H

#include "assembly/system.h"

/* A connected domain may float. One in several parts is refused unless each has an anchor. */
ife_status anchors_check(const linear_system *sys, bool *floating, ife_error *error);

#endif
