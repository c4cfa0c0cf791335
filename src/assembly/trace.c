/* What a body's functions do on its faces. */
#include "assembly/terms.h"

#include "assembly/bulk.h"
#include "base/dense.h"
#include "base/status.h"
#include "geometry/faces.h"

#include <math.h>
#include <string.h>

face_treatment face_treatment_of(const space *sp, int64_t cell, const cell_face *face) {
    const body *near = space_body(sp, cell, face->piece), *far = near;
    if (face->other_cell >= 0) {
        far = space_body(sp, face->other_cell, face->other_piece);
        if (far == near && face->edge == EDGE_NONE && !near->owned)
            return FACE_IMMERSED;
    } else {
        const side_condition *condition = &sp->model->sides[face->side];
        if (condition->kind == CONDITION_NEUMANN && condition->value.kind == FIELD_ABSENT)
            return FACE_NOTHING;
        if (condition->kind != CONDITION_DIRICHLET)
            return FACE_NATURAL;
    }
    if (near->owned || far->owned)
        return FACE_NITSCHE;
    if (sp->model->scheme == SCHEME_GALERKIN)
        return FACE_NOTHING;
    return face->whole_edge ? FACE_SHARED : FACE_PAPER;
}

double scheme_sign(const model *m) {
    return m->scheme == SCHEME_INCOMPLETE ? 0 : m->scheme == SCHEME_NONSYMMETRIC ? 1 : -1;
}

int32_t face_order(const space *sp, int64_t cell, const cell_face *face) {
    int32_t degree = sp->cells[cell].pieces[face->piece].functions.degree;
    if (face->other_cell >= 0) {
        const int32_t other =
            sp->cells[face->other_cell].pieces[face->other_piece].functions.degree;
        degree = other > degree ? other : degree;
    }
    return 2 * degree + 1;
}

double inverse_width(const grid *g, double nx, double ny) {
    const double across = nx / g->h[0], up = ny / g->h[1];
    return sqrt(across * across + up * up);
}

/* Uncut rotated-Q1 cells pass the patch test because the volume term sees only the value at the
 * middle of each edge. Beside another kind of cell, their trace must have that value as its mean.
 */
static void remove_defect(const reference_cell *ref, const body *b, int32_t edge, int32_t n,
                          basis_values *f) {
    if (b->owned || b->piece_count > 1 || edge >= EDGE_DIAGONAL || ref->edge_unknown[edge] < 0)
        return;
    for (int32_t row = 0; row < b->count; row++)
        for (int32_t k = 0; k < n; k++)
            f->value[row][k] -= ref->edge_defect[edge][row];
}

ife_status face_evaluate(const space *sp, int64_t cell, const cell_face *face, int32_t side,
                         const rule *r, int64_t first, face_values *out, ife_error *error) {
    const grid *g = &sp->geo->grid;
    const int64_t index = face_cell(cell, face, side);
    const int32_t piece = face_piece(face, side);
    const band_cell *holder = &sp->geo->cells[index];
    const int32_t n = chunk_size(r->count, first);
    double s[CHUNK], t[CHUNK], x[CHUNK], y[CHUNK];
    for (int32_t k = 0; k < n; k++) {
        s[k] = r->s[first + k] - side * edge_step(face->edge, 0);
        t[k] = r->t[first + k] - side * edge_step(face->edge, 1);
        x[k] = grid_position(g, 0, holder->i, s[k]);
        y[k] = grid_position(g, 1, holder->j, t[k]);
    }
    TRY(beta_evaluate(sp->model, holder->pieces[piece].material,
                      &(point_batch){n, x, y, NULL, NULL}, &out->beta, error));
    const basis *functions = &sp->cells[index].pieces[piece].functions;
    basis_values *f = &out->functions;
    basis_evaluate(functions, g, n, s, t, f);
    for (int32_t row = 0; row < functions->rows; row++)
        for (int32_t k = 0; k < n; k++)
            out->flux[row][k] = beta_flux(&out->beta, k, r->nx[first + k], r->ny[first + k],
                                          f->dx[row][k], f->dy[row][k]);
    remove_defect(sp->ref, space_body(sp, index, piece), face->edge ^ side, n, f);
    return IFE_OK;
}

