/* Copying the rows that cut_sweep.c works on. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/multigrid/algebraic/cut_sweep.h"
#include "solver/operator_row.h"
#include "solver/queue.h"
#include "solver/subset.h"

#include <math.h>

void cut_sweep_free(cut_sweep *s) {
    for (int k = 0; k < MOST_SHARDS; k++) {
        free(s->shards[k].bodies);
        free(s->shards[k].entries);
    }
    free(s->nodes);
    compact_free(&s->node_rows);
    free(s->diagonal);
    *s = (cut_sweep){0};
}

bool cut_sweep_takes(const grid_operator *a) {
    for (int64_t unknown = a->lattice; a->nodal && unknown < a->size; unknown++) {
        const int64_t anchor = unknown_anchor(a, unknown);
        if (a->state[unknown] != UNKNOWN_FREE || anchor == unknown)
            continue;
        if (anchor > unknown || unknown - anchor >= BODY_SIZE ||
            unknown_anchor(a, unknown - 1) != anchor)
            return false;
    }
    return a->nodal;
}

/* ---- Bodies */

/* The rows of a body's free unknowns; the others' are empty. */
typedef struct {
    int32_t anchor, size;
    operator_row rows[BODY_SIZE];
} body_rows;

static body_rows body_find(const grid_operator *a, int64_t anchor) {
    body_rows body = {.anchor = (int32_t)anchor};
    int64_t index = -1;
    for (int64_t unknown = anchor; unknown < a->size && body.size < BODY_SIZE; unknown++) {
        if (unknown_anchor(a, unknown) != anchor)
            break;
        if (a->state[unknown] == UNKNOWN_FREE) {
            index = index < 0 ? row_stored_index(a, unknown) : index + 1;
            body.rows[body.size] = row_stored(a, index);
        }
        body.size++;
    }
    return body;
}

/* Inverts a symmetric block in place, by Gauss-Jordan elimination. A row of zeros stays so. False
 * unless the rest is positive definite. */
static bool block_invert(double m[BODY_SIZE][BODY_SIZE]) {
    for (int k = 0; k < BODY_SIZE; k++) {
        if (m[k][k] == 0)
            continue;
        if (!(m[k][k] > 0))
            return false;
        const double inverse = 1 / m[k][k];
        m[k][k] = 1;
        for (int j = 0; j < BODY_SIZE; j++)
            m[k][j] *= inverse;
        for (int i = 0; i < BODY_SIZE; i++) {
            if (i == k)
                continue;
            const double factor = m[i][k];
            m[i][k] = 0;
            for (int j = 0; j < BODY_SIZE; j++)
                m[i][j] -= factor * m[k][j];
        }
    }
    return true;
}

/* The least column that the rows have from these entries on; INT64_MAX at their ends. */
static int64_t column_next(const body_rows *body, const int64_t next[BODY_SIZE]) {
    int64_t least = INT64_MAX;
    for (int i = 0; i < BODY_SIZE; i++)
        if (next[i] < body->rows[i].count && body->rows[i].column[next[i]] < least)
            least = body->rows[i].column[next[i]];
    return least;
}

/* What rounding took from the rows' sums goes in the anchor's column, and for symmetry in its row.
 */
static void sums_restore(const body_rows *body, const double lost[BODY_SIZE], body_entry *entries) {
    for (int i = 0; i < body->size; i++) {
        entries[i] = (body_entry){.column = body->anchor + i};
        if (body->rows[0].count == 0 || body->rows[i].count == 0)
            continue;
        entries[0].value[i] = (float)lost[i];
        entries[i].value[0] = (float)lost[i];
    }
}

/* Merges the rows into entries, and the block into the inverse. Returns how many entries. */
SIMD_CLONES static int64_t body_copy(const cut_sweep *s, const body_rows *body, swept_body *out,
                                     body_entry *entries, shard_set *reach) {
    const grid_operator *a = s->a;
    int64_t next[BODY_SIZE] = {0}, count = 0;
    double lost[BODY_SIZE];
    for (int i = 0; i < BODY_SIZE; i++)
        lost[i] = s->scale * body->rows[i].sum;
    for (int64_t column = column_next(body, next); column != INT64_MAX;
         column = column_next(body, next)) {
        const bool is_free = a->state[column] == UNKNOWN_FREE;
        const bool within = column >= body->anchor && column < body->anchor + body->size;
        const double one = unknown_one(a, column);
        entries[count] = (body_entry){.column = (int32_t)column};
        for (int i = 0; i < BODY_SIZE; i++) {
            if (next[i] == body->rows[i].count || body->rows[i].column[next[i]] != column)
                continue;
            const double value = s->scale * body->rows[i].value[next[i]];
            next[i]++;
            entries[count].value[i] = (float)value;
            lost[i] -= one * (is_free ? (float)value : value);
            if (within && is_free)
                out->inverse[i][column - body->anchor] = value;
        }
        if (!is_free)
            continue;
        count++;
        if (column >= a->lattice)
            *reach |= shard_holding(s->owned, (int32_t)(unknown_anchor(a, column) - a->lattice));
    }
    sums_restore(body, lost, entries + count);
    return count + body->size;
}

