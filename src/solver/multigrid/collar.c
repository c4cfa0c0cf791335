#include "solver/multigrid/collar.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/direct/dissection.h"
#include "solver/operator_row.h"
#include "solver/vector.h"

#include <math.h>

void band_free(band *b) {
    subset_free(&b->set);
    free(b->unknown);
    sparse_matrix_free(&b->rim);
    free(b->islands.spans);
    band_factor_free(&b->factor);
    free(b->saved);
    *b = (band){0};
}

/* Adds the free neighbours of `rows` to the set, and lists the new ones, in ascending order. */
static ife_status ring_grow(const grid_operator *a, const int64_t *rows, int64_t count,
                            unknown_subset *set, int64_t **ring, int64_t *ring_size,
                            ife_error *error) {
    unknown_subset added;
    ife_status status = subset_new(a->size, &added, error);
    for (int64_t i = 0; status == IFE_OK && i < count; i++) {
        const operator_row row = rows == a->row_unknown ? row_stored(a, i) : row_find(a, rows[i]);
        for (int64_t k = 0; k < row.count; k++) {
            const int64_t column = row_column(a, &row, k);
            if (!subset_has(set, column) && a->state[column] == UNKNOWN_FREE)
                subset_add(&added, column);
        }
    }
    if (status == IFE_OK)
        status = subset_list(&added, ring, ring_size, error);
    subset_free(&added);
    return status;
}

/* A ring beyond the least saves under an iteration, and each less than the last; an unknown in it
 * costs as much as a hundred or so of the finest level's. */
static bool ring_is_wanted(const band_width *width, int ring, int64_t count) {
    if (ring <= width->least || ring > width->most)
        return ring <= width->least;
    return (ring <= 4 && count <= 1500) || 40 * ring * ring * count <= width->finest;
}

ife_status band_choose(const grid_operator *a, const band_width *width, double limit, band *b,
                       ife_error *error) {
    TRY(subset_new(a->size, &b->set, error));
    const int64_t *rows = a->row_unknown;
    int64_t count = a->row_count;
    for (int ring = 0; ring_is_wanted(width, ring, count); ring++) {
        b->size += count;
        if ((double)b->size > limit * (double)a->free_count) {
            b->size = a->free_count;
            b->rim.size = 0;
            subset_add_free(&b->set, a);
            break;
        }
        for (int64_t i = 0; i < count; i++)
            subset_add(&b->set, rows[i]);
        int64_t *next = NULL;
        TRY(ring_grow(a, rows, count, &b->set, &next, &count, error));
        free(b->rim.unknown);
        rows = b->rim.unknown = next;
        b->rim.size = count;
    }
    return IFE_OK;
}

/* The band's matrix, and how to eliminate it: in segments, or whole in the given order. */
typedef struct {
    sparse_matrix matrix;
    partition partition;
    int64_t *order;
} band_system;

static ife_status band_connect(const grid_operator *a, band *b, band_system *s, ife_error *error) {
    TRY(subset_list(&b->set, &s->matrix.unknown, &s->matrix.size, error));
    TRY(subset_rows(a, &b->set, true, &s->matrix, error));
    TRY(subset_rows(a, &b->set, false, &b->rim, error));
    if (b->size == a->free_count)
        return dissection_order(a, &b->set, &s->matrix, &s->order, error);
    if (a->nodal)
        TRY(islands_find(a, &b->set, &b->islands, error));
    TRY(islands_append(&b->islands, &s->matrix, &b->rim, error));
    return partition_new(a, &s->matrix, b->size, &s->partition, error);
}

static ife_status system_factorize(const band_system *s, bool coarse, band *b, ife_error *error) {
    const sparse_matrix *m = &s->matrix;
    /* The least shift that will do: a floating stiff body feels it times the contrast. */
    static const double shifts[] = {1e-15, 1e-13, 1e-10, 1e-7};
    const bool shifted = coarse || b->islands.count > 0;
    const size_t tries = shifted ? sizeof shifts / sizeof *shifts : 1;
    ife_status status = IFE_FAILED;
    for (size_t k = 0; k < tries && status == IFE_FAILED; k++) {
        for (int64_t i = 0; shifted && i < m->size; i++)
            m->value[m->start[i + 1] - 1] *= 1 + shifts[k];
        status = band_factor_new(m, &s->partition, s->order, true, &b->factor, error);
    }
    b->indefinite = status == IFE_FAILED && !coarse;
    return b->indefinite ? band_factor_new(m, &s->partition, s->order, false, &b->factor, error)
                         : status;
}

