#include "solver/multigrid/algebraic/network.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/queue.h"

void network_clear(network *n) {
    compact_free(&n->links);
    free(n->later);
    free(n->leak);
    free(n->inverse);
    *n = (network){0};
}

ife_status network_begin(int64_t size, network *n, ife_error *error) {
    if (size >= INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "the grid has too many nodes for multigrid");
    *n = (network){.size = (int32_t)size,
                   .later = NEW(int32_t, size),
                   .leak = NEW(float, size),
                   .inverse = NEW(double, size)};
    return n->later && n->leak && n->inverse ? IFE_OK : FAIL_MEMORY(error);
}

static bool comes_earlier(const network *n, int32_t node, int32_t than) {
    const int32_t shift = n->links.rows.shift;
    const int own = n->order.colour[node >> shift], other = n->order.colour[than >> shift];
    return own == other ? node < than : own < other;
}

/* Sorts each row's links into earlier and later ones, and finds its diagonal. */
static void shard_finish(void *self, int index) {
    const network *n = self;
    const compact_shard *shard = &n->links.shards[index];
    const int32_t first = shard_first(n->links.rows, index);
    for (int32_t node = first; node < shard_first(n->links.rows, index + 1); node++) {
        int32_t later = shard->start[node - first];
        double diagonal = n->leak[node];
        for (int32_t k = later; k < shard->start[node - first + 1]; k++) {
            const compact_entry link = shard->entries[k];
            diagonal += link.value;
            /* A swap that does no harm when the link is a later one, and needs no branch. */
            shard->entries[k] = shard->entries[later];
            shard->entries[later] = link;
            later += comes_earlier(n, link.column, node) ? 1 : 0;
        }
        n->later[node] = later;
        n->inverse[node] = diagonal > 0 ? 1 / diagonal : 0;
    }
}

ife_status network_build(compact_recipe links, network *n, ife_error *error) {
    TRY(compact_build(links, &n->links, error));
    shard_set reach[MOST_SHARDS];
    for (int k = 0; k < MOST_SHARDS; k++)
        reach[k] = n->links.shards[k].reach;
    n->order = shards_colour(n->links.rows.count, reach);
    shards_each(n->links.rows.count, shard_finish, n);
    return IFE_OK;
}

typedef struct {
    const network *n;
    const double *r;
    double *z, *residual;
} sweep_job;

/* z_i = (r_i + sum over earlier j of w_ij z_j) / a_ii */
SIMD_CLONES static void shard_forward(void *self, int index) {
    const sweep_job job = *(const sweep_job *)self;
    const network *n = job.n;
    const compact_shard shard = n->links.shards[index];
    const int32_t first = shard_first(n->links.rows, index);
    const int32_t last = shard_first(n->links.rows, index + 1);
    for (int32_t node = first; node < last; node++) {
        sweep_prefetch(shard.entries + shard.start[node - first],
                       shard.entries + shard.start[node - first + 1], false);
        const double inflow = compact_dot(shard.entries + shard.start[node - first],
                                          shard.entries + n->later[node], job.z);
        job.z[node] = (job.r[node] + inflow) * n->inverse[node];
    }
}

/* Each equation held when it was met, so only its later nodes leave a residual. */
SIMD_CLONES static void shard_residual(void *self, int index) {
    const sweep_job job = *(const sweep_job *)self;
    const network *n = job.n;
    const compact_shard shard = n->links.shards[index];
    const int32_t first = shard_first(n->links.rows, index);
    const int32_t last = shard_first(n->links.rows, index + 1);
    for (int32_t node = first; node < last; node++)
        job.residual[node] = compact_dot(shard.entries + n->later[node],
                                         shard.entries + shard.start[node - first + 1], job.z);
}

SIMD_CLONES static void shard_backward(void *self, int index) {
    const sweep_job job = *(const sweep_job *)self;
    const network *n = job.n;
    const compact_shard shard = n->links.shards[index];
    const int32_t first = shard_first(n->links.rows, index);
    for (int32_t node = shard_first(n->links.rows, index + 1) - 1; node >= first; node--) {
        const int32_t *start = shard.start + (node - first);
        sweep_prefetch(shard.entries + start[0], shard.entries + start[1], true);
        const double inflow =
            compact_dot(shard.entries + start[0], shard.entries + start[1], job.z);
        job.z[node] = (job.r[node] + inflow) * n->inverse[node];
    }
}

void network_sweep_forward(const network *n, const double *r, double *z, double *residual) {
    sweep_job job = {.n = n, .r = r};
    job.z = z;
    job.residual = residual;
    shards_sweep(&n->order, false, shard_forward, &job);
    shards_each(n->links.rows.count, shard_residual, &job);
}

void network_sweep_backward(const network *n, const double *r, double *z) {
    sweep_job job = {.n = n, .r = r};
    job.z = z;
    shards_sweep(&n->order, true, shard_backward, &job);
}

SIMD_CLONES static void shard_defect(const network *n, int64_t index, const double *r,
                                     const double *z, double *residual) {
    const int32_t last = shard_first(n->links.rows, index + 1);
    for (int32_t node = shard_first(n->links.rows, index); node < last; node++) {
        const compact_row row = compact_row_at(&n->links, node);
        const double own = n->inverse[node] > 0 ? z[node] / n->inverse[node] : 0;
        residual[node] = r[node] + (compact_dot(row.begin, row.end, z) - own);
    }
}

void network_residual(const network *n, const double *r, const double *z, double *residual) {
    work_queue shards = {.count = n->links.rows.count};
#pragma omp parallel if (shards.count > 1)
    for (queue_cursor at = {0}; queue_take(&shards, &at);)
        shard_defect(n, at.item, r, z, residual);
}
