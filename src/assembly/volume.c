#include "assembly/volume.h"

#include "assembly/core_energy.h"
#include "assembly/treatment.h"
#include "base/dense.h"
#include "base/status.h"
#include "geometry/seam_rule.h"
#include "space/jumps.h"
#include "space/moments.h"

#include <math.h>
#include <string.h>

typedef struct {
    const space *space;
    term_work *work;
    int64_t index;
    const band_cell *cell;
    const body *body;
} body_job;

static const basis *functions_on(const body_job *job, int32_t piece) {
    return &job->space->cells[job->index].pieces[piece].functions;
}

static ife_status set_piece_rule(const body_job *job, int32_t piece, ife_error *error) {
    job->work->rule.count = 0;
    return seam_rule_add_piece(&job->work->rule, job->space->geo, job->cell, piece,
                               2 * functions_on(job, piece)->degree)
               ? IFE_OK
               : FAIL_MEMORY(error);
}

static bool is_own_face(const body_job *job, const cell_face *face, face_treatment treatment) {
    return space_body(job->space, job->index, face->piece) == job->body &&
           face_treatment_of(job->space, job->index, face) == treatment;
}

/* ---- The energy, between the first `rows` of the functions and the lift */

static ife_status add_piece_energy(const body_job *job, int32_t piece, int32_t rows, double *matrix,
                                   double *largest_beta, ife_error *error) {
    const rule *r = &job->work->rule;
    basis_values *f = &job->work->sides[0].functions;
    TRY(set_piece_rule(job, piece, error));
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        const int32_t n = (int32_t)at.n;
        beta_values beta;
        TRY(beta_evaluate(job->space->model, job->cell->pieces[piece].material, &at, &beta, error));
        for (int32_t k = 0; k < n; k++)
            *largest_beta = fmax(*largest_beta, beta_largest(&beta, k));
        basis_evaluate(functions_on(job, piece), job->cell->h, n, r->s + first, r->t + first, f);
        energy_add(f, rows, n, r->weight + first, &beta, matrix);
    }
    return IFE_OK;
}

/* A rotated-Q1 function's mean along an uncut edge is not its unknown there. In an uncut cell the
 * errors on opposite edges cancel; in a cut one they do not, and need the scheme's edge terms:
 *     sign (beta dv/dn, d(u)) - (beta du/dn, d(v)),    d = the mean less the unknown. */
static ife_status add_edge_defect(const body_job *job, const cell_face *face, int32_t rows,
                                  double *matrix, ife_error *error) {
    const space *sp = job->space;
    const rule *r = &job->work->rule;
    face_values *f = &job->work->sides[0];
    TRY(face_set_rule(sp, job->work, job->index, face, error));
    const double length = job->cell->h[1 - face->edge / 2];
    double defect[MOST_ROWS] = {0}, flux[MOST_ROWS] = {0};
    defect[sp->ref->edge_unknown[face->edge]] = -1;
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        TRY(face_evaluate(sp, job->index, face, 0, r, first, f, error));
        for (int32_t row = 0; row < rows; row++)
            for (int32_t k = 0; k < chunk_size(r->count, first); k++) {
                defect[row] += r->plain[first + k] / length * f->functions.value[row][k];
                flux[row] += r->weight[first + k] * f->flux[row][k];
            }
    }
    for (int32_t i = 0; i < rows; i++)
        for (int32_t j = 0; j < rows; j++)
            matrix[i * rows + j] +=
                scheme_sign(sp->model) * flux[i] * defect[j] - defect[i] * flux[j];
    return IFE_OK;
}

static ife_status add_energy(const body_job *job, int32_t rows, double *matrix,
                             double *largest_beta, ife_error *error) {
    const band_cell *cell = job->cell;
    for (int32_t k = 0; k < job->body->piece_count; k++)
        TRY(add_piece_energy(job, job->body->pieces[k], rows, matrix, largest_beta, error));
    if (job->body->piece_count == 1)
        return IFE_OK;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (f->edge < EDGE_DIAGONAL && job->space->ref->edge_unknown[f->edge] >= 0 &&
            is_own_face(job, f, FACE_SHARED))
            TRY(add_edge_defect(job, f, rows, matrix, error));
    return IFE_OK;
}

