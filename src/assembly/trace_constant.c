#include "assembly/trace_constant.h"

#include "assembly/treatment.h"
#include "assembly/volume.h"
#include "base/dense.h"
#include "base/status.h"
#include "geometry/faces.h"
#include "geometry/seam_rule.h"

#include <math.h>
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

/* The form of the fluxes, on the faces whose points are in work->rule. It is between the n
 * functions after the first, which span the body's less the constants. */
static ife_status integrate_fluxes(const space *sp, term_work *work, int64_t cell, int32_t piece,
                                   int32_t n, double *flux, ife_error *error) {
    const rule *r = &work->rule;
    face_values *f = &work->sides[0];
    memset(flux, 0, (size_t)(n * n) * sizeof *flux);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const int32_t points = chunk_size(r->count, first);
        TRY(face_evaluate(sp, cell, &(cell_face){.piece = piece, .edge = EDGE_NONE}, 0, r, first, f,
                          error));
        double weight[CHUNK];
        for (int32_t k = 0; k < points; k++)
            weight[k] = r->weight[first + k] /
                        inverse_width(&sp->geo->cells[cell], r->nx[first + k], r->ny[first + k]);
        for (int32_t row = 0; row < n; row++)
            for (int32_t k = 0; k < points; k++)
                work->rows[0][row][k] = weight[k] * f->flux[1 + row][k];
        dense_add_products(n, n, points, CHUNK, (const double *)work->rows[0],
                           (const double *)(f->flux + 1), flux);
    }
    return IFE_OK;
}

/* In a basis that is orthonormal in energy, the pair of forms is one symmetric matrix. Each of
 * these two finds it, and spoils `flux`. */
static double bound_by_scaling(const body *b, double *flux) {
    const int32_t n = b->count - 1;
    double scale[DENSE_MOST];
    for (int32_t k = 0; k < n; k++)
        scale[k] = 1 / sqrt(b->record->functions[1 + k].energy);
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = 0; j < n; j++)
            flux[i * n + j] *= scale[i] * scale[j];
    return dense_eigenvalue_bound(n, flux);
}

static double bound_by_congruence(const block *energy, double *flux) {
    const int32_t n = energy->count - 1;
    double other[DENSE_MOST * DENSE_MOST], combinations[DENSE_MOST * DENSE_MOST];
    for (int32_t row = 0; row < n; row++)
        memcpy(other + row * n, energy->matrix + (1 + row) * (n + 1) + 1,
               (size_t)n * sizeof *other);
    const int32_t kept = dense_orthonormalize(n, other, combinations);
    dense_congruence(kept, n, combinations, flux, other);
    return dense_eigenvalue_bound(kept, other);
}

/* For the faces whose points are in work->rule. */
static ife_status find_constant(const space *sp, term_work *work, int64_t cell, int32_t piece,
                                const block *energy, double *constant, ife_error *error) {
    const body *b = space_body(sp, cell, piece);
    double flux[DENSE_MOST * DENSE_MOST];
    TRY(integrate_fluxes(sp, work, cell, piece, b->count - 1, flux, error));
    const double bound =
        b->diagonal ? bound_by_scaling(b, flux) : bound_by_congruence(energy, flux);
    *constant = b->piece_count * bound;
    return IFE_OK;
}

/* A bit for each edge on which the piece has a Nitsche face. */
static int32_t nitsche_edges(const space *sp, int64_t index, int32_t piece) {
    const band_cell *cell = &sp->geo->cells[index];
    int32_t edges = 0;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (f->piece == piece && face_treatment_of(sp, index, f) == FACE_NITSCHE)
            edges |= 1 << f->edge;
    return edges;
}

static ife_status find_on_edges(const space *sp, term_work *work, int64_t index, int32_t piece,
                                int32_t edges, const block *energy, double *constant,
                                ife_error *error) {
    block *made = NULL;
    if (!energy)
        TRY(volume_block(sp, work, index, piece, &(double){0}, &made, error));
    work->rule.count = 0;
    for (int32_t edge = 0; edge < EDGE_DIAGONAL; edge++) {
        const arc path = edge_path(edge, 0, 1);
        if (edges >> edge & 1 &&
            !seam_rule_add_face(&work->rule, sp->geo, &sp->geo->cells[index], &path,
                                2 * sp->cells[index].pieces[piece].functions.degree))
            return FAIL_MEMORY(error);
    }
    return find_constant(sp, work, index, piece, energy ? energy : made, constant, error);
}

/* Whole edges are taken, however their neighbours divide them. The result is then the same, to
 * the last bit, for every such cell of a constant material, and can be remembered. */
static ife_status uncut_constant(const space *sp, term_work *work, int64_t cell, int32_t piece,
                                 const block *energy, double *constant, ife_error *error) {
    memo_key key = {MEMO_TRACE_CONSTANT, .edges = nitsche_edges(sp, cell, piece)};
    const bool uniform = piece_describe(sp, cell, piece, 0, &key);
    double *known = uniform ? *memo_find(&work->known, &key) : NULL;
    if (known) {
        *constant = *known;
        return IFE_OK;
    }
    TRY(find_on_edges(sp, work, cell, piece, key.edges, energy, constant, error));
    if (uniform)
        *memo_find(&work->known, &key) = constant;
    return IFE_OK;
}

ife_status trace_constant(const space *sp, term_work *work, int64_t cell, int32_t piece,
                          const block *energy, double *constant, ife_error *error) {
    /* The mean flux is then the neighbour's alone, as on a boundary. */
    *constant = INFINITY;
    if (space_body(sp, cell, piece)->core)
        return IFE_OK;
    if (sp->cells[cell].plain || space_body(sp, cell, piece)->whole)
        return uncut_constant(sp, work, cell, piece, energy, constant, error);
    if (!gather_nitsche_faces(sp, cell, piece, &work->rule))
        return FAIL_MEMORY(error);
    return find_constant(sp, work, cell, piece, energy, constant, error);
}
