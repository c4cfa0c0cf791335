#include "assembly/block.h"

#include <string.h>

/* Across a periodic side, the other body stands one period further on, or back. */
static int32_t far_unknowns(const space *sp, const band_cell *cell, const cell_face *face,
                            local_unknown *unknowns) {
    const body *far = space_body(sp, face->other_cell, face->other_piece);
    body_unknowns(sp, &sp->geo->cells[face->other_cell], far, unknowns);
    for (int32_t axis = 0; axis < 2; axis++) {
        const int32_t periods = face_periods(sp->geo, cell, face, axis);
        for (int32_t k = 0; periods != 0 && k < far->count; k++)
            if (unknowns[k].one)
                unknowns[k].wrap[axis] = (int8_t)(unknowns[k].wrap[axis] + periods);
    }
    return far->count;
}

int32_t face_unknowns(const space *sp, int64_t cell, const cell_face *face,
                      local_unknown unknowns[MOST_BLOCK_ROWS]) {
    const body *near = space_body(sp, cell, face->piece);
    body_unknowns(sp, &sp->geo->cells[cell], near, unknowns);
    if (face->other_cell >= 0)
        return near->count + far_unknowns(sp, &sp->geo->cells[cell], face, unknowns + near->count);
    if (sp->potentials[face->boundary] < 0)
        return near->count;
    unknowns[near->count] =
        (local_unknown){sp->potentials[face->boundary], {face->periods[0], face->periods[1]}, true};
    return near->count + 1;
}

/* The unknowns follow the block. */
static block *store(const block *header, const local_unknown *unknowns, arena *pool) {
    const size_t bytes = (size_t)header->count * sizeof *unknowns;
    block *b = arena_unset(pool, 1, sizeof *b + bytes);
    if (!b)
        return NULL;
    *b = *header;
    b->unknowns = memcpy(b + 1, unknowns, bytes);
    return b;
}

block *block_new(const space *sp, int64_t cell, int32_t body_index, const cell_face *face,
                 arena *pool) {
    const body *near = &sp->cells[cell].bodies[body_index];
    local_unknown unknowns[MOST_BLOCK_ROWS];
    int32_t n = near->count;
    if (face)
        n = face_unknowns(sp, cell, face, unknowns);
    else
        body_unknowns(sp, &sp->geo->cells[cell], near, unknowns);
    const block header = {.count = n,
                          .near_count = near->count,
                          .body = body_index,
                          .boundary = face ? face->boundary : NO_BOUNDARY,
                          .other_cell = face ? face->other_cell : -1,
                          .face = face};
    return store(&header, unknowns, pool);
}

block *block_copy(const block *b, arena *pool) {
    block *copy = store(b, b->unknowns, pool);
    if (!copy || b->shares_matrix)
        return copy;
    const int64_t size = (int64_t)b->count * b->count;
    copy->matrix = arena_unset(pool, size, sizeof *b->matrix);
    if (!copy->matrix)
        return NULL;
    memcpy(copy->matrix, b->matrix, (size_t)size * sizeof *b->matrix);
    return copy;
}

bool block_serves(const space *sp, int64_t cell, const block *b, const cell_face *face) {
    const cell_face *known = b->face;
    if (!known || b->body != sp->cells[cell].pieces[face->piece].body ||
        known->edge != face->edge || known->boundary != face->boundary)
        return false;
    if (face->other_cell < 0)
        return memcmp(known->periods, face->periods, sizeof face->periods) == 0;
    return space_body(sp, known->other_cell, known->other_piece) ==
           space_body(sp, face->other_cell, face->other_piece);
}

double block_row_sum(const block *b, int32_t row) {
    double sum = 0;
    for (int32_t k = 0; block_holds_level(b) && k < b->count; k++)
        sum += b->unknowns[k].one ? b->matrix[row * b->count + k] : 0;
    return sum;
}

void block_residual(const block *b, const double *load, const space_function *u, const double *tail,
                    double *residual) {
    const double level = block_holds_level(b) ? 0 : local_value(u, &b->unknowns[0]);
    double values[MOST_BLOCK_ROWS], tails[MOST_BLOCK_ROWS];
    for (int32_t k = 0; k < b->count; k++) {
        values[k] = local_value(u, &b->unknowns[k]) - (b->unknowns[k].one ? level : 0);
        tails[k] = tail ? tail[b->unknowns[k].index] : 0;
    }
    for (int32_t row = 0; row < b->count; row++) {
        double main = -load[row], rest = 0;
        for (int32_t k = 0; k < b->count; k++) {
            main += b->matrix[row * b->count + k] * values[k];
            rest += b->matrix[row * b->count + k] * tails[k];
        }
        residual[row] = main + rest;
    }
}
