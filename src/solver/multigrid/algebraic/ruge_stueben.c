/* Classical coarsening and interpolation (Ruge and Stueben, Algebraic multigrid, in Multigrid
 * Methods, SIAM, 1987). Their first pass is replaced by a greedy one in the order of the sweep,
 * which needs no priority queue, runs in parallel, and halves a nine-point grid each way. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/multigrid/algebraic/network.h"

#include <math.h>

/* A node depends strongly on a link of at least this share of its largest. The weak links of
 * stretched bilinear elements tend to a quarter, so it is more than that. */
static const double STRONG = 0.27;
/* A node whose leak is this many times its largest link is left to the sweeps. */
static const double GROUNDED = 20;
/* A fine node becomes coarse when more than this share of its strong links lead to fine nodes that
 * depend on none of its coarse ones. */
static const double MOST_UNSUPPORTED = 0.25;
/* There, depending means links that add up to this share of a strong one. */
static const double LEAST_SUPPORT = 0.5;
/* Weights under this share of the largest are dropped, which keeps the coarse rows short. */
static const double LEAST_WEIGHT = 0.2;

enum { FINE = -1 };

typedef struct {
    const network *n;
    float *threshold; /* of each node: the least strong link; infinite when none is */
    int32_t *coarse;  /* of each node: FINE, or its number among the coarse ones */
    int32_t shard_start[MOST_SHARDS + 1]; /* the first such number in each shard */
} splitting;

static void shard_thresholds(void *self, int shard) {
    const splitting *s = self;
    const sharding rows = s->n->links.rows;
    for (int32_t node = shard_first(rows, shard); node < shard_first(rows, shard + 1); node++) {
        const compact_row row = compact_row_at(&s->n->links, node);
        double largest = 0;
        for (const compact_entry *link = row.begin; link < row.end; link++)
            largest = larger(largest, link->value);
        const bool alone = largest == 0 || s->n->inverse[node] == 0;
        const bool grounded = s->n->leak[node] > GROUNDED * largest;
        s->threshold[node] = alone || grounded ? INFINITY : (float)(STRONG * largest);
        s->coarse[node] = FINE;
    }
}

static bool link_is_strong(const splitting *s, int32_t node, const compact_entry *link) {
    return link->value >= s->threshold[node];
}

static bool node_is_coarse(const splitting *s, int32_t node) {
    return s->coarse[node] != FINE;
}

/* A node becomes coarse unless it depends strongly on one that is. */
static void shard_first_pass(void *self, int shard) {
    const splitting *s = self;
    const sharding rows = s->n->links.rows;
    for (int32_t node = shard_first(rows, shard); node < shard_first(rows, shard + 1); node++) {
        const compact_row row = compact_row_at(&s->n->links, node);
        bool served = isinf(s->threshold[node]);
        for (const compact_entry *link = row.begin; link < row.end; link++)
            served = served || (link_is_strong(s, node, link) && node_is_coarse(s, link->column));
        s->coarse[node] = served ? FINE : 0;
    }
}

/* The coarse nodes that a fine one depends on strongly. More than so many add nothing. */
enum { MOST_PARENTS = 8 };
typedef struct {
    int count;
    int32_t node[MOST_PARENTS];
    float weight[MOST_PARENTS];
} parent_list;

SIMD_INLINE parent_list parents_find(const splitting *s, int32_t node, compact_row row) {
    parent_list parents = {.node = {-1, -1, -1, -1, -1, -1, -1, -1}};
    for (const compact_entry *link = row.begin; link < row.end; link++)
        if (link_is_strong(s, node, link) && node_is_coarse(s, link->column) &&
            parents.count < MOST_PARENTS) {
            parents.node[parents.count] = link->column;
            parents.weight[parents.count] = link->value;
            parents.count++;
        }
    return parents;
}

/* A neighbour's positive links to the parents, and their sum. Each link is compared with all the
 * parents at once. */
SIMD_INLINE float links_to_parents(const splitting *s, int32_t neighbour,
                                   const parent_list *parents, float links[MOST_PARENTS]) {
    typedef int32_t int_lanes __attribute__((vector_size(32), aligned(4), may_alias));
    typedef float float_lanes __attribute__((vector_size(32), aligned(4), may_alias));
    const compact_row row = compact_row_at(&s->n->links, neighbour);
    const int_lanes nodes = *(const int_lanes *)parents->node;
    int_lanes found = {0};
    for (const compact_entry *link = row.begin; link < row.end; link++) {
        const float_lanes value = (float_lanes){0} + link->value;
        found |= (nodes == link->column) & (int_lanes)value;
    }
    found &= found > 0; /* the sign of a float is that of its bits */
    const float_lanes values = (float_lanes)found;
    *(float_lanes *)links = values;
    return ((values[0] + values[1]) + (values[2] + values[3])) +
           ((values[4] + values[5]) + (values[6] + values[7]));
}

