/* Integrals over plain cells of data that are smooth only between seams.
 *
 * Let l_q be the Lagrange polynomials of a cell's n x n Gauss points, and w_q their weights. The
 * folded values
 *     f_q = (integral of f l_q) / w_q
 * make sum_q w_q f_q g(q) the integral of f g, for every g of degree under n in each variable. So
 * the loops over a cell's points need not know of seams. With n = 1 the folded value is the mean.
 */
#ifndef SPACE_FOLD_H
#define SPACE_FOLD_H

#include "problem/physics.h"
#include "space/space.h"

enum { BATCH = 128 }; /* cells of a run that are worked on together */
enum { MOST_COMPONENTS = 6 };

static inline int32_t batch_size(const plain_run *run, int64_t i) {
    return (int32_t)(run->last - i < BATCH ? run->last - i : BATCH);
}

/* Some consecutive cells of a plain run; at most BATCH. */
typedef struct {
    int64_t i, j;
    int32_t count, material;
} cell_batch;

/* The points at which the data are sampled along one axis of the grid. */
typedef struct {
    int64_t *start; /* cell i has points start[i] to start[i + 1] */
    double *at;
    double *weight; /* [point * nodes + node] */
} fold_axis;

typedef struct {
    const space *space;
    int32_t nodes;   /* n */
    int32_t samples; /* between two seams, along each axis; 0 for data that are constant there */
    fold_axis axes[2];
    double scale[GAUSS_MOST]; /* the leading coefficient of each l_q / w_q along one axis */
} fold_rule;

/* Data with some components, at up to BATCH points of a material. */
typedef struct {
    int32_t components;
    ife_status (*evaluate)(const model *m, int32_t index, const point_batch *at,
                           double (*values)[BATCH], ife_error *error);
} fold_data;

/* `fold` arrives with its first three members set, and goes to fold_free after a failure too. */
ife_status fold_build(fold_rule *fold, ife_error *error);
void fold_free(fold_rule *fold);

/* Point q is node q / n along s and q % n along t; component c goes to out[q * components + c]. */
ife_status fold_rectangles(const fold_rule *fold, const cell_batch *cells, fold_data data,
                           double (*out)[BATCH], ife_error *error);
/* The same for each triangle in turn, whose points are those of the square that rule_add_piece maps
 * onto it. The degree of g is then its total degree. */
ife_status fold_triangles(const fold_rule *fold, const cell_batch *cells, fold_data data,
                          double (*out)[BATCH], ife_error *error);

#endif
