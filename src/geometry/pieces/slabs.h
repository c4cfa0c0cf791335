/* A cell cut into vertical slabs at every end and crossing of its arcs. Within a slab the arcs lie
 * one above another, so the patches between them tile the cell whatever its topology. This is
 * the slab decomposition of Dobkin and Lipton (SIAM J. Comput. 5, 1976), built by a sweep from left
 * to right. */
#ifndef GEOMETRY_PIECES_SLABS_H
#define GEOMETRY_PIECES_SLABS_H

#include "geometry/cell.h"
#include "geometry/pieces/crossing.h"

typedef struct {
    double from;   /* s on its left */
    int32_t first; /* its patches run upwards from here to the next slab's first */
    int32_t upper; /* the first of them above the diagonal */
    int32_t floor_divider;
    bool walled; /* a vertical arc lies somewhere on its left side */
} slab;

/* A vertical divider, on the left side of a slab. */
typedef struct {
    int32_t slab, divider;
    ife_interval heights;
} slab_wall;

/* One thread's scratch, and the result. Starts zeroed. */
typedef struct {
    slab *slabs; /* `count`, and one more that closes the last */
    cell_patch *patches;
    int32_t *dividers; /* per patch: that of its upper arc */
    slab_wall *walls;
    int32_t count, patch_count, wall_count;

    split_arcs split;
    struct sweep_arc *arcs;
    struct sweep_event *events;
    int32_t *active;
    int64_t event_count, divider_capacity, wall_capacity;
    int64_t slab_capacity, patch_capacity, arc_capacity, event_capacity, active_capacity;
} slab_set;

/* `arcs` are ordered by shape. New arcs' terms go to `pool`. False when out of memory. */
bool slabs_build(slab_set *set, const precision *fine, const cell_arc *arcs, int32_t count,
                 bool diagonal, arena *pool);
void slabs_free(slab_set *set);

/* Up the left side of slab k from `from`: where the divider next changes, or `to`, and which holds
 * until there. Slab `count` stands for the cell's right edge. */
double slabs_wall_stretch(const slab_set *set, int32_t k, double from, double to, int32_t *divider);

#endif