/* Into a zeroed matrix. */
static ife_status fill_matrix(const body_job *job, double *matrix, double *largest_beta,
                              ife_error *error) {
    const int32_t n = job->body->count;
    if (job->body->core)
        return core_add_energy(job->space, job->work, job->index, job->body, matrix, error);
    if (!job->body->diagonal)
        return add_energy(job, n, matrix, largest_beta, error);
    for (int32_t k = 0; k < n; k++)
        matrix[k * n + k] = job->body->record->functions[k].energy;
    return IFE_OK;
}

/* On a cell that stands in for all those with this key. */
static ife_status find_shared_matrix(body_job job, const memo_key *key, block *b,
                                     ife_error *error) {
    void **known = memo_find(&job.work->known, key);
    b->shares_matrix = true;
    b->matrix = *known;
    if (b->matrix)
        return IFE_OK;
    b->matrix = ARENA_NEW(&job.work->pool, double, b->count * b->count);
    if (!b->matrix)
        return FAIL_MEMORY(error);
    cell_piece pieces[2];
    band_cell cell = cell_at(&job.space->geo->grid, job.cell->place);
    cell_make_whole(&cell, job.space->geo->triangles, job.cell->pieces[0].material, pieces);
    job.cell = &cell;
    TRY(fill_matrix(&job, b->matrix, &(double){0}, error));
    *known = b->matrix;
    return IFE_OK;
}

/* Where beta varies, that is left to the points of the energy's rule. */
static void raise_by_constants(const body_job *job, double *largest_beta) {
    for (int32_t k = 0; k < job->body->piece_count; k++) {
        const int32_t index = job->cell->pieces[job->body->pieces[k]].material;
        beta_values beta;
        if (beta_fill_constant(job->space->model, index, 1, &beta))
            *largest_beta = fmax(*largest_beta, beta_largest(&beta, 0));
    }
}

ife_status volume_block(const space *sp, term_work *work, int64_t cell, int32_t body_index,
                        double *beta, block **result, ife_error *error) {
    const body_job job = {sp, work, cell, &sp->geo->cells[cell],
                          &sp->cells[cell].bodies[body_index]};
    /* The system keeps no block for a plain cell. */
    arena *pool = sp->cells[cell].plain ? &work->passing : &work->pool;
    block *b = block_new(sp, cell, body_index, NULL, pool);
    *result = b;
    if (!b)
        return FAIL_MEMORY(error);
    raise_by_constants(&job, beta);
    memo_key key = {.kind = MEMO_VOLUME_MATRIX};
    if (piece_describe(sp, cell, job.body->pieces[0], 0, &key))
        return find_shared_matrix(job, &key, b, error);
    b->matrix = ARENA_NEW(pool, double, b->count * b->count);
    if (!b->matrix)
        return FAIL_MEMORY(error);
    return fill_matrix(&job, b->matrix, beta, error);
}

/* ---- The load */

static bool has_source(const body_job *job, int32_t piece, double offset) {
    const int32_t index = job->cell->pieces[piece].material;
    return !field_is_zero(&job->space->model->materials[index].source) || offset != 0;
}

static ife_status add_source(const body_job *job, int32_t piece, double offset, double *load,
                             data_totals *totals, ife_error *error) {
    const rule *r = &job->work->rule;
    const basis *functions = functions_on(job, piece);
    basis_values *f = &job->work->sides[0].functions;
    const bool by_moments = job->body->framed || job->body->whole;
    moment_table table;
    moments_start(&table, &functions->frame, functions->total);
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        const int32_t n = (int32_t)at.n;
        double source[CHUNK];
        TRY(physics_source(job->space->model, job->cell->pieces[piece].material, &at, source,
                           error));
        for (int32_t k = 0; k < n; k++) {
            source[k] = r->weight[first + k] * (source[k] - offset);
            totals->source += source[k];
            totals->magnitude += fabs(source[k]);
        }
        if (by_moments) {
            moments_add(&table, n, r->s + first, r->t + first, source);
            continue;
        }
        basis_evaluate(functions, job->cell->h, n, r->s + first, r->t + first, f);
        dense_add_products(1, job->body->count, n, CHUNK, source, (const double *)f->value, load);
    }
    if (by_moments)
        moments_apply(&table, functions, job->body->count, load);
    return IFE_OK;
}