static ife_status shard_copy(cut_sweep *s, int index, shard_set *reach, ife_error *error) {
    const grid_operator *a = s->a;
    body_shard *shard = &s->shards[index];
    const int64_t first = a->lattice + shard_first(s->owned, index);
    const int64_t last = a->lattice + shard_first(s->owned, index + 1);
    int64_t anchors = 0, entries = 0, capacity = 0;
    for (int64_t unknown = first; unknown < last; unknown++)
        if (unknown_anchor(a, unknown) == unknown)
            anchors++;
    shard->bodies = NEW(swept_body, anchors);
    if (!shard->bodies)
        return FAIL_MEMORY(error);
    for (int64_t anchor = first; anchor < last; anchor++) {
        if (unknown_anchor(a, anchor) != anchor)
            continue;
        const body_rows body = body_find(a, anchor);
        int64_t most = entries + BODY_SIZE;
        for (int i = 0; i < BODY_SIZE; i++)
            most += body.rows[i].count;
        if (!ARRAY_RESERVE(shard->entries, capacity, most))
            return FAIL_MEMORY(error);
        swept_body *out = &shard->bodies[shard->count];
        shard->count++;
        *out = (swept_body){.anchor = body.anchor, .size = body.size};
        entries += body_copy(s, &body, out, shard->entries + entries, reach);
        out->end = entries;
        if (!block_invert(out->inverse))
            return FAIL(error, IFE_FAILED, "the matrix is not positive definite");
    }
    return IFE_OK;
}

static ife_status bodies_copy(cut_sweep *s, ife_error *error) {
    s->owned = sharding_of((int32_t)(s->a->size - s->a->lattice));
    shard_set reach[MOST_SHARDS] = {0};
    loop_failure failure = LOOP_FAILURE_NONE;
    work_queue shards = {.count = s->owned.count};
#pragma omp parallel if (shards.count > 1)
    for (queue_cursor at = {0}; queue_take(&shards, &at);) {
        ife_error why;
        shard_set own = 0;
        loop_record(&failure, at.item, shard_copy(s, (int)at.item, &own, &why), &why);
        reach[at.item] = own;
    }
    s->body_order = shards_colour(s->owned.count, reach);
    return loop_status(&failure, error);
}

/* ---- Nodes */

typedef struct {
    cut_sweep *sweep;
    unknown_subset swept, listed;
    shard_set reach[MOST_SHARDS];
} node_copying;

/* Owned columns come last in a row. */
static bool row_is_swept(const grid_operator *a, int64_t index) {
    const operator_row row = row_stored(a, index);
    return a->row_unknown[index] < a->lattice && row.count > 0 &&
           row.column[row.count - 1] >= a->lattice;
}

static void nodes_mark(node_copying *c) {
    const grid_operator *a = c->sweep->a;
    work_queue strips = queue_over(a->row_count, ROW_WORK);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t index = at.first; index < at.last; index++) {
            if (!row_is_swept(a, index))
                continue;
            subset_add_shared(&c->swept, a->row_unknown[index]);
            const operator_row row = row_stored(a, index);
            for (int64_t k = 0; row.column[k] < a->lattice; k++)
                if (a->state[row.column[k]] == UNKNOWN_FREE)
                    subset_add_shared(&c->listed, row.column[k]);
        }
}

/* The diagonal is what makes the rounded row keep its sum. */
SIMD_CLONES static void node_row(const void *job, int32_t index, accumulator *sum,
                                 accumulator *scratch) {
    (void)scratch;
    const node_copying *c = job;
    const cut_sweep *s = c->sweep;
    const grid_operator *a = s->a;
    const int64_t node = s->nodes[index];
    const operator_row row = row_find(a, node);
    const bool swept = subset_has(&c->swept, node);
    double diagonal = s->scale * row.sum;
    for (int64_t k = 0; k < row.count; k++) {
        const int64_t column = row_column(a, &row, k);
        const double value = s->scale * row_value(&row, k);
        if (column == node || (!swept && !subset_has(&c->swept, column)))
            continue;
        const bool is_free = a->state[column] == UNKNOWN_FREE;
        diagonal -= unknown_one(a, column) * (is_free ? (float)value : value);
        if (is_free)
            accumulator_add(sum, (int32_t)column, value);
    }
    s->diagonal[index] = swept ? diagonal : 0;
}

SIMD_CLONES static void shard_reach(void *job, int index) {
    node_copying *c = job;
    const compact_matrix *m = &c->sweep->node_rows;
    const compact_shard *shard = &m->shards[index];
    const int32_t rows = shard_first(m->rows, index + 1) - shard_first(m->rows, index);
    shard_set reach = 0;
    for (int32_t k = 0; k < shard->start[rows]; k++)
        if (subset_has(&c->swept, shard->entries[k].column))
            reach |=
                shard_holding(m->rows, (int32_t)subset_rank(&c->listed, shard->entries[k].column));
    c->reach[index] = reach;
}

static ife_status nodes_copy(node_copying *c, ife_error *error) {
    cut_sweep *s = c->sweep;
    TRY(subset_new(s->a->size, &c->swept, error));
    TRY(subset_new(s->a->size, &c->listed, error));
    nodes_mark(c);
    int64_t count = 0;
    TRY(subset_list(&c->listed, &s->nodes, &count, error));
    s->diagonal = NEW(double, count);
    if (!s->diagonal)
        return FAIL_MEMORY(error);
    const compact_recipe recipe = {
        .rows = (int32_t)count, .columns = (int32_t)s->a->size, .row = node_row, .job = c};
    TRY(compact_build(recipe, &s->node_rows, error));
    shards_each(s->node_rows.rows.count, shard_reach, c);
    s->node_order = shards_colour(s->node_rows.rows.count, c->reach);
    return IFE_OK;
}

ife_status cut_sweep_new(const grid_operator *a, double scale, cut_sweep *s, ife_error *error) {
    s->a = a;
    s->scale = scale;
    TRY(bodies_copy(s, error));
    node_copying c = {.sweep = s};
    const ife_status status = nodes_copy(&c, error);
    subset_free(&c.swept);
    subset_free(&c.listed);
    return status;
}
