#include "assembly/form.h"

#include "base/status.h"

#include <math.h>

/* S, with which the paper's tables come out. */
static const double paper_penalty = 10;

/* A penalty above this many times beta over the cell's width costs more in round-off than the small
 * resistance that stands in for the rest of it. A floating potential bears more: the round-off in
 * its terms acts on both of their sides, and so cancels. */
static const double stiffest = 1e8, stiffest_floating = 1e11;

/* A piece is small when its frame magnifies it by more than one over this, in both directions. */
static const double small_piece = 0.05;

/* A sliver that its frame magnifies this much across a face is straight for all purposes. */
static const double straight_sliver = 1e5;

/* Any factor above 1 is coercive. These gave the steadiest rates; more stiffens first degree. */
static double nitsche_margin(const space *sp) {
    return sp->ref->degree == 1 && scheme_sign(sp->model) < 0 ? 3 : 8;
}

static const band_cell *side_cell(const face_job *job, int32_t side) {
    return &job->space->geo->cells[face_cell(job->index, job->face, side)];
}

static const cell_terms *side_terms(const face_job *job, int32_t side) {
    return &job->sys->cells[face_cell(job->index, job->face, side)];
}

/* At least 1; more when a piece is so small that its own width, and not the cell's, should set how
 * firmly it is tied to its neighbours. */
static double smallness(const face_job *job) {
    double factor = 1;
    for (int32_t side = 0; side < job->side_count; side++) {
        const cell_space *cs = &job->space->cells[face_cell(job->index, job->face, side)];
        const piece_space *ps = &cs->pieces[face_piece(job->face, side)];
        const ife_frame *frame = &ps->functions.frame;
        if (cs->bodies[ps->body].piece_count == 1)
            factor = fmax(factor, small_piece * fmin(frame_scale(frame, 0), frame_scale(frame, 1)));
    }
    return factor;
}

/* Whether this is the long side of a straight sliver, whose lift has taken the data. */
static bool lifts_boundary_data(const face_job *job, double nx, double ny) {
    const body *b = space_body(job->space, job->index, job->face->piece);
    const ife_frame *f = &job->space->cells[job->index].pieces[job->face->piece].functions.frame;
    const double thinness = fmax(fabs(f->axes[0][0] * nx + f->axes[0][1] * ny),
                                 fabs(f->axes[1][0] * nx + f->axes[1][1] * ny));
    return job->side_count == 1 && b->lifted && thinness > straight_sliver;
}

/* With t_k = C_k / width for the trace constant C_k of side k, which is at least degree^2 beta,
 *     share_0 = t_1 / (t_0 + t_1),    gamma = margin t_0 t_1 / (t_0 + t_1).
 * The flux is then the softer or larger side's, and the form is coercive at any contrast and for
 * any cut (Annavarapu, Hautefeuille and Dolbow, Comput. Methods Appl. Mech. Engrg. 225, 2012). */
static void set_nitsche_weights(const face_job *job, const point_batch *at, face_form *form,
                                double *gamma) {
    const space *sp = job->space;
    const double least = sp->ref->degree * sp->ref->degree * smallness(job);
    const bool floats = job->side_count == 1 && sp->potentials[job->face->boundary] >= 0;
    const double most = (floats ? stiffest_floating : stiffest) / arc_extent(&job->face->path);
    for (int32_t k = 0; k < at->n; k++) {
        const double nx = at->nx[k], ny = at->ny[k];
        double t[2] = {INFINITY, INFINITY}, usual = 0;
        for (int32_t side = 0; side < job->side_count; side++) {
            const double per_width = inverse_width(side_cell(job, side), nx, ny);
            const double lowest =
                least * beta_flux(&job->work->sides[side].beta, k, nx, ny, nx, ny);
            const double constant =
                side_terms(job, side)->trace_constants[face_piece(job->face, side)];
            t[side] = fmax(constant, lowest) * per_width;
            usual = fmax(usual, lowest * per_width);
        }
        /* Not one less the other, which would lose the stiff side's small share to round-off. */
        form->share[0][k] = 1 / (1 + t[0] / t[1]);
        form->share[1][k] = 1 / (1 + t[1] / t[0]);
        gamma[k] = nitsche_margin(sp) / (1 / t[0] + 1 / t[1]);
        if (gamma[k] > most * usual && !lifts_boundary_data(job, nx, ny))
            form->jumps.resistance[k] =
                fmax(form->jumps.resistance[k], 1 / (most * usual) - 1 / gamma[k]);
    }
}