/* With no source, a body that has recorded its volume needs no rule. */
static ife_status add_sources(const body_job *job, double offset, double *load, data_totals *totals,
                              ife_error *error) {
    const body *b = job->body;
    const rule *r = &job->work->rule;
    const bool recorded = b->owned && !b->core;
    if (recorded)
        totals->volume += b->record->volume * job->cell->size * job->cell->size;
    for (const int32_t *piece = b->pieces; piece < b->pieces + b->piece_count; piece++) {
        const bool loaded = has_source(job, *piece, offset);
        if (recorded && !loaded)
            continue;
        TRY(set_piece_rule(job, *piece, error));
        for (int64_t k = 0; !recorded && k < r->count; k++)
            totals->volume += r->weight[k];
        if (loaded)
            TRY(add_source(job, *piece, offset, load, totals, error));
    }
    return IFE_OK;
}

/* The flux jump is a line source. The functions differ a little across the true arc; taking the
 * stiffer side's leaves that gap multiplied only by the softer side's flux. */
static ife_status add_flux_jump(const body_job *job, const cell_face *face, double *load,
                                data_totals *totals, ife_error *error) {
    const space *sp = job->space;
    const rule *r = &job->work->rule;
    face_values *sides = job->work->sides;
    const interface between = interface_of(sp->geo, job->cell, face);
    TRY(face_set_rule(sp, job->work, job->index, face, error));
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        jump_values jumps;
        TRY(interface_jumps(sp->model, &between, &at, &jumps, error));
        for (int32_t side = 0; side < 2; side++)
            TRY(face_evaluate(sp, job->index, face, side, r, first, &sides[side], error));
        const int32_t stiffer = beta_largest(&sides[1].beta, 0) > beta_largest(&sides[0].beta, 0);
        for (int32_t k = 0; k < at.n; k++) {
            jumps.flux[k] *= -r->weight[first + k];
            totals->source += jumps.flux[k];
            totals->magnitude += fabs(jumps.flux[k]);
        }
        dense_add_products(1, job->body->count, (int32_t)at.n, CHUNK, jumps.flux,
                           (const double *)sides[stiffer].functions.value, load);
    }
    return IFE_OK;
}

static ife_status subtract_lift(const body_job *job, double *load, ife_error *error) {
    const int32_t n = job->body->count, rows = n + 1;
    double matrix[MOST_ROWS * MOST_ROWS], beta = 0;
    memset(matrix, 0, (size_t)(rows * rows) * sizeof *matrix);
    TRY(add_energy(job, rows, matrix, &beta, error));
    for (int32_t i = 0; i < n; i++)
        load[i] -= matrix[i * rows + n];
    return IFE_OK;
}

ife_status volume_load(const space *sp, term_work *work, int64_t cell, int32_t body_index,
                       double offset, double *load, data_totals *totals, ife_error *error) {
    const body_job job = {sp, work, cell, &sp->geo->cells[cell],
                          &sp->cells[cell].bodies[body_index]};
    TRY(add_sources(&job, offset, load, totals, error));
    if (!job.body->lifted)
        return IFE_OK;
    for (const cell_face *f = job.cell->faces; f < job.cell->faces + job.cell->face_count; f++)
        if (is_own_face(&job, f, FACE_IMMERSED))
            TRY(add_flux_jump(&job, f, load, totals, error));
    return subtract_lift(&job, load, error);
}
