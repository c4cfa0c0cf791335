/* A solution as output writers see it. Everything here is thread-safe. */
#ifndef MEASURE_SAMPLING_H
#define MEASURE_SAMPLING_H

#include "problem/model.h"
#include "solver/operator.h"

const model *solution_model(const ife_solution *solution);

typedef struct {
    double x, y, u;
    double gradient[2];
    double flux[2];   /* -beta grad u */
    double error;     /* u - exact; NaN without `exact` */
    int32_t material; /* -1 outside the domain, where the numbers other than x and y are NaN */
} sample;

/* Fills in the samples whose x and y are set. */
ife_status solution_sample(const ife_solution *solution, int64_t n, sample *samples,
                           ife_error *error);

/* A mapped grid of (columns + 1) (rows + 1) samples, row by row, over a part of one cell on which
 * the solution is smooth. Its quadrilaterals run anticlockwise; where a piece comes to a point,
 * two corners of one coincide. */
typedef struct {
    int64_t i, j; /* the cell */
    bool whole;   /* it is all of an uncut cell, evenly divided */
    int32_t material;
    int32_t columns, rows;
    const sample *samples;
} tile;

typedef ife_status (*tile_visitor)(void *user, const tile *t, ife_error *error);

/* Visits tiles that cover the cells of grid rows [j0, j1), in order. Cut cells are split along
 * the curves. `divisions`, from 1 to 16, is how finely a cell's side is divided. */
ife_status solution_visit_tiles(const ife_solution *solution, int64_t j0, int64_t j1,
                                int32_t divisions, tile_visitor visit, void *user,
                                ife_error *error);

typedef void (*polyline_visitor)(void *user, int32_t n, const double *x, const double *y);

/* Visits every stretch of interface between two materials, none longer than a cell. */
void solution_visit_interfaces(const ife_solution *solution, polyline_visitor visit, void *user);

/* The system on the free unknowns, with fixed values moved to the right-hand side. The caller
 * frees the matrix and *load. */
ife_status solution_system(const ife_solution *solution, sparse_matrix *matrix, double **load,
                           ife_error *error);

#endif