/* S max(beta) / |e|, with the cell's width across the edge for |e| when that is less (Lin, Lin and
 * Zhang, SIAM J. Numer. Anal. 53, 2015). The mean flux is the plain one. */
static void set_paper_weights(const face_job *job, const point_batch *at, face_form *form,
                              double *gamma) {
    const double *h = side_cell(job, 0)->h, given = job->space->model->penalty;
    const int32_t edge = job->face->edge;
    const double length = edge == EDGE_DIAGONAL ? hypot(h[0], h[1]) : h[1 - edge / 2];
    const double width = (edge == EDGE_DIAGONAL ? 2 : 1) * h[0] * h[1] / length;
    for (int32_t k = 0; k < at->n; k++) {
        double beta = 0;
        for (int32_t side = 0; side < job->side_count; side++) {
            beta = fmax(beta, side_terms(job, side)->beta);
            beta = fmax(beta, beta_largest(&job->work->sides[side].beta, k));
        }
        gamma[k] = (isnan(given) ? paper_penalty : given) * beta / fmin(length, width);
        form->share[0][k] = 1.0 / job->side_count;
        form->share[1][k] = 1 - form->share[0][k];
    }
}

static void set_weights(const face_job *job, const point_batch *at, face_form *form) {
    double gamma[CHUNK];
    if (job->treatment == FACE_NITSCHE)
        set_nitsche_weights(job, at, form, gamma);
    else
        set_paper_weights(job, at, form, gamma);
    for (int32_t k = 0; k < at->n; k++) {
        double *resistance = &form->jumps.resistance[k];
        form->damping[k] = isinf(*resistance) ? 0 : 1 / (1 + gamma[k] * *resistance);
        form->penalty[k] = gamma[k] * form->damping[k];
        /* A film that passes nothing has no terms. */
        if (form->damping[k] == 0)
            *resistance = 0;
    }
}

/* A film coefficient such as 1e30 is a way to write a Dirichlet condition. */
static void limit_transfer(const face_job *job, const point_batch *at, face_form *form) {
    for (int32_t k = 0; k < at->n; k++) {
        const double nx = at->nx[k], ny = at->ny[k];
        form->penalty[k] = fmin(form->penalty[k],
                                stiffest * beta_flux(&job->work->sides[0].beta, k, nx, ny, nx, ny) *
                                    inverse_width(side_cell(job, 0), nx, ny));
    }
}

/* Only a constant meets this penalty, so it can be as large as a floating potential's. It acts
 * in series with the core, which conducts as the geometric mean of this beta and its largest. */
static void tie_constant(const face_job *job, const point_batch *at, face_form *form) {
    const sector *s = space_body(job->space, job->index, job->face->piece)->core->sector;
    const double scale = stiffest_floating * sqrt(s->stiffest / s->beta);
    for (int32_t k = 0; k < at->n; k++)
        form->penalty[k] = scale * beta_largest(&job->work->sides[0].beta, k) *
                           inverse_width(side_cell(job, 0), at->nx[k], at->ny[k]);
}

static ife_status set_boundary_data(const face_job *job, const point_batch *at, face_form *form,
                                    ife_error *error) {
    const model *m = job->space->model;
    const condition_kind kind = condition_on(m, job->face->boundary);
    if (kind == CONDITION_FLOATING)
        return IFE_OK;
    TRY(physics_boundary(m, job->face->boundary, job->between.material[0], at,
                         kind == CONDITION_NEUMANN ? form->inflow : form->jumps.value,
                         form->penalty, error));
    for (int32_t k = 0; k < at->n; k++) {
        form->jumps.value[k] = -form->jumps.value[k];
        if (kind == CONDITION_ROBIN && job->treatment == FACE_NITSCHE)
            form->jumps.resistance[k] = 1 / form->penalty[k];
    }
    return IFE_OK;
}

ife_status form_set(const face_job *job, const point_batch *at, face_form *form, ife_error *error) {
    *form = (face_form){0};
    TRY(job->side_count == 2
            ? interface_jumps(job->space->model, &job->between, at, &form->jumps, error)
            : set_boundary_data(job, at, form, error));
    if (job->treatment == FACE_NATURAL)
        limit_transfer(job, at, form);
    else if (job->treatment == FACE_ARM)
        tie_constant(job, at, form);
    else
        set_weights(job, at, form);
    return IFE_OK;
}
