/* Solving to an accuracy: solve, compare with the same cells halved, refine, and again. */
#ifndef DRIVERS_ADAPT_ADAPT_H
#define DRIVERS_ADAPT_ADAPT_H

#include "drivers/solution.h"

/* *s has only its model, and is replaced by the best solution that was found. */
ife_status adapt_solve(ife_solution **s, ife_error *error);

#endif