static ife_status band_build(const grid_operator *a, bool coarse, band *b, band_system *s,
                             ife_error *error) {
    TRY(band_connect(a, b, s, error));
    TRY(system_factorize(s, coarse, b, error));
    const band_factor *f = &b->factor;
    b->unknown = NEW(int64_t, f->length);
    b->saved = NEW(double, f->length + b->rim.size + b->islands.count);
    if (!b->unknown || !b->saved)
        return FAIL_MEMORY(error);
    for (int64_t k = 0; k < b->rim.start[b->rim.size]; k++)
        b->rim.column[k] = f->place[b->rim.column[k]];
    for (int64_t i = 0; i < f->length; i++)
        b->unknown[i] = -1;
    for (int64_t i = 0; i < b->size; i++)
        b->unknown[f->place[i]] = s->matrix.unknown[i];
    return IFE_OK;
}

ife_status band_factorize(const grid_operator *a, bool coarse, band *b, ife_error *error) {
    band_system s = {0};
    const ife_status status = b->size > 0 ? band_build(a, coarse, b, &s, error) : IFE_OK;
    sparse_matrix_free(&s.matrix);
    partition_free(&s.partition);
    free(s.order);
    subset_free(&b->set);
    return status;
}

static bool band_is_large(const band *b) {
    return 16 * b->size > PARALLEL_WORK;
}

void band_enter(const band *b, double *r, correction_size *size) {
    if (b->size == 0)
        return;
    const sparse_matrix *rim = &b->rim;
    const int64_t n = b->factor.length;
    double *x = b->factor.x, *sums = b->saved + n + rim->size, unused = 0;
#pragma omp parallel for schedule(static) if (band_is_large(b))
    for (int64_t i = 0; i < n; i++) {
        x[i] = b->saved[i] = b->unknown[i] >= 0 ? r[b->unknown[i]] : 0;
        if (b->unknown[i] >= 0)
            r[b->unknown[i]] = 0;
    }
    islands_sum(&b->islands, r, sums);
    for (int64_t i = b->size; i < b->size + b->islands.count; i++)
        x[b->factor.place[i]] = b->saved[b->factor.place[i]] = sums[i - b->size];
    band_factor_solve(&b->factor);
    size->product += span_dot(n, b->saved, x, &unused);
#pragma omp parallel for schedule(static) if (band_is_large(b))
    for (int64_t i = 0; i < rim->size; i++) {
        double value = b->saved[n + i] = r[rim->unknown[i]];
        for (int64_t k = rim->start[i]; k < rim->start[i + 1]; k++)
            value -= rim->value[k] * x[rim->column[k]];
        r[rim->unknown[i]] = value;
    }
}

/* Solves the band's equations, given z on the rim. */
static void band_solve(const band *b, double *r, const double *z) {
    const sparse_matrix *rim = &b->rim;
    const int64_t n = b->factor.length;
    double *x = b->factor.x;
#pragma omp parallel for schedule(static) if (band_is_large(b))
    for (int64_t i = 0; i < n; i++)
        x[i] = b->saved[i];
    for (int64_t i = 0; i < rim->size; i++) {
        const double value = z[rim->unknown[i]];
        for (int64_t k = rim->start[i]; k < rim->start[i + 1]; k++)
            x[rim->column[k]] -= rim->value[k] * value;
    }
    band_factor_solve(&b->factor);
#pragma omp parallel for schedule(static) if (band_is_large(b))
    for (int64_t i = 0; i < rim->size; i++)
        r[rim->unknown[i]] = b->saved[n + i];
}

void band_leave(const band *b, double *r, double *z, correction_size *size) {
    if (b->size == 0)
        return;
    if (b->rim.size > 0) /* or else the first solve still holds */
        band_solve(b, r, z);
    const double *x = b->factor.x;
    islands_raise(&b->islands, x, b->factor.place + b->size, z);
    double top = size->largest;
#pragma omp parallel for schedule(static) reduction(max : top) if (band_is_large(b))
    for (int64_t i = 0; i < b->factor.length; i++)
        if (b->unknown[i] >= 0) {
            r[b->unknown[i]] = b->saved[i];
            z[b->unknown[i]] = x[i];
            top = larger(top, fabs(x[i]));
        }
    size->largest = top;
}
