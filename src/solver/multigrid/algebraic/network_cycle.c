/* Levels are added until no node depends on another, so the last needs no factorisation. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/algebraic/network.h"

/* Enough to take 2^31 nodes down to one at the slowest rate that is seen. */
enum { MOST_NETWORKS = 40 };

/* The levels shrink slowly, so there are many, and each adds to the error of a V-cycle. One level
 * in every factor of REPEAT_SPACING is therefore cycled twice, as in a W-cycle; that adds under
 * half to the work. Small ones are not, as they run on one thread. */
enum { REPEAT_SPACING = 6, LEAST_REPEATED = 1000 };

typedef struct {
    network network;
    compact_matrix p, transpose; /* from the next level */
    double *r, *z;               /* not on the finest */
    double *again;               /* two vectors, on a level that is cycled twice */
} network_level;

struct network_cycle {
    int count;
    network_level levels[MOST_NETWORKS];
    double *residual; /* for each level in turn */
};

void network_cycle_free(network_cycle *cycle) {
    if (!cycle)
        return;
    for (int k = 0; k < cycle->count; k++) {
        network_clear(&cycle->levels[k].network);
        compact_free(&cycle->levels[k].p);
        compact_free(&cycle->levels[k].transpose);
        free(cycle->levels[k].r);
        free(cycle->levels[k].z);
        free(cycle->levels[k].again);
    }
    free(cycle->residual);
    free(cycle);
}

static ife_status levels_add(network_cycle *cycle, ife_error *error) {
    while (cycle->count < MOST_NETWORKS) {
        network_level *fine = &cycle->levels[cycle->count - 1], *coarse = fine + 1;
        TRY(network_interpolation(&fine->network, &fine->p, error));
        const int32_t size = fine->p.columns.size;
        if (size == 0 || size == fine->network.size)
            break;
        cycle->count++;
        TRY(compact_transpose(&fine->p, &fine->transpose, error));
        TRY(network_coarsen(&fine->network, &fine->p, &fine->transpose, &coarse->network, error));
        free(fine->network.leak); /* the sweeps do without */
        fine->network.leak = NULL;
        coarse->r = NEW(double, size);
        coarse->z = NEW(double, size);
        if (!coarse->r || !coarse->z)
            return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

static ife_status repeats_choose(network_cycle *cycle, ife_error *error) {
    int32_t limit = cycle->levels[0].network.size / REPEAT_SPACING;
    for (int k = 0; k < cycle->count; k++) {
        network_level *l = &cycle->levels[k];
        if (l->network.size > limit || l->network.size < LEAST_REPEATED)
            continue;
        l->again = NEW(double, 2 * (int64_t)l->network.size);
        if (!l->again)
            return FAIL_MEMORY(error);
        limit = l->network.size / REPEAT_SPACING;
    }
    return IFE_OK;
}

ife_status network_cycle_new(network *n, network_cycle **cycle, ife_error *error) {
    *cycle = NEW(network_cycle, 1);
    if (!*cycle)
        return FAIL_MEMORY(error);
    network *finest = &(*cycle)->levels[0].network;
    (*cycle)->count = 1;
    *finest = *n;
    *n = (network){0};
    TRY(levels_add(*cycle, error));
    TRY(repeats_choose(*cycle, error));
    (*cycle)->residual = NEW(double, finest->size);
    return (*cycle)->residual ? IFE_OK : FAIL_MEMORY(error);
}

static void level_solve(const network_cycle *cycle, int index, const double *r, double *z);

static void level_cycle(const network_cycle *cycle, int index, const double *r, double *z) {
    const network_level *fine = &cycle->levels[index], *coarse = fine + 1;
    network_sweep_forward(&fine->network, r, z, cycle->residual);
    if (index + 1 < cycle->count) {
        compact_multiply(&fine->transpose, cycle->residual, coarse->r);
        level_solve(cycle, index + 1, coarse->r, coarse->z);
        compact_multiply_add(&fine->p, coarse->z, z);
    }
    network_sweep_backward(&fine->network, r, z);
}

/* With C a cycle, a repeated level applies 2 C - C A C. */
static void level_solve(const network_cycle *cycle, int index, const double *r, double *z) {
    const network_level *l = &cycle->levels[index];
    level_cycle(cycle, index, r, z);
    if (!l->again)
        return;
    double *left = l->again, *change = l->again + l->network.size;
    network_residual(&l->network, r, z, left);
    level_cycle(cycle, index, left, change);
    for (int32_t node = 0; node < l->network.size; node++)
        z[node] += change[node];
}

void network_cycle_apply(const network_cycle *cycle, const double *r, double *z) {
    level_solve(cycle, 0, r, z);
}
