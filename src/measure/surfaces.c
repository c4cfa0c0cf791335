#include "measure/surfaces.h"

#include "base/status.h"
#include "problem/physics.h"

#include <math.h>

/* The steps of a golden-section search that narrow its bracket to 1e-7, where a smooth extreme is
 * flat to round-off. */
enum { GOLDEN_STEPS = 30 };

typedef struct {
    const space_function *u;
    const band_cell *cell;
    const cell_face *face;
    piece_function trace;
} face_trace;

/* That is the one at 1 in the solution that a matrix of conductances leaves. */
static bool is_first_electrode(const model *m, int32_t which) {
    for (int32_t k = 0; k < which; k++)
        if (condition_on(m, k) == CONDITION_DIRICHLET)
            return false;
    return true;
}

double conductor_potential(const space_function *u, const band_cell *cell, const cell_face *face,
                           const double at[2]) {
    const space *sp = u->space;
    const int64_t floating = sp->potentials[face->boundary];
    if (floating >= 0)
        return local_value(u,
                           &(local_unknown){floating, {face->periods[0], face->periods[1]}, true});
    if (sp->model->purpose == MODEL_ELECTRODES)
        return is_first_electrode(sp->model, face->boundary);
    const double x = cell_position(&sp->geo->grid, cell, 0, at[0]);
    const double y = cell_position(&sp->geo->grid, cell, 1, at[1]);
    double value = NAN;
    const ife_status status =
        physics_boundary(sp->model, face->boundary, cell->pieces[face->piece].material,
                         &(point_batch){1, &x, &y, NULL, NULL}, &value, NULL, NULL);
    return status == IFE_OK ? value : NAN;
}

/* A conductor's own potential is exact, where the trace of u only approaches it. */
static double value_at(const face_trace *f, double s, double t) {
    const model *m = f->u->space->model;
    const condition_kind kind = condition_on(m, f->face->boundary);
    if (kind == CONDITION_FLOATING || kind == CONDITION_DIRICHLET)
        return conductor_potential(f->u, f->cell, f->face, (const double[]){s, t});
    return piece_function_at(&f->trace, s, t, NULL);
}

static double value_along(const face_trace *f, double t) {
    double at[2];
    arc_evaluate(&f->face->path, t, at, NULL);
    return value_at(f, at[0], at[1]);
}

/* The greatest of sign u between two parameters, by golden sections. */
static double polish(const face_trace *f, double sign, double low, double high) {
    const double ratio = 0.6180339887498949;
    double t[2] = {high - ratio * (high - low), low + ratio * (high - low)};
    double value[2] = {sign * value_along(f, t[0]), sign * value_along(f, t[1])};
    for (int32_t step = 0; step < GOLDEN_STEPS; step++) {
        const int32_t better = value[1] > value[0];
        low = better ? t[0] : low;
        high = better ? high : t[1];
        t[1 - better] = t[better];
        value[1 - better] = value[better];
        t[better] = better ? low + ratio * (high - low) : high - ratio * (high - low);
        value[better] = sign * value_along(f, t[better]);
    }
    return fmax(value[0], value[1]);
}

/* Samples the face, and polishes each extreme that may beat the range so far. */
static void widen_range(const face_trace *f, ife_interval *range) {
    const int32_t steps = 2 * f->u->space->ref->degree + 2;
    double best[2] = {-INFINITY, -INFINITY};
    int32_t place[2] = {0, 0};
    for (int32_t k = 0; k <= steps; k++) {
        const double value = value_along(f, (double)k / steps);
        for (int32_t side = 0; side < 2; side++)
            if ((side ? value : -value) > best[side]) {
                best[side] = side ? value : -value;
                place[side] = k;
            }
    }
    const double spread = best[0] + best[1];
    const double known[2] = {-range->low, range->high};
    for (int32_t side = 0; side < 2; side++)
        if (spread > 0 && best[side] + spread > known[side])
            best[side] = fmax(best[side], polish(f, side ? 1 : -1, fmax(place[side] - 1, 0) / steps,
                                                 fmin(place[side] + 1, steps) / steps));
    *range = (ife_interval){0 - fmax(best[0], known[0]), fmax(best[1], known[1])};
}

static bool add_face(face_trace *f, rule *r, surface_measures *sum) {
    const grid *g = &f->u->space->geo->grid;
    r->count = 0;
    if (!rule_add_face(r, g, f->cell, &f->face->path, 2 * f->trace.rest.degree + 1))
        return false;
    sum->length += (f->face->twinned ? 0.5 : 1) * face_length(g, f->cell, &f->face->path);
    for (int64_t k = 0; k < r->count; k++) {
        sum->weight += r->weight[k];
        sum->integral += r->weight[k] * value_at(f, r->s[k], r->t[k]);
    }
    widen_range(f, &sum->range);
    return true;
}

ife_status surfaces_measure(const space_function *u, surface_measures *surfaces, ife_error *error) {
    const space *sp = u->space;
    for (int32_t k = 0; k < sp->model->boundary_count; k++)
        surfaces[k] = (surface_measures){.range = {INFINITY, -INFINITY}};
    rule r = {0};
    bool added = true;
    for (int64_t index = 0; index < sp->geo->cell_count && added; index++) {
        const cell_view view = {.cell = &sp->geo->cells[index], .space = &sp->cells[index]};
        for (int32_t k = 0; view.cell->apart && k < view.cell->face_count && added; k++) {
            face_trace f = {u, view.cell, .face = &view.cell->faces[k]};
            if (f.face->boundary < SIDE_COUNT)
                continue;
            function_on_piece(u, &view, f.face->piece, &f.trace);
            added = add_face(&f, &r, &surfaces[f.face->boundary]);
        }
    }
    rule_free(&r);
    return added ? IFE_OK : FAIL_MEMORY(error);
}
