/* A cell has one coarse corner, so the first coarse grid loses no stiff body. Later ones may: two
 * bodies then share a node, and are locked together. So only the first two are Dendy's. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/algebraic/dendy.h"

#include <assert.h>

enum { MOST_GRIDS = 2 };

struct dendy_cycle {
    int count;
    dendy_grid grids[MOST_GRIDS + 1];      /* the last is freed once it is a network */
    double *r[MOST_GRIDS], *z[MOST_GRIDS]; /* on the grid below each */
    dendy_room room;
    network_cycle *below;
};

void dendy_cycle_free(dendy_cycle *c) {
    if (!c)
        return;
    for (int k = 0; k <= MOST_GRIDS; k++)
        dendy_free(&c->grids[k]);
    for (int k = 0; k < MOST_GRIDS; k++) {
        free(c->r[k]);
        free(c->z[k]);
    }
    dendy_room_free(&c->room);
    network_cycle_free(c->below);
    free(c);
}

correction_size dendy_cycle_apply(const dendy_cycle *c, double factor, const double *r, double *z) {
    const int last = c->count - 1;
    dendy_down(c->grids, &c->room, factor, r, c->r[0]);
    if (last > 0)
        dendy_down(c->grids + 1, &c->room, 1, c->r[0], c->r[1]);
    network_cycle_apply(c->below, c->r[last], c->z[last]);
    if (last > 0)
        dendy_up(c->grids + 1, &c->room, 1, c->r[0], c->z[1], c->z[0]);
    return dendy_up(c->grids, &c->room, factor, r, c->z[0], z);
}

static ife_status grid_add(dendy_cycle *c, ife_error *error) {
    const int index = c->count;
    dendy_grid *coarse = &c->grids[index + 1];
    dendy_guard(&c->grids[index]);
    TRY(dendy_coarsen(&c->grids[index], coarse, error));
    c->r[index] = NEW(double, coarse->width * coarse->lines);
    c->z[index] = NEW(double, coarse->width * coarse->lines);
    c->count++;
    return c->r[index] && c->z[index] ? IFE_OK : FAIL_MEMORY(error);
}

ife_status dendy_cycle_new(const grid_operator *a, double scale, int grids, dendy_cycle **cycle,
                           ife_error *error) {
    assert(grids >= 1 && grids <= MOST_GRIDS);
    dendy_cycle *c = NEW(dendy_cycle, 1);
    *cycle = c;
    if (!c)
        return FAIL_MEMORY(error);
    TRY(dendy_from_operator(a, scale, c->grids, error));
    TRY(dendy_room_new(c->grids, &c->room, error));
    while (c->count < grids)
        TRY(grid_add(c, error));
    network n = {0};
    ife_status status = dendy_to_network(&c->grids[grids], &n, error);
    dendy_free(&c->grids[grids]);
    if (status == IFE_OK)
        status = network_cycle_new(&n, &c->below, error);
    network_clear(&n);
    return status;
}
