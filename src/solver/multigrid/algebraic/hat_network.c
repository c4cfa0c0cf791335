/* The Galerkin product of an operator with the hats. A node's row of P' A is gathered over the
 * operator's unknowns, and then multiplied by P. Its leak is that row applied to P 1, which is the
 * rows' sums but for what P 1 lacks of the function 1. */
#include "base/status.h"
#include "solver/multigrid/algebraic/hat_space.h"
#include "solver/stencil.h"

typedef struct {
    const hat_space *space;
    double scale;
    network *network;
} product;

typedef struct {
    const grid_operator *a;
    accumulator row;
    double sum;
} gathering;

SIMD_INLINE void row_add(gathering *g, const operator_row *row, double weight) {
    accumulator sum = g->row; /* a copy, whose count stays in a register */
    for (int64_t k = 0; k < row->count; k++)
        accumulator_add(&sum, (int32_t)row_column(g->a, row, k), weight * row_value(row, k));
    g->row = sum;
    g->sum += weight * row->sum;
}

SIMD_CLONES static void unknown_add(void *user, int64_t unknown, double weight) {
    gathering *g = user;
    if (g->a->state[unknown] != UNKNOWN_FREE)
        return;
    const operator_row row = row_find(g->a, unknown);
    row_add(g, &row, weight);
}

/* Adds a multiple of an unknown's row of P. Returns what that row lacks of the function 1. */
SIMD_INLINE double column_add(const hat_space *space, int64_t unknown, double factor,
                              accumulator *sum) {
    const grid_operator *a = space->a;
    if (unknown >= a->lattice) {
        const compact_row row = compact_row_at(&space->owned, (int32_t)(unknown - a->lattice));
        double lack = unknown_one(a, unknown);
        for (const compact_entry *entry = row.begin; entry < row.end; entry++) {
            accumulator_add(sum, entry->column, factor * entry->value);
            lack -= entry->value;
        }
        return lack;
    }
    if (a->state[unknown] != UNKNOWN_FREE)
        return 1;
    if (a->nodal) {
        accumulator_add(sum, (int32_t)unknown, factor);
        return 0;
    }
    const lattice_hats hats = lattice_hats_of(a, unknown);
    double lack = 0;
    for (int k = 0; k < hats.count; k++) {
        if (space->state[hats.node[k]] == UNKNOWN_FREE)
            accumulator_add(sum, hats.node[k], factor * hats.weight[k]);
        else
            lack += hats.weight[k];
    }
    return lack;
}

/* Most nodes of a nodal operator just repeat their stencil. False for the others. */
SIMD_INLINE bool stencil_copy(const product *p, int32_t node, accumulator *sum) {
    const grid_operator *a = p->space->a;
    const int32_t width = (int32_t)a->nx + 1;
    const stencil_run *run = run_find(a, node % width, node / width);
    if (!run)
        return false;
    const operator_row row = row_of_stencil(a, run->stencil, node, 0);
    double leak = row.sum;
    int32_t count = 0;
#pragma GCC unroll 9
    for (int32_t k = 0; k < NINE_POINTS; k++) {
        const int32_t column = node + (k / 3 - 1) * width + k % 3 - 1;
        if (a->state[column] != UNKNOWN_FREE) {
            leak -= row_value(&row, k);
        } else if (k != CENTRE) {
            count++;
            sum->column[count] = column;
            sum->value[count] = -p->scale * row_value(&row, k);
        }
    }
    sum->count = count;
    p->network->leak[node] = (float)(p->scale * leak);
    return true;
}

SIMD_CLONES static void node_links(const void *job, int32_t node, accumulator *out,
                                   accumulator *scratch) {
    const product *p = job;
    const hat_space *space = p->space;
    const grid_operator *a = space->a;
    const compact_row owned = compact_row_at(&space->owned_transpose, node);
    const bool on_lattice = node < operator_sites(a) && space->state[node] == UNKNOWN_FREE;
    if (on_lattice && a->nodal && owned.begin == owned.end && stencil_copy(p, node, out))
        return;
    gathering g = {a, *scratch, 0};
    if (on_lattice)
        hat_visit_lattice(a, node, unknown_add, &g);
    for (const compact_entry *child = owned.begin; child < owned.end; child++)
        unknown_add(&g, a->lattice + child->column, child->value);
    accumulator sum = *out;
    double leak = g.sum;
    for (int32_t k = 1; k <= g.row.count; k++) {
        const double value = g.row.value[k];
        leak -= value * column_add(space, g.row.column[k], -p->scale * value, &sum);
    }
    accumulator_clear(&g.row);
    sum.value[sum.place[node]] = 0; /* the diagonal is no link */
    p->network->leak[node] = (float)(p->scale * leak);
    *out = sum;
}

ife_status hat_network(const hat_space *space, double scale, network *n, ife_error *error) {
    TRY(network_begin(space->size, n, error));
    const product job = {space, scale, n};
    const compact_recipe recipe = {.rows = n->size,
                                   .columns = n->size,
                                   .inner = (int32_t)space->a->size,
                                   .row = node_links,
                                   .job = &job};
    return network_build(recipe, n, error);
}
