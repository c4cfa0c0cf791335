/* CHOLMOD has no partial factorisation. So a segment is factorised together with its border, which
 * is ordered after its neighbours; the border's own columns are then dropped. */
#include "solver/multigrid/segment.h"

#include "base/memory.h"
#include "base/simd.h"
#include "base/status.h"
#include "solver/direct/factor.h"

typedef struct {
    const sparse_matrix *lower;
    const segmentation *segmentation;
    int32_t index;
    const int32_t *members;
    segment *segment;
    int32_t *place;
} elimination;

void segment_free(segment *s) {
    columns_free(&s->columns);
    free(s->update);
    *s = (segment){0};
}

/* The number of a member, or of a row on the border. */
static int64_t row_number(const elimination *e, int64_t row) {
    if (e->segmentation->segment[row] != SEPARATOR)
        return e->segmentation->rank[row];
    int64_t low = e->segment->size;
    for (int64_t count = e->segment->border; count > 1; count -= count / 2) {
        const int64_t middle = low + count / 2;
        low = e->members[middle] <= row ? middle : low;
    }
    return low;
}

/* The border's own block is left to the separator, but for a diagonal that is too large to fail. */
static void entries_visit(const void *self, sparse_matrix *local) {
    const elimination *e = self;
    const sparse_matrix *lower = e->lower;
    const int64_t size = e->segment->size;
    /* A definite matrix of n rows is at most n times its diagonal, and so is the update. */
    const double inflation = 2 * (double)e->segment->border;
    for (int64_t i = 0; i < local->size; i++) {
        const int64_t row = e->members[i];
        for (int64_t k = lower->start[row]; k < lower->start[row + 1]; k++) {
            const int64_t column = lower->column[k];
            if (i >= size && column != row && e->segmentation->segment[column] != e->index)
                continue;
            const int64_t j = row_number(e, column);
            const int64_t high = i > j ? i : j, low = i > j ? j : i;
            sparse_put(local, high, low, (low < size ? 1 : inflation) * lower->value[k]);
        }
    }
}

/* update += l d l', where l is column j of L on the border. `dense` is zero, and as long as that.
 */
SIMD_CLONES static void update_add(const segment *s, int64_t j, double *dense) {
    const factor_columns *c = &s->columns;
    int64_t low = s->border;
    for (int64_t k = c->start[j]; k < c->start[j + 1]; k++)
        if (c->row[k] >= s->size) {
            dense[c->row[k] - s->size] = c->value[k];
            low = c->row[k] - s->size < low ? c->row[k] - s->size : low;
        }
    for (int64_t i = s->border - 1; i >= low; i--) {
        if (dense[i] == 0)
            continue;
        const double scaled = dense[i] / c->pivot[j];
        double *row = s->update + packed_start(i);
#pragma omp simd
        for (int64_t k = low; k <= i; k++)
            row[k] += scaled * dense[k];
        dense[i] = 0;
    }
}

/* The members are numbered in their order of elimination; the border keeps its numbers. */
static void rows_renumber(const segment *s, const sparse_matrix *l, int32_t *number) {
    int32_t kept = 0;
    for (int64_t j = 0; j < l->size; j++) {
        if (l->unknown[j] < s->size) {
            number[j] = kept;
            kept++;
        } else {
            number[j] = (int32_t)l->unknown[j];
        }
    }
}

static void columns_keep(const elimination *e, const sparse_matrix *l, int32_t *number,
                         double *dense) {
    const segment *s = e->segment;
    const factor_columns *c = &s->columns;
    const int32_t origin = (int32_t)segment_start(e->segmentation, e->index);
    rows_renumber(s, l, number);
    int64_t to = 0;
    for (int64_t j = 0; j < l->size; j++) {
        if (number[j] >= s->size)
            continue;
        e->place[e->members[l->unknown[j]]] = origin + number[j];
        c->pivot[number[j]] = 1 / l->value[l->start[j]];
        for (int64_t k = l->start[j] + 1; k < l->start[j + 1]; k++) {
            c->row[to] = number[l->column[k]];
            c->value[to] = l->value[k];
            to++;
        }
        c->start[number[j] + 1] = to;
        update_add(s, number[j], dense);
    }
}

static ife_status columns_take(const sparse_matrix *l, void *self, ife_error *error) {
    const elimination *e = self;
    segment *s = e->segment;
    int32_t *number = NEW(int32_t, l->size);
    double *dense = NEW(double, s->border);
    s->update = NEW(double, packed_start(s->border));
    const bool room = number && dense && s->update &&
                      columns_new(s->size, l->start[l->size] - l->size, &s->columns);
    if (room)
        columns_keep(e, l, number, dense);
    free(number);
    free(dense);
    return room ? IFE_OK : FAIL_MEMORY(error);
}

ife_status segment_new(const sparse_matrix *lower, const segmentation *p, int32_t index,
                       bool definite, segment *s, int32_t *place, ife_error *error) {
    const int64_t start = segment_start(p, index), border = segment_border_start(p, index);
    *s = (segment){.size = border - start, .border = segment_start(p, index + 1) - border};
    if (s->size == 0)
        return IFE_OK;
    elimination e = {lower, p, index, p->members + start, s, NULL};
    e.place = place;
    sparse_matrix local;
    ife_status status = sparse_build(s->size + s->border, entries_visit, &e, &local, error);
    const cholesky_request request = {
        .held = s->border, .definite = definite, .take = columns_take, .user = &e};
    if (status == IFE_OK)
        status = cholesky_columns(&local, &request, error);
    sparse_matrix_free(&local);
    return status;
}
