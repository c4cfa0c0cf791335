/* Black box multigrid (Dendy, J. Comput. Phys. 48, 1982): a network whose links join only the nine
 * points of a grid keeps that form under an interpolation that follows its conductances.
 *
 * A coarse cell holds four kinds of node. Gauss-Seidel takes them as colours, in the order
 *
 *      2  3       0: a coarse node           2: between two coarse nodes along y
 *      0  1       1: between two along x     3: in the middle
 *
 * and each kind is stored apart, so that every loop runs over consecutive numbers. */
#ifndef SOLVER_MULTIGRID_ALGEBRAIC_DENDY_H
#define SOLVER_MULTIGRID_ALGEBRAIC_DENDY_H

#include "solver/multigrid/algebraic/network.h"
#include "solver/preconditioner.h"

/* What node (i, j) stores: its leak, and four links of the cell above it on the right. */
typedef enum {
    PLANE_EAST,    /* from (i, j) to (i + 1, j) */
    PLANE_NORTH,   /* from (i, j) to (i, j + 1) */
    PLANE_RISING,  /* from (i, j) to (i + 1, j + 1) */
    PLANE_FALLING, /* from (i, j + 1) to (i + 1, j) */
    PLANE_LEAK,
    PLANES
} dendy_plane;

/* The weights of a coarse cell's nodes 1 and 2 on the coarse nodes before and after them. Those of
 * node 3 are not stored: it solves its own equation, as the sweeps make it do anyway. */
typedef enum { FROM_WEST, FROM_EAST, FROM_SOUTH, FROM_NORTH, WEIGHTS } dendy_weight;

/* Zeros before each stored row, and at least as many after it. */
enum { DENDY_MARGIN = 8 };

/* Starts zeroed, and goes to dendy_free even after a failure. A node with no link and no leak is
 * not in use. Vectors have one entry a node, line by line. */
typedef struct {
    int64_t width, lines;               /* in nodes */
    int64_t coarse_width, coarse_lines; /* half as many, rounded up */
    int64_t pitch;                      /* of the stored rows */
    float *planes, *weights;
} dendy_grid;

/* One plane of the even or odd nodes of line j, by coarse cell. Zeros for a line off the grid. */
static inline float *dendy_row(const dendy_grid *g, int64_t j, int64_t parity, dendy_plane plane) {
    const int64_t line = j >= 0 && j < g->lines ? j : g->lines;
    return g->planes + ((2 * line + parity) * PLANES + plane) * g->pitch + DENDY_MARGIN;
}

/* For i from -1 to the width. */
static inline float *dendy_at(const dendy_grid *g, int64_t i, int64_t j, dendy_plane plane) {
    return dendy_row(g, j, i & 1, plane) + (i >> 1);
}

static inline float *dendy_weights(const dendy_grid *g, int64_t coarse_j, dendy_weight weight) {
    const int64_t line = coarse_j >= 0 && coarse_j < g->coarse_lines ? coarse_j : g->coarse_lines;
    return g->weights + (line * WEIGHTS + weight) * g->pitch + DENDY_MARGIN;
}

/* The eight links and the leak of the even or odd nodes of a line, by coarse cell. */
typedef struct {
    const float *west, *east, *south, *north;
    const float *south_west, *south_east, *north_west, *north_east;
    const float *leak;
} dendy_star;

SIMD_INLINE dendy_star dendy_star_of(const dendy_grid *g, int64_t j, int64_t parity) {
    const int64_t own = parity, left = parity - 1;
    return (dendy_star){.west = dendy_at(g, left, j, PLANE_EAST),
                        .east = dendy_at(g, own, j, PLANE_EAST),
                        .south = dendy_at(g, own, j - 1, PLANE_NORTH),
                        .north = dendy_at(g, own, j, PLANE_NORTH),
                        .south_west = dendy_at(g, left, j - 1, PLANE_RISING),
                        .south_east = dendy_at(g, own, j - 1, PLANE_FALLING),
                        .north_west = dendy_at(g, left, j, PLANE_FALLING),
                        .north_east = dendy_at(g, own, j, PLANE_RISING),
                        .leak = dendy_at(g, own, j, PLANE_LEAK)};
}

/* The tiny term lets a node that is not in use be divided by, and changes no other. */
SIMD_INLINE double dendy_diagonal(const dendy_star *s, int64_t k) {
    const double along = ((double)s->west[k] + s->east[k]) + ((double)s->south[k] + s->north[k]);
    const double across = ((double)s->south_west[k] + s->south_east[k]) +
                          ((double)s->north_west[k] + s->north_east[k]);
    return (along + across) + (s->leak[k] + 1e-100);
}

/* With no links yet. */
ife_status dendy_new(int64_t width, int64_t lines, dendy_grid *g, ife_error *error);
void dendy_free(dendy_grid *g);

/* Whether the operator has one unknown a node, no period, and no link over more than two cells. */
bool dendy_takes(const grid_operator *a);
/* Such an operator, times a scale. Links over two cells are replaced by stiffer, shorter ones. */
ife_status dendy_from_operator(const grid_operator *a, double scale, dendy_grid *g,
                               ife_error *error);
/* Makes sure that rounding has left each diagonal positive. */
void dendy_guard(const dendy_grid *g);
ife_status dendy_to_network(const dendy_grid *g, network *n, ife_error *error);

/* Finds the fine grid's weights P, and P' A P. */
ife_status dendy_coarsen(dendy_grid *fine, dendy_grid *coarse, ife_error *error);

/* Lines for each thread to work in; shared by all levels. */
typedef struct {
    int threads;
    double *lines;
    double *product; /* of each coarse line */
} dendy_room;

/* For the finest grid. Call dendy_room_free even after a failure. */
ife_status dendy_room_new(const dendy_grid *g, dendy_room *room, ife_error *error);
void dendy_room_free(dendy_room *room);

/* With S a forward sweep, and b = scale r:  coarse_r = P' (b - A S b). */
void dendy_down(const dendy_grid *g, const dendy_room *room, double scale, const double *r,
                double *coarse_r);
/* z is a backward sweep from S b + P coarse_z. */
correction_size dendy_up(const dendy_grid *g, const dendy_room *room, double scale, const double *r,
                         const double *coarse_z, double *z);

/* A V-cycle for scale A: on 1 to 3 such grids, and by classical algebraic multigrid below them. */
typedef struct dendy_cycle dendy_cycle;

/* Keeps nothing of the operator. Call dendy_cycle_free even after a failure. */
ife_status dendy_cycle_new(const grid_operator *a, double scale, int grids, dendy_cycle **cycle,
                           ife_error *error);
/* z is the cycle applied to factor r. */
correction_size dendy_cycle_apply(const dendy_cycle *cycle, double factor, const double *r,
                                  double *z);
void dendy_cycle_free(dendy_cycle *cycle);

#endif
