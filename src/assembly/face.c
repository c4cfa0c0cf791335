/* Integrating the form on a cell's faces: into blocks, or on a solution. */
#include "assembly/form.h"

#include "base/dense.h"
#include "base/status.h"

#include <math.h>

enum { JUMP, MEAN_FLUX, TIMES_JUMP, TIMES_FLUX };

static const body *side_body(const face_job *job, int32_t side) {
    return space_body(job->space, face_cell(job->index, job->face, side),
                      face_piece(job->face, side));
}

static int32_t function_count(const face_job *job) {
    return side_body(job, 0)->count + (job->side_count == 2 ? side_body(job, 1)->count : 0);
}

/* J and S of each function, and in one more row, those of the data and the lifts. */
static void set_rows(const face_job *job, int32_t n, const face_form *form) {
    double(*jump)[CHUNK] = job->work->rows[JUMP], (*flux)[CHUNK] = job->work->rows[MEAN_FLUX];
    const int32_t data = function_count(job);
    for (int32_t k = 0; k < n; k++) {
        jump[data][k] = form->jumps.value[k];
        flux[data][k] = -form->share[1][k] * form->jumps.flux[k];
    }
    for (int32_t side = 0, row = 0; side < job->side_count; side++) {
        const body *b = side_body(job, side);
        const face_values *f = &job->work->sides[side];
        const double sign = side ? -1 : 1;
        for (int32_t i = 0; i < b->count; i++, row++)
            for (int32_t k = 0; k < n; k++) {
                jump[row][k] = sign * f->functions.value[i][k];
                flux[row][k] = form->share[side][k] * f->flux[i][k];
            }
        for (int32_t k = 0; b->lifted && k < n; k++) {
            jump[data][k] += sign * f->functions.value[b->count][k];
            flux[data][k] += form->share[side][k] * f->flux[b->count][k];
        }
    }
}

/* Is given each chunk of each face, with its rows set. */
typedef ife_status (*chunk_visitor)(void *user, const face_job *job, int32_t n,
                                    const double *weight, const face_form *form, ife_error *error);

static ife_status visit_chunks(const face_job *job, chunk_visitor visit, void *user,
                               ife_error *error) {
    const rule *r = &job->work->rule;
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        for (int32_t side = 0; side < job->side_count; side++)
            TRY(face_evaluate(job->space, job->index, job->face, side, r, first,
                              &job->work->sides[side], error));
        face_form form;
        TRY(form_set(job, &at, &form, error));
        set_rows(job, (int32_t)at.n, &form);
        TRY(visit(user, job, (int32_t)at.n, r->weight + first, &form, error));
    }
    return IFE_OK;
}

static ife_status visit_faces(const linear_system *sys, term_work *work, int64_t index,
                              chunk_visitor visit, void *user, ife_error *error) {
    const space *sp = sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    for (const cell_face *face = cell->faces, *end = face + cell->face_count; face < end; face++) {
        face_job job = {.sys = sys,
                        .space = sp,
                        .work = work,
                        .index = index,
                        .face = face,
                        .treatment = face_treatment_of(sp, index, face),
                        .side_count = face->other_cell < 0 ? 1 : 2,
                        .between = {{cell->pieces[face->piece].material}, -1}};
        if (!face->primary || job.treatment < FACE_NATURAL)
            continue;
        if (job.side_count == 2)
            TRY(interface_of(sp->model, sp->geo, cell, face, &job.between, error));
        work->rule.count = 0;
        /* The many short faces of a fine outline fill chunks together. */
        for (;; face++) {
            if (!rule_add_face(&work->rule, &sp->geo->grid, cell, &face->path,
                               face_order(sp, index, face)))
                return FAIL_MEMORY(error);
            if (sp->geo->imperfect || face + 1 == end || face[1].edge != face->edge ||
                face[1].piece != face->piece || face[1].other_piece != face->other_piece)
                break;
        }
        TRY(visit_chunks(&job, visit, user, error));
    }
    return IFE_OK;
}

/* ---- Into blocks */

