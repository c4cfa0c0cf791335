/* Finding where closed polygons meet themselves or each other. */
#ifndef OUTLINE_SELF_CONTACT_H
#define OUTLINE_SELF_CONTACT_H

#include "outline/loops.h"

typedef struct {
    bool found;
    point place;
    int64_t edges[2];
} contact;

/* 1 when c lies left of the line from a to b, -1 when right, 0 when round-off cannot tell. */
int side_of(point a, point b, point c);

/* Whether ab and cd cross at a point inside both, which then goes to `place`. */
bool edges_cross(point a, point b, point c, point d, point *place);

/* Finds a crossing or a touch, if there is any. Fails only for lack of memory. */
ife_status self_contact_find(const loop_list *loops, contact *result);

#endif
