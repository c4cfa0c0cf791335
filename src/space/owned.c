#include "space/owned.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/energy.h"

#include <math.h>
#include <string.h>

void space_work_free(space_work *work) {
    for (int32_t k = 0; k < 3; k++)
        rule_free(&work->rules[k]);
}

ife_frame frame_of_piece(const rule *r) {
    ife_frame frame = {{0, 0}, {{1, 0}, {0, 1}}};
    double area = 0, ss = 0, st = 0, tt = 0;
    for (int64_t k = 0; k < r->count; k++) {
        area += fabs(r->plain[k]);
        frame.origin[0] += fabs(r->plain[k]) * r->s[k];
        frame.origin[1] += fabs(r->plain[k]) * r->t[k];
    }
    if (!(area > 0))
        return frame;
    frame.origin[0] /= area;
    frame.origin[1] /= area;
    for (int64_t k = 0; k < r->count; k++) {
        const double ds = r->s[k] - frame.origin[0], dt = r->t[k] - frame.origin[1];
        ss += fabs(r->plain[k]) * ds * ds;
        st += fabs(r->plain[k]) * ds * dt;
        tt += fabs(r->plain[k]) * dt * dt;
    }
    /* A plump piece keeps the cell's axes: its own would be decided by round-off. */
    const bool thin = hypot(2 * st, ss - tt) > 0.7713 * (ss + tt);
    const double angle = thin ? 0.5 * atan2(2 * st, ss - tt) : 0, c = cos(angle), s = sin(angle);
    const double directions[2][2] = {{c, s}, {-s, c}};
    /* Measured afresh along each axis: a sliver's thickness is lost in the moments above. */
    for (int32_t axis = 0; axis < 2; axis++) {
        const double *d = directions[axis];
        double spread = 0;
        for (int64_t k = 0; k < r->count; k++) {
            const double along =
                d[0] * (r->s[k] - frame.origin[0]) + d[1] * (r->t[k] - frame.origin[1]);
            spread += fabs(r->plain[k]) * along * along;
        }
        const double scale = 1 / fmax(sqrt(3 * spread / area), 1e-15);
        frame.axes[axis][0] = scale * d[0];
        frame.axes[axis][1] = scale * d[1];
    }
    return frame;
}

/* Integrals over a body, of its functions as they came. Means are weighted by beta, so that the
 * constant's coefficient is the value in the stiff material. */
typedef struct {
    double energy[IFE_MAX_FUNCTIONS * IFE_MAX_FUNCTIONS];
    double hat_energy[4][IFE_MAX_FUNCTIONS], hat_mean[4];
    double mean[IFE_MAX_FUNCTIONS];
    double slope[IFE_MAX_FUNCTIONS]; /* the energy with beta = 1, in cell coordinates */
} moments;

static void add_moments(const grid *g, const rule *r, int64_t first, int32_t count,
                        const basis_values *f, const beta_values *beta, moments *sum) {
    const int32_t n = chunk_size(r->count, first);
    double mass[CHUNK], flux[2][4][CHUNK];
    for (int32_t k = 0; k < n; k++) {
        const double weight = r->weight[first + k];
        mass[k] = weight * (beta->xx[k] + beta->yy[k]);
        for (int32_t corner = 0; corner < 4; corner++) {
            double value = 0, d[2];
            corner_hat(corner, r->s[first + k], r->t[first + k], &value, d);
            sum->hat_mean[corner] += mass[k] * value;
            flux[0][corner][k] = beta_flux(beta, k, weight, 0, d[0] / g->h[0], d[1] / g->h[1]);
            flux[1][corner][k] = beta_flux(beta, k, 0, weight, d[0] / g->h[0], d[1] / g->h[1]);
        }
    }
    energy_add(f, count, n, r->weight + first, beta, sum->energy);
    dense_add_products(1, count, n, CHUNK, mass, (const double *)f->value, sum->mean);
    for (int32_t corner = 0; corner < 4; corner++) {
        double *out = sum->hat_energy[corner];
        dense_add_products(1, count, n, CHUNK, flux[0][corner], (const double *)f->dx, out);
        dense_add_products(1, count, n, CHUNK, flux[1][corner], (const double *)f->dy, out);
    }
    const double per_cell = 1 / (g->h[0] * g->h[1]);
    for (int32_t row = 0; row < count; row++)
        for (int32_t k = 0; k < n; k++) {
            const double ds = f->dx[row][k] * g->h[0], dt = f->dy[row][k] * g->h[1];
            sum->slope[row] += fabs(r->plain[first + k]) * per_cell * (ds * ds + dt * dt);
        }
}

static ife_status find_moments(const space *sp, space_work *work, const band_cell *cell,
                               const cell_space *cs, const body *b, moments *sum,
                               ife_error *error) {
    memset(sum->energy, 0, (size_t)(b->count * b->count) * sizeof *sum->energy);
    memset(sum->hat_energy, 0, sizeof *sum - offsetof(moments, hat_energy));
    for (int32_t k = 0; k < b->piece_count; k++) {
        const rule *r = &work->rules[k];
        for (int64_t first = 0; first < r->count; first += CHUNK) {
            const point_batch at = rule_chunk(r, first);
            beta_values beta;
            TRY(beta_evaluate(sp->model, cell->pieces[b->pieces[k]].material, &at, &beta, error));
            basis_evaluate(&cs->pieces[b->pieces[k]].functions, &sp->geo->grid, (int32_t)at.n,
                           r->s + first, r->t + first, &work->values);
            add_moments(&sp->geo->grid, r, first, b->count, &work->values, &beta, sum);
        }
    }
    return IFE_OK;
}

