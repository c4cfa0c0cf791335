/* A function as output writers see it. Everything here is thread-safe. */
#ifndef MEASURE_SAMPLING_H
#define MEASURE_SAMPLING_H

#include "space/function.h"

typedef struct {
    double x, y, u;
    double gradient[2];
    double flux[2];   /* -beta grad u */
    double error;     /* u - exact; NaN without `exact` */
    int32_t material; /* -1 outside the domain, where the numbers other than x and y are NaN */
} sample;

/* Fills in the samples whose x and y are set. */
void function_sample(const space_function *u, int64_t n, sample *samples);

/* A mapped grid of (columns + 1) (rows + 1) samples, row by row, over a part of one cell on which
 * the solution is smooth. Its quadrilaterals run anticlockwise; where a piece comes to a point,
 * two corners of one coincide. */
typedef struct {
    int64_t i, j; /* the cell */
    bool whole;   /* it is all of an uncut cell of the grid, evenly divided */
    int32_t material;
    int32_t columns, rows;
    const sample *samples;
} tile;

typedef ife_status (*tile_visitor)(void *user, const tile *t, ife_error *error);

/* Visits tiles that cover the domain, in the order of the grid's cells. Cut cells are split along
 * the curves. `divisions`, from 1 to 16, is how finely a cell's side is divided. */
ife_status function_visit_tiles(const space_function *u, int32_t divisions, tile_visitor visit,
                                void *user, ife_error *error);

typedef void (*polyline_visitor)(void *user, int32_t n, const double *x, const double *y);

typedef enum {
    LINES_INTERFACES, /* between two materials */
    LINES_SURFACES,   /* of holes and sheets */
    LINES_LEAVES      /* the edges of the refined cells' leaves */
} line_kind;

/* Visits every stretch of such lines, none longer than a cell, as finely as a view needs. */
void geometry_visit_lines(const geometry *geo, line_kind kind, ife_box view, polyline_visitor visit,
                          void *user);

#endif
