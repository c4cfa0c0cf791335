/* The Cartesian grid. Grid coordinates count cells from the domain's lower left corner; cell
 * coordinates (s, t) run over [0, 1]^2. Working in these makes every tolerance relative. */
#ifndef GEOMETRY_GRID_H
#define GEOMETRY_GRID_H

#include "base/gauss.h"
#include "problem/model.h"

/* How finely positions can be told apart, in units of the cell that holds them. */
typedef struct {
    double noise;     /* the round-off in a position */
    double tolerance; /* nearer than this, two positions are one */
} precision;

typedef struct {
    int64_t n[2];
    double origin[2], end[2], h[2];
    bool periodic[2];
    bool axisymmetric;
    double noise, tolerance; /* the precision of a whole cell */
    gauss_rules gauss;
} grid;

void grid_init(grid *g, const model *m);

/* Of a cell that has been halved `level` times. */
precision grid_precision(const grid *g, int32_t level);

/* How often a cell can be halved before round-off hides it; -1 if it does so already. */
int32_t grid_deepest_level(const grid *g);

/* The physical coordinate at `offset` cells past grid line `index`. Round-off never takes it out of
 * the domain, where a formula such as sqrt(1 - x) would have no value. */
static inline double grid_position(const grid *g, int32_t axis, int64_t index, double offset) {
    const double at = g->origin[axis] + ((double)index + offset) * g->h[axis];
    return at < g->origin[axis] ? g->origin[axis] : at > g->end[axis] ? g->end[axis] : at;
}

/* Brings a cell index into the grid along a periodic axis; -1 when it is outside. */
static inline int64_t grid_wrap(const grid *g, int32_t axis, int64_t index) {
    const int64_t n = g->n[axis];
    if (index >= 0 && index < n)
        return index;
    return g->periodic[axis] ? (index % n + n) % n : -1;
}

/* What turns an area or length at x into the volume or surface that it stands for. */
double grid_measure(const grid *g, double x);

/* Of cells [first, last) of a row. */
double grid_volume(const grid *g, int64_t first, int64_t last);

#endif
