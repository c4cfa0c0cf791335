/* A body's own block: its energy, its source, and what its functions leave undone on its faces. */
#include "assembly/terms.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/interface.h"

#include <math.h>
#include <string.h>

typedef struct {
    const linear_system *sys;
    const space *space;
    term_work *work;
    int64_t index;
    const band_cell *cell;
    const body *body;
    int32_t rows;   /* the functions, and the lift */
    double *matrix; /* over all the rows */
    double *load;
    cell_terms *terms;
} body_job;

static ife_status add_piece(const body_job *job, int32_t piece, ife_error *error) {
    const space *sp = job->space;
    const basis *functions = &sp->cells[job->index].pieces[piece].functions;
    const int32_t index = job->cell->pieces[piece].material;
    rule *r = &job->work->rule;
    basis_values *f = &job->work->sides[0].functions;
    r->count = 0;
    if (!rule_add_piece(r, &sp->geo->grid, job->cell, piece, 2 * functions->degree))
        return FAIL_MEMORY(error);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        const int32_t n = (int32_t)at.n;
        beta_values beta;
        double source[CHUNK];
        TRY(beta_evaluate(sp->model, index, &at, &beta, error));
        TRY(physics_source(sp->model, index, &at, source, error));
        for (int32_t k = 0; k < n; k++) {
            source[k] = r->weight[first + k] * (source[k] - job->sys->offset);
            job->terms->totals.source += source[k];
            job->terms->totals.magnitude += fabs(source[k]);
            job->terms->totals.volume += r->weight[first + k];
            job->terms->beta = fmax(job->terms->beta, beta_largest(&beta, k));
        }
        basis_evaluate(functions, &sp->geo->grid, n, r->s + first, r->t + first, f);
        energy_add(f, job->rows, n, r->weight + first, &beta, job->matrix);
        dense_add_products(1, job->body->count, n, CHUNK, source, (const double *)f->value,
                           job->load);
    }
    return IFE_OK;
}

static bool set_face_rule(const body_job *job, const cell_face *face) {
    job->work->rule.count = 0;
    return rule_add_face(&job->work->rule, &job->space->geo->grid, job->cell, &face->path,
                         face_order(job->space, job->index, face));
}

/* The flux jump is a line source. The functions differ a little across the true arc; taking the
 * stiffer side's leaves that gap multiplied only by the softer side's flux. */
static ife_status add_flux_jump(const body_job *job, const cell_face *face, ife_error *error) {
    const space *sp = job->space;
    const rule *r = &job->work->rule;
    face_values *sides = job->work->sides;
    interface between;
    TRY(interface_of(sp->model, sp->geo, job->cell, face, &between, error));
    if (!set_face_rule(job, face))
        return FAIL_MEMORY(error);
    const point_batch at = rule_chunk(r, 0);
    jump_values jumps;
    TRY(interface_jumps(sp->model, &between, &at, &jumps, error));
    for (int32_t side = 0; side < 2; side++)
        TRY(face_evaluate(sp, job->index, face, side, r, 0, &sides[side], error));
    const int32_t stiffer = beta_largest(&sides[1].beta, 0) > beta_largest(&sides[0].beta, 0);
    for (int32_t k = 0; k < at.n; k++) {
        jumps.flux[k] *= -r->weight[k];
        job->terms->totals.source += jumps.flux[k];
        job->terms->totals.magnitude += fabs(jumps.flux[k]);
    }
    dense_add_products(1, job->body->count, (int32_t)at.n, CHUNK, jumps.flux,
                       (const double *)sides[stiffer].functions.value, job->load);
    return IFE_OK;
}

/* A rotated-Q1 function's mean along an uncut edge is not its unknown there. In an uncut cell the
 * errors on opposite edges cancel; in a cut one they do not, and need the scheme's edge terms. */
static ife_status add_edge_defect(const body_job *job, const cell_face *face, ife_error *error) {
    const space *sp = job->space;
    const rule *r = &job->work->rule;
    face_values *f = &job->work->sides[0];
    if (!set_face_rule(job, face))
        return FAIL_MEMORY(error);
    TRY(face_evaluate(sp, job->index, face, 0, r, 0, f, error));
    const double length = sp->geo->grid.h[1 - face->edge / 2];
    double defect[MOST_ROWS], flux[MOST_ROWS];
    for (int32_t row = 0; row < job->rows; row++) {
        defect[row] = row == sp->ref->edge_unknown[face->edge] ? -1 : 0;
        flux[row] = 0;
        for (int32_t k = 0; k < r->count; k++) {
            defect[row] += r->plain[k] / length * f->functions.value[row][k];
            flux[row] += r->weight[k] * f->flux[row][k];
        }
    }
    for (int32_t i = 0; i < job->rows; i++)
        for (int32_t j = 0; j < job->rows; j++)
            job->matrix[i * job->rows + j] +=
                scheme_sign(sp->model) * flux[i] * defect[j] - defect[i] * flux[j];
    return IFE_OK;
}

static ife_status add_immersed_faces(const body_job *job, ife_error *error) {
    const space *sp = job->space;
    for (const cell_face *f = job->cell->faces; f < job->cell->faces + job->cell->face_count; f++) {
        if (space_body(sp, job->index, f->piece) != job->body)
            continue;
        const face_treatment treatment = face_treatment_of(sp, job->index, f);
        if (treatment == FACE_IMMERSED && job->body->lifted)
            TRY(add_flux_jump(job, f, error));
        if (treatment == FACE_SHARED && f->edge < EDGE_DIAGONAL &&
            sp->ref->edge_unknown[f->edge] >= 0)
            TRY(add_edge_defect(job, f, error));
    }
    return IFE_OK;
}

ife_status volume_block(const linear_system *sys, term_work *work, int64_t cell, int32_t body_index,
                        cell_terms *terms, block **result, ife_error *error) {
    const space *sp = sys->space;
    const body *b = &sp->cells[cell].bodies[body_index];
    block *out = *result = block_new(sp, cell, body_index, NULL, &work->pool);
    if (!out)
        return FAIL_MEMORY(error);
    const int32_t n = b->count, rows = n + b->lifted;
    double matrix[MOST_ROWS * MOST_ROWS];
    memset(matrix, 0, (size_t)(rows * rows) * sizeof *matrix);
    const body_job job = {sys, sp,   work,   cell,      &sp->geo->cells[cell],
                          b,   rows, matrix, out->load, terms};
    for (int32_t k = 0; k < b->piece_count; k++)
        TRY(add_piece(&job, b->pieces[k], error));
    if (b->piece_count == 2)
        TRY(add_immersed_faces(&job, error));
    for (int32_t i = 0; i < n; i++) {
        memcpy(out->matrix + i * n, matrix + i * rows, (size_t)n * sizeof *matrix);
        out->load[i] -= b->lifted ? matrix[i * rows + n] : 0;
    }
    return IFE_OK;
}
