/* Finding where a closed polygon meets itself. */
#ifndef OUTLINE_SELF_CONTACT_H
#define OUTLINE_SELF_CONTACT_H

#include "common/plane.h"

/* 1 when c lies left of the line from a to b, -1 when right, 0 when round-off cannot tell. */
int side_of(point a, point b, point c);

/* Whether ab and cd cross at a point inside both, which then goes to `place`. */
bool edges_cross(point a, point b, point c, point d, point *place);

/* Refuses, naming the place, a polygon that crosses or touches itself; `remedy` ends the message.
 * Neighbouring vertices must differ. */
ife_status crossing_refuse(ife_host *host, const char *key, const point *vertices, int64_t count,
                           const char *subject, const char *remedy);

#endif
