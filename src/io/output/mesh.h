/* The solution's tiles as numbered points and cells, streamed. Neighbouring uncut cells share
 * their points where u is continuous, so kinks and jumps stay sharp and files stay small. */
#ifndef IO_OUTPUT_MESH_H
#define IO_OUTPUT_MESH_H

#include "drivers/solution.h"
#include "measure/sampling.h"

typedef struct {
    int32_t corners; /* 3 or 4, anticlockwise */
    int64_t points[4];
    int32_t material;
    double flux[2]; /* the mean over its corners */
} mesh_cell;

/* Points are numbered from 0 as they come, and each comes before the cells that use it. */
typedef struct {
    void *user;
    void (*point)(void *user, const sample *s);
    void (*cell)(void *user, const mesh_cell *c);
    /* Asked after each tile; a failure ends the walk. May be NULL. */
    ife_status (*status)(void *user, ife_error *error);
} mesh_visitor;

/* Every walk over a solution gives the same sequence. */
ife_status mesh_walk(const ife_solution *solution, const mesh_visitor *visitor, ife_error *error);

#endif
