/* The two exact solves on a collar, at the start of a level's cycle and at its end. */
#include "solver/chunks.h"
#include "solver/multigrid/collar.h"

#include <math.h>

/* In simple operations: moving one scattered value, and applying one of the rim's rows. */
enum { MOVE_WORK = 8, RIM_WORK = 24 };

/* Moves r on the collar to the factor's right-hand side, and keeps a copy. */
static void residual_take(const collar *c, double *r) {
    work_queue strips = queue_over(c->factor.length, MOVE_WORK);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t place = at.first; place < at.last; place++) {
            const int64_t unknown = c->unknown[place];
            c->saved[place] = unknown >= 0 ? r[unknown] : 0;
            c->factor.x[place] = c->saved[place];
            if (unknown >= 0)
                r[unknown] = 0;
        }
}

static double row_subtract(const sparse_matrix *m, int64_t i, double from, const double *x) {
    for (int64_t k = m->start[i]; k < m->start[i + 1]; k++)
        from -= m->value[k] * x[m->column[k]];
    return from;
}

/* r -= A x on the rim. Returns the sum of x times the residual that it solved for. */
static double rim_update(const collar *c, double *r) {
    const sparse_matrix *rim = &c->rim;
    const int64_t n = c->factor.length;
    double part[CHUNKS];
    work_queue strips = chunks_queue(rim->size * RIM_WORK + n);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);) {
        const int64_t last_row = chunk_start(rim->size, at.last);
        for (int64_t i = chunk_start(rim->size, at.first); i < last_row; i++) {
            c->saved_rim[i] = r[rim->unknown[i]];
            r[rim->unknown[i]] = row_subtract(rim, i, c->saved_rim[i], c->factor.x);
        }
        for (int64_t chunk = at.first; chunk < at.last; chunk++) {
            const int64_t first = chunk_start(n, chunk), last = chunk_start(n, chunk + 1);
            double sum = 0;
            for (int64_t place = first; place < last; place++)
                sum += c->saved[place] * c->factor.x[place];
            part[chunk] = sum;
        }
    }
    return chunks_sum(part);
}

double collar_enter(const collar *c, double *r) {
    if (c->size == 0)
        return 0;
    const int32_t *island_place = c->factor.place + c->size;
    double *x = c->factor.x;
    residual_take(c, r);
    islands_sum(&c->islands, r, island_place, x);
    for (int64_t island = 0; island < c->islands.count; island++)
        c->saved[island_place[island]] = x[island_place[island]];
    collar_factor_solve(&c->factor);
    const double product = rim_update(c, r);
    islands_lower_residual(&c->islands, x, island_place, r);
    return product;
}

/* The right-hand side of the collar's equations, given z on the rim; and r there as it was. */
static void rim_impose(const collar *c, double *r, const double *z) {
    const sparse_matrix *inner = &c->inner;
    double *x = c->factor.x;
    work_queue places = queue_over(c->factor.length, 1);
    work_queue rows = queue_over(inner->size, RIM_WORK), rim = queue_over(c->rim.size, MOVE_WORK);
#pragma omp parallel if (rows.count > 1)
    {
        for (queue_cursor at = {0}; queue_take(&places, &at);)
            for (int64_t place = at.first; place < at.last; place++)
                x[place] = c->saved[place];
        for (queue_cursor at = {0}; queue_take(&rim, &at);)
            for (int64_t i = at.first; i < at.last; i++)
                r[c->rim.unknown[i]] = c->saved_rim[i];
#pragma omp barrier
        for (queue_cursor at = {0}; queue_take(&rows, &at);)
            for (int64_t i = at.first; i < at.last; i++)
                x[inner->unknown[i]] = row_subtract(inner, i, x[inner->unknown[i]], z);
    }
}

/* Gives z the solution, and r its copy back. Returns the largest magnitude in the solution. */
static double solution_give(const collar *c, double *r, double *z) {
    double top = 0;
    work_queue strips = queue_over(c->factor.length, MOVE_WORK);
#pragma omp parallel reduction(max : top) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t place = at.first; place < at.last; place++) {
            const int64_t unknown = c->unknown[place];
            if (unknown < 0)
                continue;
            r[unknown] = c->saved[place];
            z[unknown] = c->factor.x[place];
            top = larger(top, fabs(z[unknown]));
        }
    return top;
}

void collar_leave(const collar *c, double *r, double *z, double *largest) {
    if (c->size == 0)
        return;
    const int32_t *island_place = c->factor.place + c->size;
    double *x = c->factor.x;
    if (c->rim.size > 0) { /* or else the first solve still holds */
        islands_restore_residual(&c->islands, x, island_place, r);
        rim_impose(c, r, z);
        islands_subtract_mass(&c->islands, z, island_place, x);
        collar_factor_solve(&c->factor);
    }
    islands_raise(&c->islands, x, island_place, z);
    *largest = larger(*largest, solution_give(c, r, z));
}
