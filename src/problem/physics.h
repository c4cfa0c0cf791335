/* The model's data at batches of points, with the word `exact` resolved by differentiation.
 * A value that is not finite, or not admissible, is an error that names the key and the point.
 * Everything here is thread-safe, takes any n and never allocates. */
#ifndef PROBLEM_PHYSICS_H
#define PROBLEM_PHYSICS_H

#include "problem/model.h"

typedef struct {
    int64_t n;
    const double *x, *y;
    const double *nx, *ny; /* unit normals, on a face; they point out of the material */
} point_batch;

/* The same points, seen from the other side. The normals go into nx and ny. */
point_batch batch_reversed(const point_batch *at, double *nx, double *ny);

/* Without overflow or underflow at any scale. */
bool tensor_is_definite(double xx, double xy, double yy);

bool material_beta_is_constant(const material *m);
/* Whether it states a jump or a resistance other than the constant 0. */
bool material_has_jumps(const material *m);
bool material_has_resistance(const material *m);
/* Whether it states any of the three, if only as 0. */
bool material_states_contact(const material *m);

/* Positive definite. A scalar beta fills xx and yy alike, and xy with 0. */
ife_status physics_beta(const model *m, int32_t index, const point_batch *at, double *xx,
                        double *xy, double *yy, ife_error *error);
ife_status physics_source(const model *m, int32_t index, const point_batch *at, double *f,
                          ife_error *error);
/* dx and dy are both NULL or both wanted. */
ife_status physics_exact(const model *m, int32_t index, const point_batch *at, double *u,
                         double *dx, double *dy, ife_error *error);
/* What `exact` implies: -div(beta grad u), in cylindrical form when axisymmetric. Needs formulas,
 * not callbacks, which physics_can_derive tells. */
bool physics_can_derive(const model *m, int32_t index);
ife_status physics_exact_source(const model *m, int32_t index, const point_batch *at, double *f,
                                ife_error *error);
/* What `exact` implies: beta du/dn. */
ife_status physics_exact_flux(const model *m, int32_t index, const point_batch *at, double *flux,
                              ife_error *error);

/* A boundary's g, q or ambient value where material `index` meets it, and h >= 0 if it is Robin
 * (`transfer` is untouched otherwise). Normals point out; Neumann and Robin read them. */
ife_status physics_boundary(const model *m, int32_t which, int32_t index, const point_batch *at,
                            double *value, double *transfer, ife_error *error);

/* The conditions that `region` states on its outline, between the materials `inside` and
 * `outside` of it; normals point outwards. With q = beta du/dn on the inside:
 *     u_out - u_in = value_jump + resistance q,    beta du/dn on the outside = q + flux_jump. */
ife_status physics_interface(const model *m, int32_t region, int32_t inside, int32_t outside,
                             const point_batch *at, double *value_jump, double *flux_jump,
                             double *resistance, ife_error *error);

#endif
