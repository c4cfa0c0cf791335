/* The Galerkin product P' A P of a network, row by row (Gustavson, ACM Trans. Math. Software 4,
 * 1978). The coarse leaks are P' A P 1, which is found apart, so that it meets no cancellation. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/algebraic/network.h"

typedef struct {
    const network *fine;
    const compact_matrix *p, *transpose;
    float *one; /* P 1, which single precision holds exactly */
    network *coarse;
} product;

static void shard_ones(void *self, int shard) {
    const product *g = self;
    const sharding rows = g->p->rows;
    for (int32_t node = shard_first(rows, shard); node < shard_first(rows, shard + 1); node++) {
        const compact_row row = compact_row_at(g->p, node);
        float sum = 0;
        for (const compact_entry *parent = row.begin; parent < row.end; parent++)
            sum += parent->value;
        g->one[node] = sum;
    }
}

/* Adds a multiple of the node's row of -A. Returns that of its entry in A P 1. */
SIMD_INLINE double row_add(const product *g, int32_t node, double weight, accumulator *sum) {
    const compact_row row = compact_row_at(&g->fine->links, node);
    const double one = g->one[node];
    double diagonal = g->fine->leak[node], outflow = diagonal * one;
    for (const compact_entry *link = row.begin; link < row.end; link++) {
        accumulator_add(sum, link->column, weight * link->value);
        diagonal += link->value;
        outflow += link->value * (one - g->one[link->column]);
    }
    accumulator_add(sum, node, -weight * diagonal);
    return weight * outflow;
}

SIMD_CLONES static void coarse_row(const void *job, int32_t index, accumulator *out,
                                   accumulator *scratch) {
    const product *g = job;
    accumulator fine = *scratch, sum = *out; /* copies, whose counts stay in registers */
    const compact_row children = compact_row_at(g->transpose, index);
    double leak = 0;
    for (const compact_entry *child = children.begin; child < children.end; child++)
        leak += row_add(g, child->column, child->value, &fine);
    for (int32_t k = 1; k <= fine.count; k++) {
        const compact_row parents = compact_row_at(g->p, fine.column[k]);
        const double value = fine.value[k];
        for (const compact_entry *parent = parents.begin; parent < parents.end; parent++)
            accumulator_add(&sum, parent->column, value * parent->value);
    }
    accumulator_clear(&fine);
    sum.value[sum.place[index]] = 0; /* the diagonal is no link */
    g->coarse->leak[index] = (float)leak;
    *out = sum;
}

ife_status network_coarsen(const network *n, const compact_matrix *p,
                           const compact_matrix *transpose, network *coarse, ife_error *error) {
    TRY(network_begin(p->columns.size, coarse, error));
    product g = {n, p, transpose, NEW(float, n->size), coarse};
    if (!g.one)
        return FAIL_MEMORY(error);
    shards_each(p->rows.count, shard_ones, &g);
    const compact_recipe recipe = {.rows = coarse->size,
                                   .columns = coarse->size,
                                   .inner = n->size,
                                   .row = coarse_row,
                                   .job = &g};
    const ife_status status = network_build(recipe, coarse, error);
    free(g.one);
    return status;
}
