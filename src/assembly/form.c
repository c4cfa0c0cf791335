#include "assembly/form.h"

#include "base/status.h"

#include <math.h>

static const double paper_penalty = 10;

/* A penalty above this many times beta over the cell's width costs more in round-off than the small
 * resistance that stands in for the rest of it. */
static const double stiffest = 1e8;

/* Any factor above 1 is coercive. These gave the steadiest rates; more stiffens first degree. */
static double nitsche_margin(const space *sp) {
    return sp->ref->degree == 1 && scheme_sign(sp->model) < 0 ? 3 : 8;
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
            const cell_terms *terms = &job->sys->cells[face_cell(job->index, job->face, side)];
            const double beta = beta_flux(&job->work->sides[side].beta, k, nx, ny, nx, ny);
            limit[side] = fmax(terms->limits[face_piece(job->face, side)], least * beta);
            plain = fmax(plain, least * beta);
        }
        /* Not one less the other, which would lose the stiff side's small share to round-off. */
        form->share[0][k] = 1 / (1 + limit[0] / limit[1]);
        form->share[1][k] = 1 / (1 + limit[1] / limit[0]);
        gamma[k] = nitsche_margin(job->space) * limit[0] * form->share[0][k] * scale;
        const double largest = stiffest * plain * scale / arc_extent(&job->face->path);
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
        beta = fmax(beta, job->sys->cells[face_cell(job->index, job->face, side)].beta);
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

/* A film coefficient such as 1e30 is a way to write a Dirichlet condition. */
static void limit_transfer(const face_job *job, const point_batch *at, face_form *form) {
    for (int32_t k = 0; k < at->n; k++) {
        const double nx = at->nx[k], ny = at->ny[k];
        form->penalty[k] = fmin(form->penalty[k],
                                stiffest * beta_flux(&job->work->sides[0].beta, k, nx, ny, nx, ny) *
                                    inverse_width(&job->space->geo->grid, nx, ny));
    }
}

ife_status form_set(const face_job *job, const point_batch *at, face_form *form, ife_error *error) {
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
    if (job->treatment == FACE_NATURAL)
        limit_transfer(job, at, form);
    else
        set_weights(job, at, form);
    return IFE_OK;
}
