/* The grid and the degree from which a solve to an accuracy sets out. */
#ifndef DRIVERS_ADAPT_START_H
#define DRIVERS_ADAPT_START_H

#include "base/memory.h"
#include "problem/model.h"

/* The element to use in place of the model's; NULL to keep it. */
const char *start_element(const model *m);

/* Coarser than the stated grid where nothing can hide between the points, and with cells that are
 * nearly square. */
void start_cells(const model *m, int32_t degree, int64_t cells[2]);

/* Puts a copy of a model on another grid, whose lines include the removed rectangles' edges. False
 * when out of memory. */
bool model_regrid(model *m, const int64_t cells[2], arena *pool);

#endif
