#include "networks.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <math.h>

enum { LATTICE = 4 }; /* the unused nodes of the one cell */

static double entry(const network_shape *s, int64_t i, int64_t j) {
    return sin((double)(i * j + i + j)) + s->skew * sin((double)(i - j));
}

static void body_list(const network_shape *s, int64_t body, grid_operator *a, int64_t *next) {
    for (int32_t k = 0; k < s->weight; k++)
        a->column[(*next)++] = LATTICE + body * s->weight + k;
}

static void columns_list(const network_shape *s, int64_t body, grid_operator *a, int64_t *next) {
    const int64_t x = body % s->nx, y = body / s->nx, middle = s->ny / 2;
    if (y == s->ny) { /* the hub */
        for (int64_t k = 0; k < s->nx; k++)
            body_list(s, middle * s->nx + k, a, next);
        a->column[(*next)++] = a->size - 1;
        return;
    }
    const bool onward = !s->one_way || body % 3 == 0;
    if (y > 0)
        body_list(s, body - s->nx, a, next);
    if (x > 0 && x != s->gap)
        body_list(s, body - 1, a, next);
    body_list(s, body, a, next);
    if (onward && x + 1 < s->nx && x + 1 != s->gap)
        body_list(s, body + 1, a, next);
    if (onward && y + 1 < s->ny)
        body_list(s, body + s->nx, a, next);
    if (s->hub && y == middle)
        a->column[(*next)++] = a->size - 1;
}

static void row_add(const network_shape *s, int64_t unknown, grid_operator *a) {
    const int64_t index = a->row_count++, first = a->row_start[index];
    int64_t end = first, diagonal = first;
    columns_list(s, (unknown - LATTICE) / s->weight, a, &end);
    double others = 0;
    for (int64_t k = first; k < end; k++) {
        a->value[k] = entry(s, unknown, a->column[k]);
        if (a->column[k] == unknown)
            diagonal = k;
        else
            others += fabs(a->value[k]);
    }
    a->value[diagonal] = s->diagonal * others;
    a->row_unknown[index] = unknown;
    a->row_start[index + 1] = end;
}

grid_operator network_new(network_shape s) {
    static const double slot_at[1][2] = {{0, 0}};
    const int64_t count = (int64_t)s.nx * s.ny * s.weight + s.hub;
    const int64_t most = count * (5 * s.weight + 2);
    uint8_t *state = NEW(uint8_t, LATTICE + count);
    owned_unknown *owned = NEW(owned_unknown, count);
    grid_operator a = {.nx = 1,
                       .ny = 1,
                       .degree = 2,
                       .slots = 1,
                       .slot_at = slot_at,
                       .lattice = LATTICE,
                       .size = LATTICE + count,
                       .state = state,
                       .owned = owned,
                       .run_start = NEW(int64_t, 3),
                       .row_unknown = NEW(int64_t, count),
                       .row_start = NEW(int64_t, count + 1),
                       .column = NEW(int64_t, most),
                       .value = NEW(double, most),
                       .row_sum = NEW(double, count)};
    cr_assert(state && owned && a.run_start && a.row_unknown && a.row_start && a.column &&
              a.value && a.row_sum);
    for (int64_t k = 0; k < LATTICE; k++)
        state[k] = UNKNOWN_UNUSED;
    for (int64_t k = 0; k < count; k++) {
        owned[k].anchor = LATTICE + k - k % s.weight;
        state[LATTICE + k] = s.fixed && k % 7 == 0 ? UNKNOWN_FIXED : UNKNOWN_FREE;
        if (state[LATTICE + k] == UNKNOWN_FREE)
            row_add(&s, LATTICE + k, &a);
    }
    a.free_count = a.row_count;
    return a;
}

void network_free(grid_operator *a) {
    free((void *)a->state);
    free((void *)a->owned);
    operator_free(a);
}