static bool gather_nitsche_faces(const space *sp, int64_t index, int32_t piece, rule *r) {
    const band_cell *cell = &sp->geo->cells[index];
    const int32_t order = 2 * sp->cells[index].pieces[piece].functions.degree;
    r->count = 0;
    for (int32_t k = 0; k < cell->face_count; k++) {
        const cell_face *face = &cell->faces[k];
        const bool touches =
            face->piece == piece || (k < cell->inner_face_count && face->other_piece == piece);
        if (touches && face_treatment_of(sp, index, face) == FACE_NITSCHE &&
            !rule_add_face(r, &sp->geo->grid, cell, &face->path, order))
            return false;
    }
    return true;
}

/* The functions after the first span the body's, less the constants. */
static void drop_first(int32_t n, const double *matrix, double *rest) {
    for (int32_t row = 1; row < n; row++)
        memcpy(rest + (row - 1) * (n - 1), matrix + row * n + 1, (size_t)(n - 1) * sizeof *rest);
}

/* For the faces whose points are in work->rule. */
static ife_status find_limit(const space *sp, term_work *work, int64_t cell, int32_t piece,
                             const block *energy, double *limit, ife_error *error) {
    const rule *r = &work->rule;
    const int32_t n = energy->count - 1;
    double flux[DENSE_MOST * DENSE_MOST], other[DENSE_MOST * DENSE_MOST];
    memset(flux, 0, (size_t)(n * n) * sizeof *flux);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const int32_t points = chunk_size(r->count, first);
        face_values *f = &work->sides[0];
        TRY(face_evaluate(sp, cell, &(cell_face){.piece = piece, .edge = EDGE_NONE}, 0, r, first, f,
                          error));
        for (int32_t k = 0; k < points; k++) {
            const double weight = r->weight[first + k] /
                                  inverse_width(&sp->geo->grid, r->nx[first + k], r->ny[first + k]);
            for (int32_t row = 0; row < n; row++)
                work->rows[0][row][k] = weight * f->flux[1 + row][k];
        }
        dense_add_products(n, n, points, CHUNK, (const double *)work->rows[0],
                           (const double *)(f->flux + 1), flux);
    }
    double combinations[DENSE_MOST * DENSE_MOST];
    drop_first(energy->count, energy->matrix, other);
    const int32_t kept = dense_orthonormalize(n, other, combinations);
    dense_congruence(kept, n, combinations, flux, other);
    *limit = space_body(sp, cell, piece)->piece_count * dense_eigenvalue_bound(kept, other);
    return IFE_OK;
}

ife_status trace_limit(const space *sp, term_work *work, int64_t cell, int32_t piece,
                       const block *energy, double *limit, ife_error *error) {
    if (!gather_nitsche_faces(sp, cell, piece, &work->rule))
        return FAIL_MEMORY(error);
    return find_limit(sp, work, cell, piece, energy, limit, error);
}

static ife_status plain_limit(const linear_system *sys, term_work *work, int64_t index,
                              int32_t part, int32_t edges, double *limit, ife_error *error) {
    const space *sp = sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    block *energy = NULL;
    TRY(volume_block(sys, work, index, part, &(cell_terms){0}, &energy, error));
    work->rule.count = 0;
    for (int32_t edge = 0; edge < EDGE_DIAGONAL; edge++) {
        const arc path = edge_path(edge, 0, 1);
        if (edges >> edge & 1 && cell->spans[edge].piece == part &&
            !rule_add_face(&work->rule, &sp->geo->grid, cell, &path,
                           2 * sp->ref->shapes[part].degree))
            return FAIL_MEMORY(error);
    }
    return find_limit(sp, work, index, part, energy, limit, error);
}

/* Whole edges are taken, however their neighbours divide them. The result is then the same, to
 * the last bit, for every such cell of a constant material, and can be remembered. */
ife_status plain_limits(const linear_system *sys, term_work *work, int64_t cell, double *limits,
                        ife_error *error) {
    const space *sp = sys->space;
    const band_cell *c = &sp->geo->cells[cell];
    struct known_limits wanted = {.material = c->pieces[0].material};
    for (int32_t k = 0; k < c->face_count; k++)
        wanted.edges |= (face_treatment_of(sp, cell, &c->faces[k]) == FACE_NITSCHE)
                        << c->faces[k].edge;
    struct known_limits *known = &work->known[wanted.material % 4 * 16 + wanted.edges];
    if (known->material != wanted.material || known->edges != wanted.edges ||
        bulk_varies(sp->model, wanted.material)) {
        for (int32_t part = 0; part < sp->ref->parts; part++)
            TRY(plain_limit(sys, work, cell, part, wanted.edges, &wanted.limits[part], error));
        *known = wanted;
    }
    memcpy(limits, known->limits, (size_t)sp->ref->parts * sizeof *limits);
    return IFE_OK;
}
