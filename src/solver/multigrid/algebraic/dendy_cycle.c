/* A cell has one coarse corner, so the first coarse grid loses no stiff body. Later ones may: two
 * bodies then share a node, and are locked together. So only the first few are Dendy's. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/algebraic/dendy.h"

#include <assert.h>

enum { MOST_GRIDS = 3 };

struct dendy_cycle {
    int count;
    dendy_grid grids[MOST_GRIDS + 1]; /* the last is freed once it is a network */
    double *coarse_z;                 /* on the second grid */
    dendy_room room;
    network_cycle *below;
};

void dendy_cycle_free(dendy_cycle *c) {
    if (!c)
        return;
    for (int k = 0; k <= MOST_GRIDS; k++)
        dendy_free(&c->grids[k]);
    free(c->coarse_z);
    dendy_room_free(&c->room);
    network_cycle_free(c->below);
    free(c);
}

static int64_t coarse_size(const dendy_grid *g) {
    return g->coarse_width * g->coarse_lines;
}

/* z is not written until the last sweep, so until then it holds the vectors that that does not
 * need.
 */
correction_size dendy_cycle_apply(const dendy_cycle *c, double factor, const double *r, double *z) {
    double *coarse_r[MOST_GRIDS] = {z}, *coarse_z[MOST_GRIDS] = {c->coarse_z}; /* below each grid */
    double *unused = z + coarse_size(c->grids);
    dendy_down(c->grids, &c->room, factor, r, coarse_r[0]);
    int k = 1;
    for (; k < c->count && k < MOST_GRIDS; k++) {
        coarse_r[k] = unused;
        coarse_z[k] = unused + coarse_size(&c->grids[k]);
        unused += 2 * coarse_size(&c->grids[k]);
        assert(unused <= z + c->grids->width * c->grids->lines);
        dendy_down(&c->grids[k], &c->room, 1, coarse_r[k - 1], coarse_r[k]);
    }
    network_cycle_apply(c->below, coarse_r[k - 1], coarse_z[k - 1]);
    for (k--; k > 0; k--)
        dendy_up(&c->grids[k], &c->room, 1, coarse_r[k - 1], coarse_z[k], coarse_z[k - 1]);
    return dendy_up(c->grids, &c->room, factor, r, coarse_z[0], z);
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
    for (c->count = 0; c->count < grids; c->count++) {
        dendy_guard(&c->grids[c->count]);
        TRY(dendy_coarsen(&c->grids[c->count], &c->grids[c->count + 1], error));
    }
    c->coarse_z = NEW(double, coarse_size(c->grids));
    if (!c->coarse_z)
        return FAIL_MEMORY(error);
    network n = {0};
    ife_status status = dendy_to_network(&c->grids[grids], &n, error);
    dendy_free(&c->grids[grids]);
    if (status == IFE_OK)
        status = network_cycle_new(&n, &c->below, error);
    network_clear(&n);
    return status;
}
