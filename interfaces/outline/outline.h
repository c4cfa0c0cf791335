/* The points of a closed outline, from the keys `points` or `file`. */
#ifndef OUTLINE_OUTLINE_H
#define OUTLINE_OUTLINE_H

#include "common/plane.h"

extern const ife_parameter outline_parameters[];

typedef struct {
    point *points; /* at least three, with the first again after them; neighbours differ */
    int64_t count;
    const char *key;   /* the one that was given */
    char subject[512]; /* starts a message: "the outline in wing.dat" */
} outline;

/* The points live as long as the instance. A `smooth` outline loses a last point that nearly
 * repeats the first even where a polygon could keep it, since it would put a kink in the curve. */
ife_status outline_read(ife_host *host, const ife_argument *arguments, bool smooth, outline *o);

#endif
