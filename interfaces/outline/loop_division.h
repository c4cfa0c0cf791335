/* Where one loop ends in a list of points, and the next begins. */
#ifndef OUTLINE_LOOP_DIVISION_H
#define OUTLINE_LOOP_DIVISION_H

#include "outline/point_file.h"

/* The key `loops`. */
typedef enum { LOOPS_UNSTATED, LOOPS_ONE, LOOPS_SEVERAL } loops_choice;

/* Sets `begins`, which starts false, at each point that begins a loop. Returns the point at which
 * another reading would begin one, if the user should hear of it; otherwise 0. */
int64_t loops_divide(const point_list *list, loops_choice choice, bool *begins);

#endif
