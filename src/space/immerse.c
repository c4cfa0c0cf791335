#include "space/immerse.h"

#include "base/root.h"
#include "base/status.h"
#include "space/energy.h"
#include "space/frame.h"
#include "space/functional.h"
#include "space/jumps.h"
#include "space/orthogonal.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Up to twice the paper's contrast, its functions are taken as they are. Above that they are
 * dropped where they grow past this size; the uncut ones stay near 1. */
static const double unchecked_contrast = 2e4, largest_function = 10;

/* The special points are found to this part of their face's parameter. A normal whose cosine with
 * the chord is under the second is at right angles to it. */
static const double point_tolerance = 1e-14, right_angle = 1e-12;

/* ---- Describing a cut
 *
 * The arc runs from D to E. Guo and Lin (IMA J. Numer. Anal. 39, 2019) match the flux at one point
 * F of it. Two are offered: `midway`, where (F - (D + E) / 2) . (E - D) = 0, and `parallel`, where
 * n(F) . (E - D) = 0. */

/* The arc of a simple cut. Lengths here are physical. */
typedef struct {
    const grid *grid;
    const band_cell *cell;
    const cut_topology *topology;
    double chord[2], middle[2];
    const cell_face *face; /* the one being searched */
} simple_arc;

static bool is_on_arc(const simple_arc *a, const cell_face *face) {
    const int32_t *pieces = a->topology->pieces;
    return face->edge == EDGE_NONE && (face->piece == pieces[0] || face->piece == pieces[1]);
}

static double past_middle(const void *user, double t) {
    const simple_arc *a = user;
    double at[2];
    arc_evaluate(&a->face->path, t, at, NULL);
    return (at[0] - a->middle[0]) * a->cell->h[0] * a->chord[0] +
           (at[1] - a->middle[1]) * a->cell->h[1] * a->chord[1];
}

static double tilt(const void *user, double t) {
    const simple_arc *a = user;
    double at[2], normal[2];
    face_normal(a->cell, &a->face->path, t, at, normal);
    return normal[0] * a->chord[0] + normal[1] * a->chord[1];
}

typedef struct {
    const cell_face *face;
    double t, miss;
} arc_place;

/* Where f is zero on the arc, or least in size, if that is better than `best`. */
static arc_place search_arc(simple_arc *a, double (*f)(const void *, double), arc_place best) {
    for (int32_t k = 0; k < a->cell->inner_face_count && best.miss > 0; k++) {
        a->face = &a->cell->faces[k];
        if (!is_on_arc(a, a->face))
            continue;
        const double f0 = f(a, 0), f1 = f(a, 1);
        if ((f0 < 0) != (f1 < 0))
            best = (arc_place){a->face, root_find(f, a, 0, f0, 1, f1, point_tolerance), 0};
        else if (fmin(fabs(f0), fabs(f1)) < best.miss)
            best = (arc_place){a->face, fabs(f1) < fabs(f0) ? 1 : 0, fmin(fabs(f0), fabs(f1))};
    }
    return best;
}

/* The normal points from piece 0 into piece 1. */
static void locate(const simple_arc *a, arc_place place, ife_arc_point *point) {
    face_normal(a->cell, &place.face->path, place.t, point->at, point->normal);
    for (int32_t axis = 0; place.face->piece != a->topology->pieces[0] && axis < 2; axis++)
        point->normal[axis] = -point->normal[axis];
}

/* Beta and the jumps, at the two special points and the two ends. */
static ife_status add_data(const space *sp, const simple_arc *a, const cell_face *face,
                           cut_description *d, ife_error *error) {
    ife_cut *cut = &d->cut;
    ife_arc_point *points[2] = {&cut->midway, &cut->parallel};
    double x[4], y[4], nx[4], ny[4];
    for (int32_t k = 0; k < 4; k++) {
        const double *at = k < 2 ? points[k]->at : cut->ends[k - 2];
        x[k] = cell_position(a->grid, a->cell, 0, at[0]);
        y[k] = cell_position(a->grid, a->cell, 1, at[1]);
        nx[k] = points[k % 2]->normal[0];
        ny[k] = points[k % 2]->normal[1];
    }
    interface between = interface_of(sp->geo, a->cell, face);
    if (face->piece != a->topology->pieces[0])
        between = (interface){
            {between.material[1], between.material[0]}, between.region, 1 - between.inside};
    d->jumps = between.region > 0;
    d->needs_faces = material_has_resistance(&sp->model->materials[between.region]);
    for (int32_t k = 0; k < a->cell->inner_face_count; k++)
        if (is_on_arc(a, &a->cell->faces[k]) && a->cell->faces[k].contact != face->contact)
            d->needs_faces = true;
    jump_values jumps;
    TRY(interface_jumps(sp->model, &between, &(point_batch){4, x, y, nx, ny}, &jumps, error));
    double back[2][2];
    const point_batch from[2] = {{2, x, y, nx, ny},
                                 batch_reversed(&(point_batch){2, x, y, nx, ny}, back[0], back[1])};
    for (int32_t side = 0; side < 2; side++) {
        cut->value_jump[side] = jumps.value[2 + side];
        points[side]->flux_jump = jumps.flux[side];
        beta_values beta;
        TRY(beta_evaluate(sp->model, between.material[side], &from[side], &beta, error));
        for (int32_t k = 0; k < 2; k++) {
            points[k]->beta[side][0] = beta.xx[k];
            points[k]->beta[side][1] = beta.xy[k];
            points[k]->beta[side][2] = beta.yy[k];
        }
    }
    return IFE_OK;
}

