#include "space/core_bodies.h"

#include "base/status.h"

/* Modes are no polynomials. The point is half a leaf or more from the core's outer faces, so there
 * the Gauss rule for this degree integrates them to round-off. */
enum { MODE_DEGREE = GAUSS_MOST - 1 };

bool core_add_body(const core_piece *source, const band_cell *cell, int32_t piece, cell_space *cs,
                   arena *pool) {
    const int32_t count = 1 + source->sector->mode_count;
    double *identity = ARENA_NEW(pool, double, (int64_t)count *count);
    if (!identity)
        return false;
    for (int32_t k = 0; k < count; k++)
        identity[k * count + k] = 1;
    cs->pieces[piece].body = cs->body_count;
    cs->pieces[piece].functions = (basis){.frame = source->frame,
                                          .terms = count,
                                          .degree = MODE_DEGREE,
                                          .rows = count,
                                          .coefficients = identity,
                                          .core = source};
    cs->bodies[cs->body_count++] = (body){.count = count,
                                          .part = cell->pieces[piece].part,
                                          .piece_count = 1,
                                          .pieces = {piece},
                                          .owned = true,
                                          .core = source};
    return true;
}

/* To multigrid, a core is a constant at its point. Its first body says so for all. */
static bool set_record(space *sp, body *b) {
    body_record *record =
        arena_new(&sp->pool, 1, sizeof *record + (size_t)b->count * sizeof *record->functions);
    if (!record)
        return false;
    const double *at = b->core->frame.origin;
    record->functions[0] = (function_record){.bilinear = {at[0], at[1], at[0] * at[1]}};
    b->record = record;
    return true;
}

ife_status cores_number(space *sp, ife_error *error) {
    int64_t *firsts = ARENA_NEW(&sp->pool, int64_t, sp->core_count);
    if (!firsts)
        return FAIL_MEMORY(error);
    for (int64_t index = 0; sp->core_count > 0 && index < sp->geo->cell_count; index++) {
        const cell_space *cs = &sp->cells[index];
        for (body *b = cs->bodies; !cs->plain && b < cs->bodies + cs->body_count; b++) {
            if (!b->core)
                continue;
            if (firsts[b->core->core] == 0) {
                firsts[b->core->core] = sp->size;
                sp->size += b->count;
                if (!set_record(sp, b))
                    return FAIL_MEMORY(error);
            }
            b->first = firsts[b->core->core];
        }
    }
    return IFE_OK;
}

void modes_evaluate(const basis *b, const double h[2], int32_t n, const double *s, const double *t,
                    basis_values *out) {
    const ife_frame *f = &b->frame;
    for (int32_t k = 0; k < n; k++) {
        const double ds = s[k] - f->origin[0], dt = t[k] - f->origin[1];
        const double along = f->axes[0][0] * ds + f->axes[0][1] * dt;
        const double across = f->axes[1][0] * ds + f->axes[1][1] * dt;
        const double radius = hypot(along, across);
        const double c = radius > 0 ? along / radius : 1, sine = radius > 0 ? across / radius : 0;
        double values[MOST_MODES], slopes[MOST_MODES][2];
        sector_modes_at(b->core->sector, radius, atan2(across, along) + b->core->turn, values,
                        slopes);
        for (int32_t row = 0; row < b->rows; row++) {
            const double *weights = b->coefficients + row * b->terms;
            double value = weights[0], outward = 0, around = 0;
            for (int32_t mode = 0; mode + 1 < b->terms; mode++) {
                value += weights[1 + mode] * values[mode];
                outward += weights[1 + mode] * slopes[mode][0];
                around += weights[1 + mode] * slopes[mode][1];
            }
            const double da = c * outward - sine * around, db = sine * outward + c * around;
            out->value[row][k] = value;
            out->dx[row][k] = (f->axes[0][0] * da + f->axes[1][0] * db) / h[0];
            out->dy[row][k] = (f->axes[0][1] * da + f->axes[1][1] * db) / h[1];
        }
    }
}
