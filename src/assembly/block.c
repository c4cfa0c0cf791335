#include "assembly/block.h"

static void sort_unknowns(block *b) {
    for (int32_t k = 0; k < b->count; k++) {
        int32_t place = k;
        for (; place > 0 && b->unknowns[b->order[place - 1]].index > b->unknowns[k].index; place--)
            b->order[place] = b->order[place - 1];
        b->order[place] = (uint8_t)k;
    }
}

/* Across a periodic side, the other body stands one period further on. */
static void add_far_unknowns(const space *sp, const band_cell *cell, const cell_face *face,
                             const body *far, local_unknown *unknowns) {
    const band_cell *other = &sp->geo->cells[face->other_cell];
    const bool seam[2] = {face->edge == EDGE_RIGHT && other->i <= cell->i,
                          face->edge == EDGE_TOP && other->j <= cell->j};
    body_unknowns(sp, other, far, unknowns);
    for (int32_t k = 0; k < far->count; k++)
        for (int32_t axis = 0; axis < 2; axis++)
            unknowns[k].wrap[axis] =
                (int8_t)(unknowns[k].wrap[axis] + (seam[axis] && unknowns[k].one));
}

void face_unknowns(const space *sp, int64_t cell, const cell_face *face, local_unknown *unknowns) {
    const body *near = space_body(sp, cell, face->piece);
    body_unknowns(sp, &sp->geo->cells[cell], near, unknowns);
    if (face->other_cell >= 0)
        add_far_unknowns(sp, &sp->geo->cells[cell], face,
                         space_body(sp, face->other_cell, face->other_piece),
                         unknowns + near->count);
}

block *block_new(const space *sp, int64_t cell, int32_t body_index, const cell_face *face,
                 arena *pool) {
    const body *near = &sp->cells[cell].bodies[body_index], *far = NULL;
    if (face && face->other_cell >= 0)
        far = space_body(sp, face->other_cell, face->other_piece);
    const int32_t n = near->count + (far ? far->count : 0);
    block *b = ARENA_NEW(pool, block, 1);
    if (!b)
        return NULL;
    *b = (block){NULL,
                 n,
                 face && !far ? (side_id)face->side : SIDE_COUNT,
                 body_index,
                 face,
                 ARENA_NEW(pool, local_unknown, n),
                 ARENA_NEW(pool, uint8_t, n),
                 ARENA_NEW(pool, double, n *n),
                 ARENA_NEW(pool, double, n)};
    if (!b->unknowns || !b->order || !b->matrix || !b->load)
        return NULL;
    if (face)
        face_unknowns(sp, cell, face, b->unknowns);
    else
        body_unknowns(sp, &sp->geo->cells[cell], near, b->unknowns);
    sort_unknowns(b);
    return b;
}

void block_residual(const block *b, const space_function *u, const double *tail, double *residual) {
    /* Only a boundary condition feels a constant; elsewhere it would add nothing but round-off. */
    const double level = b->side == SIDE_COUNT ? local_value(u, &b->unknowns[0]) : 0;
    double values[MOST_BLOCK_ROWS], tails[MOST_BLOCK_ROWS];
    for (int32_t k = 0; k < b->count; k++) {
        values[k] = local_value(u, &b->unknowns[k]) - (b->unknowns[k].one ? level : 0);
        tails[k] = tail ? tail[b->unknowns[k].index] : 0;
    }
    for (int32_t row = 0; row < b->count; row++) {
        double main = -b->load[row], rest = 0;
        for (int32_t k = 0; k < b->count; k++) {
            main += b->matrix[row * b->count + k] * values[k];
            rest += b->matrix[row * b->count + k] * tails[k];
        }
        residual[row] = main + rest;
    }
}
