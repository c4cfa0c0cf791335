#include "solver/multigrid/algebraic/cut_sweep.h"

typedef struct {
    const cut_sweep *s;
    bool backward;
    const double *r;
    double *z;             /* that a sweep improves */
    const double *swept;   /* whose residual is wanted */
    double *owned, *nodes; /* that residual */
} sweep_job;

SIMD_INLINE void body_residual(const sweep_job *job, const body_shard *shard, int64_t index,
                               const double *z, lanes *residual) {
    const swept_body *body = &shard->bodies[index];
    const body_entry *entry = shard->entries + (index > 0 ? body[-1].end : 0);
    const body_entry *end = shard->entries + body->end;
    sweep_prefetch(entry, end, job->backward);
    lanes sum = {0}, other = {0}; /* two, so that neither waits for the last term */
    for (int i = 0; i < BODY_SIZE; i++)
        sum[i] = i < body->size ? job->s->scale * job->r[body->anchor + i] : 0;
    for (; entry + 1 < end; entry += 2) {
        sum -= LANES_WIDENED(entry[0].value, 0) * z[entry[0].column];
        other -= LANES_WIDENED(entry[1].value, 0) * z[entry[1].column];
    }
    if (entry < end)
        sum -= LANES_WIDENED(entry->value, 0) * z[entry->column];
    *residual = sum + other;
}

SIMD_CLONES static void bodies_relax(void *self, int index) {
    const sweep_job *job = self;
    const body_shard *shard = &job->s->shards[index];
    for (int64_t step = 0; step < shard->count; step++) {
        const int64_t k = job->backward ? shard->count - 1 - step : step;
        const swept_body *body = &shard->bodies[k];
        lanes residual, change = {0};
        body_residual(job, shard, k, job->z, &residual);
        for (int i = 0; i < BODY_SIZE; i++)
            change += LANES_AT(body->inverse[i], 0) * residual[i];
        for (int i = 0; i < BODY_SIZE; i++)
            if (i < body->size)
                job->z[body->anchor + i] += change[i];
    }
}

SIMD_CLONES static void bodies_residual(void *self, int index) {
    const sweep_job *job = self;
    const body_shard *shard = &job->s->shards[index];
    for (int64_t k = 0; k < shard->count; k++) {
        const swept_body *body = &shard->bodies[k];
        lanes residual;
        body_residual(job, shard, k, job->swept, &residual);
        for (int i = 0; i < BODY_SIZE; i++)
            if (i < body->size)
                job->owned[body->anchor - job->s->a->lattice + i] = residual[i];
    }
}

/* Without the diagonal's term. */
SIMD_INLINE double node_residual(const sweep_job *job, int32_t k, const double *z) {
    const compact_row row = compact_row_at(&job->s->node_rows, k);
    sweep_prefetch(row.begin, row.end, job->backward);
    return job->s->scale * job->r[job->s->nodes[k]] - compact_dot(row.begin, row.end, z);
}

SIMD_CLONES static void nodes_relax(void *self, int shard) {
    const sweep_job *job = self;
    const cut_sweep *s = job->s;
    const int32_t first = shard_first(s->node_rows.rows, shard);
    const int32_t last = shard_first(s->node_rows.rows, shard + 1);
    for (int32_t step = 0; step < last - first; step++) {
        const int32_t k = job->backward ? last - 1 - step : first + step;
        if (s->diagonal[k] > 0)
            job->z[s->nodes[k]] = node_residual(job, k, job->z) / s->diagonal[k];
    }
}

SIMD_CLONES static void nodes_residual(void *self, int shard) {
    const sweep_job *job = self;
    const cut_sweep *s = job->s;
    const int32_t last = shard_first(s->node_rows.rows, shard + 1);
    for (int32_t k = shard_first(s->node_rows.rows, shard); k < last; k++) {
        const int64_t node = s->nodes[k];
        job->nodes[node] = node_residual(job, k, job->swept) - s->diagonal[k] * job->swept[node];
    }
}

void cut_sweep_run(const cut_sweep *s, bool backward, const double *r, double *z) {
    sweep_job job = {.s = s, .backward = backward, .r = r};
    job.z = z;
    if (backward)
        shards_sweep(&s->node_order, true, nodes_relax, &job);
    shards_sweep(&s->body_order, backward, bodies_relax, &job);
    if (!backward)
        shards_sweep(&s->node_order, false, nodes_relax, &job);
}

void cut_sweep_residual(const cut_sweep *s, const double *r, const double *z, double *owned,
                        double *nodes) {
    sweep_job job = {.s = s, .r = r, .swept = z};
    job.owned = owned;
    job.nodes = nodes;
    shards_each(s->owned.count, bodies_residual, &job);
    shards_each(s->node_rows.rows.count, nodes_residual, &job);
}
