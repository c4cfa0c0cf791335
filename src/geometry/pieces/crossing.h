/* Splitting a cell's arcs where different shapes meet, so that afterwards none crosses another. */
#ifndef GEOMETRY_PIECES_CROSSING_H
#define GEOMETRY_PIECES_CROSSING_H

#include "geometry/curves/clip.h"

/* One thread's scratch, and the result. Starts zeroed. */
typedef struct {
    cell_arc *arcs;
    int64_t count, capacity;
    struct arc_cut *cuts;
    int64_t cut_count, cut_capacity;
} split_arcs;

/* `arcs` are ordered by shape. With `diagonal` they are split at that too. New arcs' terms go to
 * `pool`. False when out of memory. */
bool crossings_split(split_arcs *split, const precision *fine, const cell_arc *arcs, int32_t count,
                     bool diagonal, arena *pool);
void split_arcs_free(split_arcs *split);

#endif