static ife_rule public_rule(const rule *r, bool on_arc) {
    return (ife_rule){r->count, r->s, r->t, r->plain, on_arc ? r->nx : NULL, on_arc ? r->ny : NULL};
}

/* On the two pieces, and on the arc. */
static bool add_rules(const simple_arc *a, int32_t order, rule rules[3], ife_cut *cut) {
    rules[0].count = rules[1].count = rules[2].count = 0;
    for (int32_t k = 0; k < 2; k++) {
        if (!rule_add_piece(&rules[k], a->grid, a->cell, a->topology->pieces[k], order))
            return false;
        cut->area[k] = public_rule(&rules[k], false);
        cut->frame[k] = frame_of_piece(&rules[k]);
    }
    rule *r = &rules[2];
    for (const cell_face *f = a->cell->faces; f < a->cell->faces + a->cell->inner_face_count; f++) {
        const int64_t first = r->count;
        if (is_on_arc(a, f) && !rule_add_face(r, a->grid, a->cell, &f->path, order))
            return false;
        for (int64_t k = first; f->piece != a->topology->pieces[0] && k < r->count; k++) {
            r->nx[k] = -r->nx[k];
            r->ny[k] = -r->ny[k];
        }
    }
    cut->arc = public_rule(r, true);
    return true;
}

ife_status cut_describe(const space *sp, space_work *work, const band_cell *cell, int32_t part,
                        const cut_topology *topology, cut_description *d, ife_error *error) {
    const grid *g = &sp->geo->grid;
    const reference_cell *ref = sp->ref;
    ife_cut *cut = &d->cut;
    *cut = (ife_cut){.size = sizeof *cut,
                     .hx = cell->h[0],
                     .hy = cell->h[1],
                     .count = ref->part_count,
                     .standard = ref->standard[part],
                     .share = (const struct ife_share(*)[2])d->shares};
    memcpy(cut->ends, topology->ends, sizeof cut->ends);
    simple_arc a = {g, cell, .topology = topology};
    for (int32_t axis = 0; axis < 2; axis++) {
        a.chord[axis] = (cut->ends[1][axis] - cut->ends[0][axis]) * cell->h[axis];
        a.middle[axis] = 0.5 * (cut->ends[0][axis] + cut->ends[1][axis]);
    }
    const arc_place midway = search_arc(&a, past_middle, (arc_place){.miss = INFINITY});
    if (!midway.face)
        return FAIL(error, IFE_FAILED, "the arc in cell (%d, %d) is not finite", cell->place.i,
                    cell->place.j);
    a.face = midway.face;
    /* Along a straight arc every point would do; the middle is best for a varying beta. */
    const double slack = fabs(tilt(&a, midway.t)) - right_angle * hypot(a.chord[0], a.chord[1]);
    locate(&a, midway, &cut->midway);
    locate(&a, search_arc(&a, tilt, (arc_place){midway.face, midway.t, slack}), &cut->parallel);
    for (int32_t k = 0; k < ref->part_count; k++)
        functional_split(cell, part, topology->pieces,
                         &ref->unknowns[ref->part_unknown[part][k]].functional, d->shares[k]);
    if (!add_rules(&a, 2 * ref->shapes[part].total, work->rules, cut))
        return FAIL_MEMORY(error);
    return add_data(sp, &a, midway.face, d, error);
}

/* ---- Taking a plugin's functions */

static double contrast_at(const ife_arc_point *point) {
    const double ratio =
        (point->beta[0][0] + point->beta[0][2]) / (point->beta[1][0] + point->beta[1][2]);
    return fmax(ratio, 1 / ratio);
}

/* Finite; and if the body owns its unknowns, its first function is 1. */
static bool is_sound(const basis *f, const body *b) {
    for (int32_t k = 0; k < f->rows * f->terms; k++)
        if (!isfinite(f->coefficients[k]))
            return false;
    for (int32_t term = 0; b->owned && term < f->terms; term++)
        if (f->coefficients[term] != (term == 0 ? 1 : 0))
            return false;
    return true;
}