static void add_form(const face_job *job, block *b, int32_t n, const double *weight,
                     const face_form *form) {
    double(*rows)[MOST_BLOCK_ROWS + 1][CHUNK] = job->work->rows;
    const double sign = scheme_sign(job->space->model);
    for (int32_t row = 0; row <= b->count; row++) {
        /* The data move to the right-hand side. */
        const double side = row < b->count ? 1 : -1;
        for (int32_t k = 0; k < n; k++) {
            const double jump = rows[JUMP][row][k], flux = rows[MEAN_FLUX][row][k];
            rows[TIMES_JUMP][row][k] =
                side * weight[k] * (form->penalty[k] * jump - form->trust[k] * flux);
            rows[TIMES_FLUX][row][k] = side * weight[k] * sign * form->trust[k] *
                                       (jump + form->jumps.resistance[k] * flux);
        }
    }
    for (int32_t part = JUMP; part <= MEAN_FLUX; part++) {
        const double *test = (const double *)rows[part];
        const double *trial = (const double *)rows[TIMES_JUMP + part];
        dense_add_products(b->count, b->count, n, CHUNK, test, trial, b->matrix);
        dense_add_products(1, b->count, n, CHUNK, trial + b->count * CHUNK, test, b->load);
    }
}

/* Neumann data, and a flux jump, which acts on side 1's functions. */
static void add_sources(const face_job *job, block *b, cell_terms *terms, int32_t n,
                        const double *weight, const face_form *form) {
    const bool inner = job->side_count == 2;
    double density[CHUNK];
    for (int32_t k = 0; k < n; k++) {
        density[k] = weight[k] * (inner ? form->jumps.flux[k] : form->inflow[k]);
        terms->totals.source -= inner ? density[k] : 0;
        terms->totals.inflow += inner ? 0 : density[k];
        terms->totals.magnitude += fabs(density[k]);
        terms->anchored |= !inner && weight[k] * form->penalty[k] > 0;
    }
    const int32_t first = inner ? side_body(job, 0)->count : 0;
    dense_add_products(1, b->count - first, n, CHUNK, density, job->work->rows[JUMP][first],
                       b->load + first);
}

/* One block serves all the faces between the same two bodies along one edge. */
static block *block_for(const face_job *job, cell_terms *terms) {
    const space *sp = job->space;
    const cell_face *face = job->face;
    const int32_t near = sp->cells[job->index].pieces[face->piece].body;
    block **link = &terms->blocks;
    for (; *link; link = &(*link)->next) {
        const cell_face *known = (*link)->face;
        if (known && (*link)->body == near && known->edge == face->edge &&
            (face->other_cell < 0 || space_body(sp, known->other_cell, known->other_piece) ==
                                         space_body(sp, face->other_cell, face->other_piece)))
            return *link;
    }
    *link = block_new(sp, job->index, near, face, &job->work->pool);
    return *link;
}

static ife_status add_to_block(void *terms, const face_job *job, int32_t n, const double *weight,
                               const face_form *form, ife_error *error) {
    block *b = block_for(job, terms);
    if (!b)
        return FAIL_MEMORY(error);
    add_form(job, b, n, weight, form);
    add_sources(job, b, terms, n, weight, form);
    return IFE_OK;
}

ife_status face_blocks(linear_system *sys, term_work *work, int64_t cell, ife_error *error) {
    return visit_faces(sys, work, cell, add_to_block, &sys->cells[cell], error);
}

/* ---- On a solution */

typedef struct {
    const space_function *u;
    double sum;
} energy_sum;

/* The symmetric form of u with itself, less what a contact resistance truly dissipates. */
static ife_status add_to_energy(void *user, const face_job *job, int32_t n, const double *weight,
                                const face_form *form, ife_error *error) {
    (void)error;
    energy_sum *energy = user;
    const int32_t count = function_count(job);
    double weights[MOST_BLOCK_ROWS + 1];
    local_unknown unknowns[MOST_BLOCK_ROWS];
    face_unknowns(job->space, job->index, job->face, unknowns);
    for (int32_t row = 0; row < count; row++)
        weights[row] = local_value(energy->u, &unknowns[row]);
    weights[count] = 1;
    for (int32_t k = 0; k < n && job->treatment != FACE_NATURAL; k++) {
        double jump = 0, flux = 0;
        for (int32_t row = 0; row <= count; row++) {
            jump += weights[row] * job->work->rows[JUMP][row][k];
            flux += weights[row] * job->work->rows[MEAN_FLUX][row][k];
        }
        const double miss = jump + form->jumps.resistance[k] * flux;
        energy->sum += weight[k] * form->trust[k] * miss * (form->penalty[k] * miss - 2 * flux);
    }
    return IFE_OK;
}

ife_status face_energy(const linear_system *sys, term_work *work, int64_t cell,
                       const space_function *u, double *energy, ife_error *error) {
    energy_sum total = {u, 0};
    if (sys->cells[cell].coupled)
        TRY(visit_faces(sys, work, cell, add_to_energy, &total, error));
    *energy += total.sum;
    return IFE_OK;
}
