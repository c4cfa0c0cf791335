/* A function of the discrete space: its values of the unknowns, and what they mean on a piece. */
#ifndef SPACE_FUNCTION_H
#define SPACE_FUNCTION_H

#include "space/space.h"

typedef struct {
    const space *space;
    double *values;
    double rise[2]; /* across each periodic side */
    /* Per component: the constant that was taken off to give it mean zero. */
    double *means_removed;
} space_function;

/* The function 0. The caller calls function_free, after a failure too. */
ife_status function_new(const space *sp, space_function *u, ife_error *error);
void function_free(space_function *u);

/* Adds one constant on each component. */
ife_status function_add_constants(space_function *u, const double *constants, ife_error *error);

static inline double local_value(const space_function *u, const local_unknown *unknown) {
    return u->values[unknown->index] + unknown->wrap[0] * u->rise[0] +
           unknown->wrap[1] * u->rise[1];
}

/* The weights of the rows of a body's bases, its lift included. */
void body_weights(const space_function *u, const band_cell *cell, const body *b,
                  double weights[MOST_ROWS]);

/* The function on one piece, as `level` plus a basis of one row. Not to be copied. */
typedef struct {
    const band_cell *cell;
    cell_piece piece;
    double level; /* kept apart, so that it costs the gradient no digits */
    basis rest;
    double coefficients[IFE_MAX_TERMS];
} piece_function;

void function_on_piece(const space_function *u, const cell_view *view, int32_t piece,
                       piece_function *out);

/* Its value at a point in cell coordinates. `gradient` may be NULL. */
double piece_function_at(const piece_function *p, double s, double t, double gradient[2]);

#endif
