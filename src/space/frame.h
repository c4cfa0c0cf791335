/* A piece's own coordinates, in which it is about the square [-1, 1]^2 however thin it is. */
#ifndef SPACE_FRAME_H
#define SPACE_FRAME_H

#include "geometry/rule.h"

#include <ife/element.h>

/* Centred on the piece, and scaled to its length and its thickness; along its principal axes, if
 * it is thin. `r` is a rule on the piece. */
ife_frame frame_of_piece(const rule *r);

#endif
