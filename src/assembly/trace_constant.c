#include "assembly/trace_constant.h"

#include "assembly/bulk.h"
#include "assembly/treatment.h"
#include "assembly/volume.h"
#include "base/dense.h"
#include "base/status.h"
#include "geometry/faces.h"
#include "geometry/seam_rule.h"

#include <string.h>

static bool gather_nitsche_faces(const space *sp, int64_t index, int32_t piece, rule *r) {
    const band_cell *cell = &sp->geo->cells[index];
    const int32_t order = 2 * sp->cells[index].pieces[piece].functions.degree;
    r->count = 0;
    for (int32_t k = 0; k < cell->face_count; k++) {
        const cell_face *face = &cell->faces[k];
        const bool touches =
            face->piece == piece || (k < cell->inner_face_count && face->other_piece == piece);
        if (!touches || face_treatment_of(sp, index, face) != FACE_NITSCHE)
            continue;
        const int64_t first = r->count;
        if (!seam_rule_add_face(r, sp->geo, cell, &face->path, order))
            return false;
        for (int64_t point = first; face->piece != piece && point < r->count; point++) {
            r->nx[point] = -r->nx[point];
            r->ny[point] = -r->ny[point];
        }
    }
    return true;
}

/* The functions after the first span the body's, less the constants. */
static void drop_first(int32_t n, const double *matrix, double *rest) {
    for (int32_t row = 1; row < n; row++)
        memcpy(rest + (row - 1) * (n - 1), matrix + row * n + 1, (size_t)(n - 1) * sizeof *rest);
}

/* For the faces whose points are in work->rule. */
static ife_status find_constant(const space *sp, term_work *work, int64_t cell, int32_t piece,
                                const block *energy, double *constant, ife_error *error) {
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
            const double weight =
                r->weight[first + k] /
                inverse_width(&sp->geo->cells[cell], r->nx[first + k], r->ny[first + k]);
            for (int32_t row = 0; row < n; row++)
                work->rows[0][row][k] = weight * f->flux[1 + row][k];
        }
        dense_add_products(n, n, points, CHUNK, (const double *)work->rows[0],
                           (const double *)(f->flux + 1), flux);
    }
    /* In a basis that is orthonormal in energy, the pair of forms is one symmetric matrix. */
    double combinations[DENSE_MOST * DENSE_MOST];
    drop_first(energy->count, energy->matrix, other);
    const int32_t kept = dense_orthonormalize(n, other, combinations);
    dense_congruence(kept, n, combinations, flux, other);
    *constant = space_body(sp, cell, piece)->piece_count * dense_eigenvalue_bound(kept, other);
    return IFE_OK;
}

ife_status trace_constant(const space *sp, term_work *work, int64_t cell, int32_t piece,
                          const block *energy, double *constant, ife_error *error) {
    /* The mean flux is then the neighbour's alone, as on a boundary. */
    *constant = INFINITY;
    if (space_body(sp, cell, piece)->core)
        return IFE_OK;
    if (!gather_nitsche_faces(sp, cell, piece, &work->rule))
        return FAIL_MEMORY(error);
    return find_constant(sp, work, cell, piece, energy, constant, error);
}

static ife_status plain_constant(const space *sp, term_work *work, int64_t index, int32_t part,
                                 int32_t edges, double *constant, ife_error *error) {
    const band_cell *cell = &sp->geo->cells[index];
    block *energy = NULL;
    double beta = 0;
    TRY(volume_block(sp, work, index, part, &beta, &energy, error));
    work->rule.count = 0;
    for (int32_t edge = 0; edge < EDGE_DIAGONAL; edge++) {
        const arc path = edge_path(edge, 0, 1);
        if (edges >> edge & 1 && cell->spans[edge].piece == part &&
            !seam_rule_add_face(&work->rule, sp->geo, cell, &path,
                                2 * sp->ref->shapes[part].degree))
            return FAIL_MEMORY(error);
    }
    return find_constant(sp, work, index, part, energy, constant, error);
}

/* Whole edges are taken, however their neighbours divide them. The result is then the same, to
 * the last bit, for every such cell of a constant material, and can be remembered. */
ife_status plain_trace_constants(const space *sp, term_work *work, int64_t cell, double *constants,
                                 ife_error *error) {
    const band_cell *c = &sp->geo->cells[cell];
    known_constants wanted = {.material = c->pieces[0].material};
    for (int32_t k = 0; k < c->face_count; k++)
        if (face_treatment_of(sp, cell, &c->faces[k]) == FACE_NITSCHE)
            wanted.edges |= 1 << c->faces[k].edge;
    known_constants *known = &work->known[wanted.material % KNOWN_MATERIALS][wanted.edges];
    if (known->material != wanted.material || known->edges != wanted.edges ||
        bulk_varies(sp->model, wanted.material)) {
        for (int32_t part = 0; part < sp->ref->parts; part++)
            TRY(plain_constant(sp, work, cell, part, wanted.edges, &wanted.constants[part], error));
        *known = wanted;
    }
    memcpy(constants, known->constants, (size_t)sp->ref->parts * sizeof *constants);
    return IFE_OK;
}
