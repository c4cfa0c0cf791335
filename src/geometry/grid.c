#include "geometry/grid.h"

#include <float.h>
#include <math.h>

void grid_init(grid *g, const model *m) {
    const ife_interval range[2] = {m->domain.x, m->domain.y};
    g->n[0] = m->nx;
    g->n[1] = m->ny;
    g->axisymmetric = m->axisymmetric;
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
    /* Not a round number, so that an offset that someone types does not sit on the threshold. */
    g->tolerance = fmax(0x1p-39, 16 * g->noise);
    gauss_rules_fill(&g->gauss);
}

double grid_measure(const grid *g, double x) {
    return g->axisymmetric ? 2 * M_PI * x : 1;
}

double grid_volume(const grid *g, int64_t first, int64_t last) {
    const double count = (double)(last - first);
    return count * g->h[0] * g->h[1] * grid_measure(g, grid_position(g, 0, first, 0.5 * count));
}
