/* A solution at evenly spaced points of a box, its outline included. */
#ifndef IO_OUTPUT_LATTICE_H
#define IO_OUTPUT_LATTICE_H

#include "drivers/solution.h"
#include "measure/sampling.h"

/* Takes one row's columns + 1 samples. */
typedef ife_status (*lattice_visitor)(void *user, int64_t row, const sample *samples,
                                      ife_error *error);

/* Visits rows 0 to `rows` from the bottom up, on the calling thread. */
ife_status lattice_visit(const ife_solution *solution, ife_box box, int64_t columns, int64_t rows,
                         lattice_visitor visit, void *user, ife_error *error);

#endif
