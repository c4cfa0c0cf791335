/* The finest level's kernels, timed in turn with a STREAM triad on vectors of the same length. */
#ifndef BENCH_KERNELS_H
#define BENCH_KERNELS_H

#include "solver/operator.h"

/* A line of JSON for each turn of each. False when the operator is not nodal, or memory runs out.
 */
bool kernels_print(const grid_operator *a);

#endif