/* Finishes one function that has unit energy, and gives the hats' coefficients on it. */
static void normalize(const moments *sum, int32_t count, double *row, double hat[4]) {
    double mean = 0, slope = 0;
    for (int32_t k = 1; k < count; k++) {
        mean += row[k] * sum->mean[k];
        slope += row[k] * row[k] * sum->slope[k];
        for (int32_t corner = 0; corner < 4; corner++)
            hat[corner] += row[k] * sum->hat_energy[corner][k];
    }
    row[0] = sum->mean[0] > 0 ? -mean / sum->mean[0] : 0;
    const double size = sqrt(slope);
    for (int32_t k = 0; k < count; k++)
        row[k] /= size;
    for (int32_t corner = 0; corner < 4; corner++)
        hat[corner] *= size;
}

/* Replaces the rows after the first by combinations of the old ones; a lift stays last. */
static void recombine(basis *f, const body *b, int32_t kept, const double *combinations) {
    double old[MOST_ROWS * IFE_MAX_TERMS];
    const size_t row_size = (size_t)f->terms * sizeof *old;
    basis before = *f;
    before.rows = b->count;
    before.coefficients = memcpy(old, f->coefficients, (size_t)f->rows * row_size);
    for (int32_t k = 0; k < kept; k++)
        basis_combine(&before, combinations + k * b->count, f->coefficients + (1 + k) * f->terms);
    if (b->lifted)
        memcpy(f->coefficients + (1 + kept) * f->terms, old + b->count * f->terms, row_size);
    f->rows = 1 + kept + b->lifted;
}

ife_status owned_orthogonalize(const space *sp, space_work *work, const band_cell *cell,
                               cell_space *cs, body *b, ife_error *error) {
    moments sum;
    TRY(find_moments(sp, work, cell, cs, b, &sum, error));
    /* The constant has no energy, so it is the first to be left out. */
    double combinations[IFE_MAX_FUNCTIONS * IFE_MAX_FUNCTIONS];
    const int32_t kept = dense_orthonormalize(b->count, sum.energy, combinations);
    b->hat = arena_new(&work->pool, 1 + kept, sizeof *b->hat);
    if (!b->hat)
        return FAIL_MEMORY(error);
    for (int32_t corner = 0; corner < 4; corner++)
        b->hat[0][corner] = sum.mean[0] > 0 ? sum.hat_mean[corner] / sum.mean[0] : 0.25;
    for (int32_t k = 0; k < kept; k++)
        normalize(&sum, b->count, combinations + k * b->count, b->hat[1 + k]);
    for (int32_t k = 0; k < b->piece_count; k++)
        recombine(&cs->pieces[b->pieces[k]].functions, b, kept, combinations);
    b->count = 1 + kept;
    return IFE_OK;
}

static ife_status add_side_data(const space *sp, space_work *work, const band_cell *cell,
                                const cell_face *face, const basis *along, double *products,
                                ife_error *error) {
    rule *r = &work->rules[2];
    r->count = 0;
    if (!rule_add_face(r, &sp->geo->grid, cell, &face->path, 2 * along->degree + 1))
        return FAIL_MEMORY(error);
    const point_batch at = rule_chunk(r, 0);
    basis_values *f = &work->values;
    basis_evaluate(along, &sp->geo->grid, (int32_t)at.n, r->s, r->t, f);
    TRY(physics_side(sp->model, (side_id)face->side, cell->pieces[face->piece].material, &at,
                     f->value[along->rows], NULL, error));
    double weighted[MOST_ROWS][CHUNK];
    for (int32_t row = 0; row <= along->rows; row++)
        for (int32_t k = 0; k < at.n; k++)
            weighted[row][k] = r->weight[k] * f->value[row][k];
    dense_add_products(along->rows + 1, along->rows, (int32_t)at.n, CHUNK, (const double *)weighted,
                       (const double *)f->value, products);
    return IFE_OK;
}

/* A sliver on a Dirichlet side has a penalty of one over its thickness, which multiplies the
 * round-off in its unknowns. So its lift takes the data, and leaves them next to nothing. */
static ife_status lift_side_data(const space *sp, space_work *work, const band_cell *cell, body *b,
                                 basis *functions, ife_error *error) {
    const int32_t n = functions->rows;
    double products[MOST_ROWS * IFE_MAX_FUNCTIONS], weights[IFE_MAX_FUNCTIONS];
    memset(products, 0, (size_t)((n + 1) * n) * sizeof *products);
    basis along = *functions;
    const int32_t across = frame_scale(&along.frame, 1) > frame_scale(&along.frame, 0);
    along.frame.axes[across][0] = along.frame.axes[across][1] = 0;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (f->other_cell < 0 && f->piece == b->pieces[0] &&
            sp->model->sides[f->side].kind == CONDITION_DIRICHLET) {
            TRY(add_side_data(sp, work, cell, f, &along, products, error));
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
    body *b = &cs->bodies[cs->body_count++];
    *b = (body){ps->functions.rows, cell->pieces[piece].part, 1, {piece}, .owned = true};
    if (cell->on_boundary && fmax(frame_scale(&frame, 0), frame_scale(&frame, 1)) > 217)
        TRY(lift_side_data(sp, work, cell, b, &ps->functions, error));
    return owned_orthogonalize(sp, work, cell, cs, b, error);
}
