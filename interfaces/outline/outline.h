/* The points of closed loops, from the keys `points` or `file`, and `loops`. */
#ifndef OUTLINE_OUTLINE_H
#define OUTLINE_OUTLINE_H

#include "outline/loops.h"

extern const ife_parameter outline_parameters[];

typedef struct {
    loop_list loops;   /* each with three edges or more */
    const char *key;   /* the one that gave the points */
    char subject[512]; /* starts a message: "the outline in wing.dat" */
} outline;

/* The loops live as long as the instance. A `smooth` one loses a last point that nearly repeats
 * the first even where a polygon could keep it, since it would put a kink in the curve. */
ife_status outline_read(ife_host *host, const ife_argument *arguments, bool smooth, outline *o);

/* Refuses the outline, naming the place, if these loops cross or touch. `remedy` follows the
 * advice that holds for any outline. */
ife_status outline_contact_refuse(ife_host *host, const outline *o, const loop_list *loops,
                                  const char *remedy);

#endif
