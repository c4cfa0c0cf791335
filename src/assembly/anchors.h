/* Components in which no condition fixes the level of u. */
#ifndef ASSEMBLY_ANCHORS_H
#define ASSEMBLY_ANCHORS_H

#include "assembly/system.h"

/* Fills in `floating`, and pins one unknown of each such component. The constraints must be known.
 */
ife_status anchors_pin(linear_system *sys, ife_error *error);

#endif
