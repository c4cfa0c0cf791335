/* Quadrature on pieces and faces, by mapping a square onto each patch along its true arcs. */
#ifndef GEOMETRY_RULE_H
#define GEOMETRY_RULE_H

#include "geometry/cell.h"
#include "geometry/grid.h"

/* A growing list of points. Starts zeroed; set `count` to 0 to reuse it. */
typedef struct {
    int64_t count, capacity;
    double *s, *t, *x, *y;
    double *plain;   /* weights of area or length in the plane */
    double *weight;  /* the same, times grid_measure */
    double *nx, *ny; /* on faces */
} rule;

/* Each adds points that integrate polynomials of total degree `order`, to round-off.
 * False when out of memory. */
bool rule_add_piece(rule *r, const grid *g, const band_cell *cell, int32_t piece, int32_t order);
bool rule_add_face(rule *r, const grid *g, const band_cell *cell, const arc *path, int32_t order);
void rule_free(rule *r);

/* The point of a patch at `along` its arcs and `up` between them; returns the Jacobian. */
double patch_map(const cell_patch *patch, double along, double up, double point[2]);

/* The physical unit normal at a point of a face; returns the physical length of dP/dt. */
double face_normal(const band_cell *cell, const arc *path, double t, double point[2],
                   double normal[2]);

double face_length(const grid *g, const band_cell *cell, const arc *path);

#endif
