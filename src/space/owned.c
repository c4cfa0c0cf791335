#include "space/owned.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/energy.h"
#include "space/frame.h"
#include "space/orthogonal.h"

#include <math.h>
#include <string.h>

/* A piece is a sliver when its frame magnifies it this much: it is then under a hundredth of a cell
 * thick. It is no round number, so that an offset that someone types does not sit on it. */
static const double sliver_scale = 217;

void space_work_free(space_work *work) {
    for (int32_t k = 0; k < 3; k++)
        rule_free(&work->rules[k]);
}

static ife_status add_boundary_data(const space *sp, space_work *work, const band_cell *cell,
                                    const cell_face *face, const basis *along, double *products,
                                    ife_error *error) {
    rule *r = &work->rules[2];
    r->count = 0;
    if (!rule_add_face(r, &sp->geo->grid, cell, &face->path, 2 * along->degree + 1))
        return FAIL_MEMORY(error);
    const point_batch at = rule_chunk(r, 0);
    basis_values *f = &work->values;
    basis_evaluate(along, cell->h, (int32_t)at.n, r->s, r->t, f);
    TRY(physics_boundary(sp->model, face->boundary, cell->pieces[face->piece].material, &at,
                         f->value[along->rows], NULL, error));
    double weighted[MOST_ROWS][CHUNK];
    for (int32_t row = 0; row <= along->rows; row++)
        for (int32_t k = 0; k < at.n; k++)
            weighted[row][k] = r->weight[k] * f->value[row][k];
    dense_add_products(along->rows + 1, along->rows, (int32_t)at.n, CHUNK, (const double *)weighted,
                       (const double *)f->value, products);
    return IFE_OK;
}

/* Whether a sliver lies along a floating surface, and meets Dirichlet data only at its ends. Its
 * constant must then stay the whole of its level: the large penalty acts on the difference from the
 * floating potential, which a lift would make large too. */
static bool follows_floating_surface(const space *sp, const band_cell *cell, int32_t piece) {
    double floating = 0, dirichlet = 0;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
        if (f->other_cell >= 0 || f->piece != piece)
            continue;
        const condition_kind kind = condition_on(sp->model, f->boundary);
        if (kind == CONDITION_FLOATING)
            floating += arc_extent(&f->path);
        else if (kind == CONDITION_DIRICHLET)
            dirichlet += arc_extent(&f->path);
    }
    return floating > 2 * dirichlet;
}

/* A sliver on a Dirichlet boundary has a penalty of one over its thickness, which multiplies the
 * round-off in its unknowns. So its lift takes the data, and leaves them next to nothing. */
static ife_status lift_boundary_data(const space *sp, space_work *work, const band_cell *cell,
                                     body *b, basis *functions, ife_error *error) {
    const int32_t n = functions->rows;
    double products[MOST_ROWS * IFE_MAX_FUNCTIONS], weights[IFE_MAX_FUNCTIONS];
    memset(products, 0, (size_t)((n + 1) * n) * sizeof *products);
    basis along = *functions;
    const int32_t across = frame_scale(&along.frame, 1) > frame_scale(&along.frame, 0);
    along.frame.axes[across][0] = along.frame.axes[across][1] = 0;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (f->other_cell < 0 && f->piece == b->pieces[0] &&
            condition_on(sp->model, f->boundary) == CONDITION_DIRICHLET) {
            TRY(add_boundary_data(sp, work, cell, f, &along, products, error));
            b->lifted = true;
        }
    if (b->lifted) {
        dense_least_squares(n, products, products + n * n, weights);
        basis_combine(functions, weights, functions->coefficients + n * functions->terms);
        functions->rows++;
    }
    return IFE_OK;
}

ife_status owned_add_piece(const space *sp, space_work *work, const band_cell *cell, int32_t piece,
                           cell_space *cs, ife_error *error) {
    const int32_t degree = sp->ref->monomials.degree;
    rule *r = &work->rules[0];
    r->count = 0;
    if (!rule_add_piece(r, &sp->geo->grid, cell, piece, 2 * degree))
        return FAIL_MEMORY(error);
    const ife_frame frame = frame_of_piece(r);
    piece_space *ps = &cs->pieces[piece];
    if (!basis_copy(&ps->functions, &frame, &sp->ref->monomials, &work->pool))
        return FAIL_MEMORY(error);
    ps->body = cs->body_count;
    body *b = &cs->bodies[cs->body_count];
    cs->body_count++;
    *b = (body){.count = ps->functions.rows,
                .part = cell->pieces[piece].part,
                .piece_count = 1,
                .pieces = {piece},
                .owned = true};
    const bool sliver = fmax(frame_scale(&frame, 0), frame_scale(&frame, 1)) > sliver_scale;
    if (cell->on_boundary && sliver && !follows_floating_surface(sp, cell, piece))
        TRY(lift_boundary_data(sp, work, cell, b, &ps->functions, error));
    return body_orthogonalize(sp, work, cell, cs, b, error);
}
