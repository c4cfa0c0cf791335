#include "geometry/grid.h"

#include <float.h>
#include <math.h>

/* Not a round number, so that an offset that someone types does not sit on the threshold. */
static const double least_tolerance = 0x1p-39;
/* A cell whose tolerance is a larger part of it than this has no shape to speak of. */
static const double greatest_tolerance = 1e-3;

/* In units of the noise: room for the round-off of the few steps that compute a position. */
static const double tolerance_over_noise = 16;

precision grid_precision(const grid *g, int32_t level) {
    const double noise = ldexp(g->noise, level);
    return (precision){noise, fmax(least_tolerance, tolerance_over_noise * noise)};
}

int32_t grid_deepest_level(const grid *g) {
    int32_t level = -1;
    while (grid_precision(g, level + 1).tolerance < greatest_tolerance)
        level++;
    return level;
}

void grid_init(grid *g, const model *m) {
    const ife_interval range[2] = {m->domain.x, m->domain.y};
    g->n[0] = m->nx;
    g->n[1] = m->ny;
    g->axisymmetric = m->axisymmetric;
    /* The largest coordinate, in cells, sets the round-off of all. */
    double reach = 4;
    for (int32_t axis = 0; axis < 2; axis++) {
        g->origin[axis] = range[axis].low;
        g->end[axis] = range[axis].high;
        g->h[axis] = (range[axis].high - range[axis].low) / (double)g->n[axis];
        g->periodic[axis] = m->periodic[axis];
        reach = fmax(reach, (double)g->n[axis]);
        reach = fmax(reach, fmax(fabs(range[axis].low), fabs(range[axis].high)) / g->h[axis]);
    }
    g->noise = 4 * DBL_EPSILON * reach;
    g->tolerance = grid_precision(g, 0).tolerance;
    gauss_rules_fill(&g->gauss);
}

double grid_measure(const grid *g, double x) {
    return g->axisymmetric ? 2 * M_PI * x : 1;
}

double grid_volume(const grid *g, int64_t first, int64_t last) {
    const double count = (double)(last - first);
    return count * g->h[0] * g->h[1] * grid_measure(g, grid_position(g, 0, first, 0.5 * count));
}
