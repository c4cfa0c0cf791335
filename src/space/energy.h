/* Functions and beta together on a chunk of a rule: the integrand of the energy. */
#ifndef SPACE_ENERGY_H
#define SPACE_ENERGY_H

#include "geometry/rule.h"
#include "problem/physics.h"
#include "space/basis.h"

static inline point_batch rule_chunk(const rule *r, int64_t first) {
    return (point_batch){chunk_size(r->count, first), r->x + first, r->y + first, r->nx + first,
                         r->ny + first};
}

typedef struct {
    double xx[CHUNK], xy[CHUNK], yy[CHUNK];
} beta_values;

ife_status beta_evaluate(const model *m, int32_t index, const point_batch *at, beta_values *beta,
                         ife_error *error);

/* Whether a material's beta is constant; if so, gives its xx, xy and yy. */
bool beta_constant(const model *m, int32_t index, double beta[3]);
/* The same, but true only if a cell's place has no bearing on its weights and points either. */
bool beta_uniform(const model *m, int32_t index, double beta[3]);
/* Fills in n points, if beta is constant. */
bool beta_fill_constant(const model *m, int32_t index, int32_t n, beta_values *beta);

/* n . beta (dx, dy) at point k. */
static inline double beta_flux(const beta_values *beta, int32_t k, double nx, double ny, double dx,
                               double dy) {
    return nx * (beta->xx[k] * dx + beta->xy[k] * dy) + ny * (beta->xy[k] * dx + beta->yy[k] * dy);
}

/* The larger eigenvalue at point k. */
double beta_largest(const beta_values *beta, int32_t k);

/* gram[i][j] += the sum over n points of weight (beta grad f_i) . grad f_j. */
void energy_add(const basis_values *f, int32_t rows, int32_t n, const double *weight,
                const beta_values *beta, double *gram);

#endif