/* Clears what the plugin wrote, for the next cell; the rest of the structure is still zero. */
static void clear_immersed(ife_cut_basis *immersed, int32_t rows) {
    memset(immersed->functions, 0, (size_t)rows * sizeof *immersed->functions);
    memset(immersed->lift, 0, sizeof immersed->lift);
    immersed->count = 0;
}

/* A plugin that knows nothing of given jumps leaves its lift zero, and must not be used on them. */
static bool ignores_jumps(const ife_cut *cut, const ife_cut_basis *immersed) {
    const double *lift = (const double *)immersed->lift;
    for (int32_t k = 0; k < 2 * IFE_MAX_TERMS; k++)
        if (lift[k] != 0)
            return false;
    return cut->value_jump[0] != 0 || cut->value_jump[1] != 0 || cut->midway.flux_jump != 0;
}

static ife_status take_functions(const space *sp, space_work *work, body *b, cell_space *cs,
                                 ife_error *error) {
    ife_cut_basis *immersed = &work->immersed;
    const char *name = sp->model->element->head.name;
    /* The lift takes the row after the last function. */
    const bool fits =
        b->owned ? b->count >= 1 && b->count < IFE_MAX_FUNCTIONS : b->count == sp->ref->part_count;
    if (!fits)
        return FAIL(error, IFE_BAD_PLUGIN, "element %s: it built %d functions on a cut cell", name,
                    b->count);
    memcpy(immersed->functions[b->count], immersed->lift, sizeof immersed->lift);
    for (int32_t k = 0; k < 2; k++) {
        piece_space *ps = &cs->pieces[b->pieces[k]];
        ps->body = cs->body_count;
        if (!basis_pack(&ps->functions, &immersed->frame[k], b->count + b->lifted,
                        &immersed->functions[0][k], 2, &work->pool))
            return FAIL_MEMORY(error);
        if (!is_sound(&ps->functions, b))
            return FAIL(error, IFE_BAD_PLUGIN,
                        "element %s: on a cut cell, a function is not finite%s", name,
                        b->owned ? ", or the first is not 1" : "");
    }
    clear_immersed(immersed, b->count + 1);
    return IFE_OK;
}

/* Functions fixed by edge midpoints can be as large as the contrast. Far above the paper's, their
 * products with the penalty leave the soft material no digits. */
static bool is_unwieldy(space_work *work, const band_cell *cell, const cell_space *cs,
                        const body *b) {
    for (int32_t k = 0; k < 2; k++) {
        const rule *r = &work->rules[k];
        for (int64_t first = 0; first < r->count; first += CHUNK) {
            const int32_t n = chunk_size(r->count, first);
            basis_evaluate(&cs->pieces[b->pieces[k]].functions, cell->h, n, r->s + first,
                           r->t + first, &work->values);
            for (int32_t row = 0; row < b->count; row++)
                for (int32_t q = 0; q < n; q++)
                    if (fabs(work->values.value[row][q]) > largest_function)
                        return true;
        }
    }
    return false;
}

ife_status immerse_part(const space *sp, space_work *work, const band_cell *cell, int32_t part,
                        const cut_topology *topology, cell_space *cs, ife_error *error) {
    assert(topology->kind == CUT_SIMPLE);
    cut_description d;
    TRY(cut_describe(sp, work, cell, part, topology, &d, error));
    if (d.needs_faces)
        return IFE_OK;
    const ife_element *element = sp->model->element;
    ife_cut_basis *immersed = &work->immersed;
    immersed->size = sizeof *immersed;
    immersed->frame[0] = immersed->frame[1] = (ife_frame){{0, 0}, {{1, 0}, {0, 1}}};
    if (!element->immerse(sp->model->element_self, &d.cut, immersed) ||
        ignores_jumps(&d.cut, immersed)) {
        clear_immersed(immersed, IFE_MAX_FUNCTIONS);
        return IFE_OK;
    }
    body *b = &cs->bodies[cs->body_count];
    *b = (body){.count = immersed->count,
                .part = part,
                .piece_count = 2,
                .pieces = {topology->pieces[0], topology->pieces[1]},
                .owned = element->coupling == IFE_OWNED,
                .lifted = d.jumps};
    TRY(take_functions(sp, work, b, cs, error));
    if (b->owned) {
        cs->body_count++;
        return body_orthogonalize(sp, work, cell, cs, b, error);
    }
    const double contrast = contrast_at(&d.cut.midway);
    cs->contrast = fmax(cs->contrast, contrast);
    if (contrast <= unchecked_contrast || !is_unwieldy(work, cell, cs, b))
        cs->body_count++;
    return IFE_OK;
}