SIMD_INLINE bool node_lacks_support(const splitting *s, int32_t node) {
    const compact_row row = compact_row_at(&s->n->links, node);
    const parent_list parents = parents_find(s, node, row);
    double strong = 0, unsupported = 0;
    for (const compact_entry *link = row.begin; link < row.end; link++) {
        if (!link_is_strong(s, node, link))
            continue;
        strong += link->value;
        if (node_is_coarse(s, link->column) || isinf(s->threshold[link->column]))
            continue;
        float links[MOST_PARENTS];
        if (links_to_parents(s, link->column, &parents, links) <
            LEAST_SUPPORT * s->threshold[link->column])
            unsupported += link->value;
    }
    return unsupported > MOST_UNSUPPORTED * strong;
}

SIMD_CLONES static void shard_second_pass(void *self, int shard) {
    splitting *s = self;
    const sharding rows = s->n->links.rows;
    int32_t count = 0;
    for (int32_t node = shard_first(rows, shard); node < shard_first(rows, shard + 1); node++) {
        if (!node_is_coarse(s, node) && node_lacks_support(s, node))
            s->coarse[node] = 0;
        if (node_is_coarse(s, node))
            count++;
    }
    s->shard_start[shard + 1] = count;
}

static void shard_number(void *self, int shard) {
    const splitting *s = self;
    const sharding rows = s->n->links.rows;
    int32_t next = s->shard_start[shard];
    for (int32_t node = shard_first(rows, shard); node < shard_first(rows, shard + 1); node++)
        if (node_is_coarse(s, node)) {
            s->coarse[node] = next;
            next++;
        }
}

/* Scales the parents' terms c_j to weights. The largest takes up the rounding of the others. */
SIMD_INLINE void weights_store(const splitting *s, const parent_list *parents, double leak,
                               accumulator *sum) {
    const float *c = parents->weight;
    int largest = 0;
    double total = 0, kept = 0;
    for (int k = 0; k < parents->count; k++) {
        total += c[k];
        largest = c[k] > c[largest] ? k : largest;
    }
    const double least = LEAST_WEIGHT * c[largest];
    for (int k = 0; k < parents->count; k++)
        kept += c[k] >= least ? c[k] : 0;
    const double whole = weight_round(total / (total + leak));
    double left = whole;
    for (int k = 0; k < parents->count; k++) {
        if (k == largest || c[k] < least)
            continue;
        const double weight = weight_round(whole * c[k] / kept);
        accumulator_add(sum, s->coarse[parents->node[k]], weight);
        left -= weight;
    }
    accumulator_add(sum, s->coarse[parents->node[largest]], left);
}

/* A smooth error has a small residual. In node i's equation, each strong fine neighbour k is
 * replaced by the mean of i's parents under k's own links, and each weak one by i itself:
 *     c_j = w_ij + sum_k w_ik w_kj / sum_m w_km,      p_ij = c_j / (leak_i + sum_m c_m),
 * where j and m run over the parents. */
SIMD_CLONES static void weights_row(const void *job, int32_t node, accumulator *sum,
                                    accumulator *scratch) {
    (void)scratch;
    const splitting *s = job;
    if (node_is_coarse(s, node)) {
        accumulator_add(sum, s->coarse[node], 1);
        return;
    }
    const compact_row row = compact_row_at(&s->n->links, node);
    parent_list parents = parents_find(s, node, row);
    if (parents.count == 0)
        return;
    double leak = larger(s->n->leak[node], 0);
    for (const compact_entry *link = row.begin; link < row.end; link++) {
        if (!link_is_strong(s, node, link) || node_is_coarse(s, link->column))
            continue;
        if (isinf(s->threshold[link->column])) { /* the error there is next to nothing */
            leak += link->value;
            continue;
        }
        float links[MOST_PARENTS];
        const float total = links_to_parents(s, link->column, &parents, links);
        if (total == 0)
            continue;
        for (int k = 0; k < MOST_PARENTS; k++)
            parents.weight[k] += link->value * (links[k] / total);
    }
    weights_store(s, &parents, leak, sum);
}

static ife_status interpolation_build(splitting *s, compact_matrix *p, ife_error *error) {
    const network *n = s->n;
    const int shards = n->links.rows.count;
    shards_each(shards, shard_thresholds, s);
    shards_sweep(&n->order, false, shard_first_pass, s);
    shards_sweep(&n->order, false, shard_second_pass, s);
    for (int k = 0; k < shards; k++)
        s->shard_start[k + 1] += s->shard_start[k];
    shards_each(shards, shard_number, s);
    const compact_recipe recipe = {
        .rows = n->size, .columns = s->shard_start[shards], .row = weights_row, .job = s};
    return compact_build(recipe, p, error);
}

ife_status network_interpolation(const network *n, compact_matrix *p, ife_error *error) {
    splitting s = {.n = n, .threshold = NEW(float, n->size), .coarse = NEW(int32_t, n->size)};
    const ife_status status =
        s.threshold && s.coarse ? interpolation_build(&s, p, error) : FAIL_MEMORY(error);
    free(s.threshold);
    free(s.coarse);
    return status;
}
