/* The area that closed loops bound, indexed so that a point is placed against it in logarithmic
 * time. A point is inside when an odd number of the loops surround it. */
#ifndef OUTLINE_FIGURE_H
#define OUTLINE_FIGURE_H

#include "outline/bezier.h"
#include "outline/loops.h"

/* The stretch of curve that an edge is the chord of. It is a graph over that chord. */
typedef struct {
    const bezier *curve;
    double t0, t1;
    double sway; /* bounds its distance from the chord; 0 when it is straight */
} bend;

/* A binary tree of boxes over one loop's runs of edges, with its root at 1. */
typedef struct {
    int64_t first, end;
    ife_box *boxes;
} loop_tree;

typedef struct {
    loop_list loops;
    const bend *bends; /* indexed like the edges; NULL when all are straight */
    double reach;      /* level stops growing at this distance */
    loop_tree *trees;  /* in an order that keeps neighbours together */
    ife_box *boxes;    /* a binary tree over those, with its root at 1 */
} figure;

/* Fills in everything after `loops` and `bends`. */
ife_status figure_index(ife_host *host, figure *f);

/* Holds an edge and its bend. */
ife_box figure_edge_box(const figure *f, int64_t edge);

/* Calls `visit` for at least the edges whose boxes meet this one, until it returns true. Returns
 * whether it did. */
typedef bool edge_visitor(void *user, int64_t edge);
bool figure_search(const figure *f, const ife_box *box, edge_visitor *visit, void *user);

/* The slots of a curve whose instance starts with a figure. */
void figure_level(const void *self, int64_t n, const double *x, const double *y, double *phi);
bool figure_bounds(const void *self, ife_box *box);

#endif
