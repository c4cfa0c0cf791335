/* Bilinear elements on a grid whose cells each have one coefficient, built without the assembly. */
#ifndef TESTS_SOLVER_FIXTURE_H
#define TESTS_SOLVER_FIXTURE_H

#include "solver/multigrid/coarse.h"
#include "solver/solver.h"

typedef enum { ENDS_FIXED, ENDS_INSULATED, ENDS_PERIODIC } ends_kind;

typedef struct {
    int64_t nx, ny;
    ends_kind ends[2];
    double contrast;  /* of a disc in the unit square; 0 for none */
    double stretch;   /* bxx / byy; 0 for 1 */
    double shear;     /* bxy, as a share of its limit */
    double skew;      /* an antisymmetric part of beta inside the disc */
    double roughness; /* beta varies from cell to cell by up to this power of ten */
    double mass;      /* a reaction term, sigma h^2, that is 3 times as large in the disc */
    bool graded;      /* beta grows smoothly with x and y */
    bool hole;        /* a rectangle is removed, and its sides are insulated */
    int64_t pin;      /* a node to fix besides; 0 for none */
} fixture_shape;

typedef struct {
    fixture_shape shape;
    grid_operator a;
    uint8_t *state;
    double *load, *u, *tail;
    warning_list warnings;
    solver_outcome outcome;
    ife_error error;
} fixture;

/* Fixed nodes get 1 + x y + x, and the load is that of the source 1 + x. */
fixture fixture_new(fixture_shape shape);
/* Solves from zero, to 1e-10. */
ife_status fixture_solve(fixture *f, solver_id kind);
void fixture_free(fixture *f);

/* Vectors that are zero off the free unknowns. The caller frees them. */
double *noise_new(const grid_operator *a, double seed);
double *interpolant_new(const transfer *t, const grid_operator *coarse, const double *x);

#endif
