/* Quadrature for integrands that hold a problem's data. Pieces and faces are first divided along
 * the seams of its maps, so that a rule may have any number of points. */
#ifndef GEOMETRY_SEAM_RULE_H
#define GEOMETRY_SEAM_RULE_H

#include "geometry/geometry.h"
#include "geometry/rule.h"

/* As rule_add_piece and rule_add_face, which they are when no cell straddles a map. */
bool seam_rule_add_piece(rule *r, const geometry *geo, const band_cell *cell, int32_t piece,
                         int32_t order);
bool seam_rule_add_face(rule *r, const geometry *geo, const band_cell *cell, const arc *path,
                        int32_t order);

#endif
