/* Which cells are halved, and which of their quarters in turn: a quadtree on each of them. */
#ifndef GEOMETRY_REFINEMENT_H
#define GEOMETRY_REFINEMENT_H

#include "geometry/cell.h"

/* The places that are split into four. Starts zeroed. */
typedef struct {
    cell_place *splits;
    int64_t count, capacity;
    int64_t settled; /* so many at the start are sorted and distinct; the others are not yet seen */
} refinement;

/* Quarter k lies on the right if k is odd, and above if k > 1. */
cell_place place_quarter(cell_place place, int32_t k);

/* Splits a place and all that hold it. False when out of memory. */
bool refinement_add(refinement *r, cell_place place);
/* Makes what was added count. Returns how many places are new. */
int64_t refinement_settle(refinement *r);
bool refinement_splits(const refinement *r, cell_place place);
void refinement_free(refinement *r);

/* The four places of one level around the node that is nearest to a point in grid coordinates:
 * those within half their width of it. `periods` are by how many each stands from the point across
 * periodic sides. A place beyond another side has i = -1. */
void places_around(const grid *g, const double at[2], int32_t level, cell_place places[4],
                   int8_t periods[4][2]);

/* Splits the places around a point until they are `levels` deep. False when out of memory. */
bool refinement_add_around(refinement *r, const grid *g, const double at[2], int32_t levels);

/* Adds and settles what the key `refine` asks for. */
ife_status refinement_add_stated(refinement *r, const model *m, warning_list *warnings,
                                 ife_error *error);

#endif
