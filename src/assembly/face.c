/* The terms between two bodies, and between a body and a boundary condition.
 *
 * With J(u) = u_0 - u_1 plus the given jump, and S(u) a weighted mean of beta du/dn, all are
 *     J(v) (penalty J(u) - trust S(u)) + sign trust S(v) (J(u) + R S(u)).
 * A contact resistance R enters as trust = 1 / (1 + gamma R) and penalty = gamma trust, which
 * passes from Nitsche's terms at R = 0 to [u][v] / R without locking (Juntunen and Stenberg). */
#include "assembly/terms.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/interface.h"

#include <math.h>

static const double paper_penalty = 10;

/* Any factor above 1 is coercive. These gave the steadiest rates; more stiffens first degree. */
static double nitsche_margin(const reference_cell *ref) {
    return ref->degree == 1 ? 4 : 8;
}

typedef struct {
    linear_system *sys;
    const space *space;
    term_work *work;
    int64_t index;
    const cell_face *face;
    face_treatment treatment;
    int32_t side_count;
    interface between;
    block *block;
} face_job;

/* The coefficients of the form at each point of a chunk. */
typedef struct {
    double share[2][CHUNK]; /* of each side in the mean flux */
    double penalty[CHUNK], trust[CHUNK];
    double inflow[CHUNK];
    jump_values jumps;
} face_form;

/* At least 1; more when a piece is so small that its own width, and not the cell's, should set how
 * firmly it is tied to its neighbours. */
static double smallness(const face_job *job) {
    double factor = 1;
    for (int32_t side = 0; side < job->side_count; side++) {
        const cell_space *cs = &job->space->cells[side ? job->face->other_cell : job->index];
        const piece_space *ps = &cs->pieces[side ? job->face->other_piece : job->face->piece];
        const ife_frame *frame = &ps->functions.frame;
        if (cs->bodies[ps->body].piece_count == 1)
            factor = fmax(factor, 0.05 * fmin(frame_scale(frame, 0), frame_scale(frame, 1)));
    }
    return factor;
}

/* Whether this is the long side of a straight sliver, whose lift has taken the data. */
static bool lifts_side_data(const face_job *job, double nx, double ny) {
    const body *b = space_body(job->space, job->index, job->face->piece);
    const ife_frame *f = &job->space->cells[job->index].pieces[job->face->piece].functions.frame;
    const double thinness = fmax(fabs(f->axes[0][0] * nx + f->axes[0][1] * ny),
                                 fabs(f->axes[1][0] * nx + f->axes[1][1] * ny));
    return job->side_count == 1 && b->lifted && thinness > 1e5;
}

static void set_nitsche_weights(const face_job *job, const point_batch *at, face_form *form,
                                double *gamma) {
    const reference_cell *ref = job->space->ref;
    const double least = ref->degree * ref->degree * smallness(job);
    for (int32_t k = 0; k < at->n; k++) {
        const double nx = at->nx[k], ny = at->ny[k];
        const double scale = inverse_width(&job->space->geo->grid, nx, ny);
        double limit[2] = {INFINITY, INFINITY}, plain = 0;
        for (int32_t side = 0; side < job->side_count; side++) {
            const cell_terms *terms = &job->sys->cells[side ? job->face->other_cell : job->index];
            const double beta = beta_flux(&job->work->sides[side].beta, k, nx, ny, nx, ny);
            limit[side] =
                fmax(terms->limits[side ? job->face->other_piece : job->face->piece], least * beta);
            plain = fmax(plain, least * beta);
        }
        /* Not one less the other, which would lose the stiff side's small share to round-off. */
        form->share[0][k] = 1 / (1 + limit[0] / limit[1]);
        form->share[1][k] = 1 / (1 + limit[1] / limit[0]);
        gamma[k] = nitsche_margin(ref) * limit[0] * form->share[0][k] * scale;
        /* On a sliver's face, a resistance of this size costs less than round-off would. */
        const double largest = 1e8 * plain * scale / arc_extent(&job->face->path);
        if (gamma[k] > largest && !lifts_side_data(job, nx, ny))
            form->jumps.resistance[k] += 1 / largest - 1 / gamma[k];
    }
}

/* S max(beta) / |e|, with the cell's width across the edge for |e| when that is less. */
static double paper_gamma(const face_job *job, int32_t k) {
    const double *h = job->space->geo->grid.h, given = job->space->model->penalty;
    const int32_t edge = job->face->edge;
    const double length = edge == EDGE_DIAGONAL ? hypot(h[0], h[1]) : h[1 - edge / 2];
    const double width = (edge == EDGE_DIAGONAL ? 2 : 1) * h[0] * h[1] / length;
    double beta = 0;
    for (int32_t side = 0; side < job->side_count; side++) {
        beta = fmax(beta, job->sys->cells[side ? job->face->other_cell : job->index].beta);
        beta = fmax(beta, beta_largest(&job->work->sides[side].beta, k));
    }
    return (isnan(given) ? paper_penalty : given) * beta / fmin(length, width);
}

static void set_weights(const face_job *job, const point_batch *at, face_form *form) {
    double gamma[CHUNK];
    if (job->treatment == FACE_NITSCHE)
        set_nitsche_weights(job, at, form, gamma);
    for (int32_t k = 0; k < at->n; k++) {
        if (job->treatment != FACE_NITSCHE) {
            gamma[k] = paper_gamma(job, k);
            form->share[0][k] = 1.0 / job->side_count;
            form->share[1][k] = 1 - form->share[0][k];
        }
        form->trust[k] = 1 / (1 + gamma[k] * form->jumps.resistance[k]);
        form->penalty[k] = gamma[k] * form->trust[k];
    }
}

static ife_status set_form(const face_job *job, const point_batch *at, face_form *form,
                           ife_error *error) {
    const model *m = job->space->model;
    *form = (face_form){0};
    if (job->side_count == 2) {
        TRY(interface_jumps(m, &job->between, at, &form->jumps, error));
    } else {
        const side_id side = (side_id)job->face->side;
        const bool neumann = m->sides[side].kind == CONDITION_NEUMANN;
        TRY(physics_side(m, side, job->between.material[0], at,
                         neumann ? form->inflow : form->jumps.value, form->penalty, error));
        for (int32_t k = 0; k < at->n; k++)
            form->jumps.value[k] = -form->jumps.value[k];
    }
    if (job->treatment != FACE_NATURAL)
        set_weights(job, at, form);
    return IFE_OK;
}

enum { JUMP, MEAN_FLUX, TIMES_JUMP, TIMES_FLUX };

/* J and S of each function, and in one more row, those of the data and the lifts. */
static void set_rows(const face_job *job, int32_t n, const face_form *form) {
    double(*jump)[CHUNK] = job->work->rows[JUMP], (*flux)[CHUNK] = job->work->rows[MEAN_FLUX];
    const int32_t data = job->block->count;
    for (int32_t k = 0; k < n; k++) {
        jump[data][k] = form->jumps.value[k];
        flux[data][k] = -form->share[1][k] * form->jumps.flux[k];
    }
    for (int32_t side = 0, row = 0; side < job->side_count; side++) {
        const body *b = side ? space_body(job->space, job->face->other_cell, job->face->other_piece)
                             : space_body(job->space, job->index, job->face->piece);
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

static void add_form(const face_job *job, int32_t n, const double *weight, const face_form *form) {
    double(*rows)[MOST_BLOCK_ROWS + 1][CHUNK] = job->work->rows;
    block *b = job->block;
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
static void add_sources(const face_job *job, int32_t n, const double *weight,
                        const face_form *form) {
    cell_terms *terms = &job->sys->cells[job->index];
    const bool inner = job->side_count == 2;
    double density[CHUNK];
    for (int32_t k = 0; k < n; k++) {
        density[k] = weight[k] * (inner ? form->jumps.flux[k] : form->inflow[k]);
        terms->totals.source -= inner ? density[k] : 0;
        terms->totals.inflow += inner ? 0 : density[k];
        terms->totals.magnitude += fabs(density[k]);
        terms->anchored |= !inner && weight[k] * form->penalty[k] > 0;
    }
    block *b = job->block;
    const int32_t first = inner ? job->space->cells[job->index].bodies[b->body].count : 0;
    dense_add_products(1, b->count - first, n, CHUNK, density, job->work->rows[JUMP][first],
                       b->load + first);
}

static ife_status integrate(const face_job *job, ife_error *error) {
    const rule *r = &job->work->rule;
    for (int64_t first = 0; first < r->count; first += CHUNK) {
        const point_batch at = rule_chunk(r, first);
        for (int32_t side = 0; side < job->side_count; side++)
            TRY(face_evaluate(job->space, job->index, job->face, side, r, first,
                              &job->work->sides[side], error));
        face_form form;
        TRY(set_form(job, &at, &form, error));
        set_rows(job, (int32_t)at.n, &form);
        add_form(job, (int32_t)at.n, r->weight + first, &form);
        add_sources(job, (int32_t)at.n, r->weight + first, &form);
    }
    return IFE_OK;
}

/* One block serves all the faces between the same two bodies along one edge. */
static block *block_for(const face_job *job) {
    const space *sp = job->space;
    const cell_face *face = job->face;
    const int32_t near = sp->cells[job->index].pieces[face->piece].body;
    block **link = &job->sys->cells[job->index].blocks;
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

ife_status face_blocks(linear_system *sys, term_work *work, int64_t index, ife_error *error) {
    const space *sp = sys->space;
    const band_cell *cell = &sp->geo->cells[index];
    for (const cell_face *face = cell->faces, *end = face + cell->face_count; face < end; face++) {
        face_job job = {sys,
                        sp,
                        work,
                        index,
                        face,
                        face_treatment_of(sp, index, face),
                        face->other_cell < 0 ? 1 : 2,
                        .between = {{cell->pieces[face->piece].material}, -1}};
        if (!face->primary || job.treatment < FACE_NATURAL)
            continue;
        if (job.side_count == 2)
            TRY(interface_of(sp->model, sp->geo, cell, face, &job.between, error));
        job.block = block_for(&job);
        work->rule.count = 0;
        /* The many short faces of a fine outline fill chunks together. */
        for (;; face++) {
            if (!job.block || !rule_add_face(&work->rule, &sp->geo->grid, cell, &face->path,
                                             face_order(sp, index, face)))
                return FAIL_MEMORY(error);
            if (sp->geo->imperfect || face + 1 == end || face[1].edge != face->edge ||
                face[1].piece != face->piece || face[1].other_piece != face->other_piece)
                break;
        }
        TRY(integrate(&job, error));
    }
    return IFE_OK;
}
