#include "geometry/switches.h"

#include "base/parallel.h"
#include "base/status.h"
#include "geometry/contact.h"
#include "geometry/faces.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SWITCHES = 512,           /* in one face */
    MOST_OPEN = 4 * MOST_SWITCHES, /* stretches in doubt; round-off leaves a few at each switch */
    SUSPECT_OPEN = 32,             /* with more, a switch may run along the face */
    HALVINGS = 44                  /* narrow a stretch to 6e-14 of the face */
};

/* In cell coordinates: a switch this near an end, or another switch, is taken as there. */
static const double least_stretch = 1e-9;
/* As a part of the face. A switch that grazes it is blurred over the root of the round-off. */
static const double fine_enough = 1e-7;
/* Dirichlet data that change by this part of their size are taken to jump. */
static const double least_jump = 1e-6;

/* The parameters at which a face is to be split, ascending. */
typedef struct {
    const geometry *geo;
    const band_cell *cell;
    const cell_face *face;
    double t[MOST_SWITCHES];
    int32_t count;
} switch_list;

static void add_switch(switch_list *list, double t) {
    const double gap = fmax(least_stretch, cell_precision(&list->geo->grid, list->cell).tolerance) /
                       arc_extent(&list->face->path);
    bool distinct = t > gap && t < 1 - gap && list->count < MOST_SWITCHES;
    for (int32_t k = 0; k < list->count; k++)
        distinct = distinct && fabs(list->t[k] - t) > gap;
    if (!distinct)
        return;
    int32_t place = list->count;
    list->count++;
    for (; place > 0 && list->t[place - 1] > t; place--)
        list->t[place] = list->t[place - 1];
    list->t[place] = t;
}

static void face_point(const switch_list *list, double t, double *x, double *y) {
    double at[2];
    arc_evaluate(&list->face->path, t, at, NULL);
    *x = cell_position(&list->geo->grid, list->cell, 0, at[0]);
    *y = cell_position(&list->geo->grid, list->cell, 1, at[1]);
}

/* A face is monotone, so its ends give its box. */
static bool is_smooth_on(const switch_list *list, const ife_field *field, double t0, double t1) {
    double x[2], y[2];
    face_point(list, t0, &x[0], &y[0]);
    face_point(list, t1, &x[1], &y[1]);
    return field_is_smooth(field, &(ife_box){{fmin(x[0], x[1]), fmax(x[0], x[1])},
                                             {fmin(y[0], y[1]), fmax(y[0], y[1])}});
}

static bool jumps_at(const switch_list *list, const ife_field *field, double t) {
    const double step = 0.25 * least_stretch;
    const double samples[] = {fmax(t - step, 0), fmin(t + step, 1), 0, 0.5, 1};
    enum { SAMPLES = sizeof samples / sizeof *samples };
    double x[SAMPLES], y[SAMPLES], value[SAMPLES], size = 0;
    for (int32_t k = 0; k < SAMPLES; k++)
        face_point(list, samples[k], &x[k], &y[k]);
    field_evaluate(field, SAMPLES, x, y, value, NULL, NULL);
    for (int32_t k = 0; k < SAMPLES; k++)
        size = fmax(size, fabs(value[k]));
    return fabs(value[1] - value[0]) > least_jump * size;
}

/* Whether a switch runs along the face within a stretch, and not across it: then a far shorter
 * stretch, at a place that nothing singles out, is in doubt too. */
static bool runs_along(const switch_list *list, const ife_field *field, double from, double width) {
    const double t = from + 0.4142 * width;
    return !is_smooth_on(list, field, t, t + 1e-6 * width);
}

static ife_status refuse_crowd(const switch_list *list, const ife_field *field, ife_error *error) {
    double x = 0, y = 0;
    face_point(list, 0.5, &x, &y);
    return FAIL(error, IFE_BAD_INPUT,
                "%s: it switches over %d times within one cell near (%g, %g); use more cells, or "
                "its mean",
                field->origin, MOST_SWITCHES, x, y);
}

/* By bisection with interval arithmetic, which cannot step over a narrow window. Each round halves
 * the stretches that are still in doubt; `open` holds where they start. */
static ife_status find_switches(switch_list *list, const ife_field *field, bool jumps_only,
                                ife_error *error) {
    if (field->kind != FIELD_FORMULA || is_smooth_on(list, field, 0, 1))
        return IFE_OK;
    const double noise = cell_precision(&list->geo->grid, list->cell).noise;
    double open[MOST_OPEN], halves[2 * MOST_OPEN], width = 1;
    int32_t count = 1;
    open[0] = 0;
    for (int32_t round = 0; round < HALVINGS && count > 0; round++) {
        int32_t kept = 0;
        width /= 2;
        for (int32_t k = 0; k < 2 * count; k++) {
            const double from = open[k / 2] + (k % 2) * width;
            if (!is_smooth_on(list, field, from, from + width))
                halves[kept++] = from;
        }
        if (kept > SUSPECT_OPEN && width >= fine_enough &&
            runs_along(list, field, halves[kept / 2], width))
            return IFE_OK;
        /* So narrow, they multiply only through round-off, and are known well enough. */
        if (kept > SUSPECT_OPEN && kept > count && width < fine_enough) {
            width *= 2;
            break;
        }
        if (kept > MOST_OPEN)
            return refuse_crowd(list, field, error);
        count = kept;
        memcpy(open, halves, (size_t)kept * sizeof *open);
        /* Below the round-off of the positions, every stretch near a switch stays in doubt. */
        if (width * arc_extent(&list->face->path) < noise)
            break;
    }
    for (int32_t k = 0; k < count; k++)
        if (!jumps_only || jumps_at(list, field, open[k] + width / 2))
            add_switch(list, open[k] + width / 2);
    return list->count < MOST_SWITCHES ? IFE_OK : refuse_crowd(list, field, error);
}

/* An outline that is hidden on both sides can leave a face part way along. */
static ife_status find_change_of_contact(switch_list *list, ife_error *error) {
    const double margin = 64 * contact_reach(list->geo, list->cell) / arc_extent(&list->face->path);
    if (margin > 0.25)
        return IFE_OK;
    double low = margin, high = 1 - margin;
    cell_face first = *list->face, trial = first;
    TRY(contact_find(list->geo, list->cell, low, &first, error));
    TRY(contact_find(list->geo, list->cell, high, &trial, error));
    if (trial.contact == first.contact)
        return IFE_OK;
    for (int32_t round = 0; round < HALVINGS; round++) {
        const double middle = 0.5 * (low + high);
        TRY(contact_find(list->geo, list->cell, middle, &trial, error));
        if (trial.contact == first.contact)
            low = middle;
        else
            high = middle;
    }
    add_switch(list, low);
    return IFE_OK;
}

static ife_status find_interface_switches(switch_list *list, ife_error *error) {
    cell_face face = *list->face;
    TRY(find_change_of_contact(list, error));
    TRY(contact_find(list->geo, list->cell, 0.5, &face, error));
    const material *region = &list->geo->model->materials[face.contact];
    TRY(find_switches(list, &region->value_jump, false, error));
    TRY(find_switches(list, &region->flux_jump, false, error));
    TRY(find_switches(list, &region->contact_resistance, false, error));
    return IFE_OK;
}

static bool has_contact(const geometry *geo, const band_cell *cell, const cell_face *face) {
    return geo->imperfect && face_is_interface(geo, cell, face);
}

static ife_status add_stretches(const switch_list *list, face_list *faces, ife_error *error) {
    const double noise = cell_precision(&list->geo->grid, list->cell).noise;
    for (int32_t k = 0; k <= list->count; k++) {
        cell_face part = *list->face;
        if (list->count > 0) {
            arc_buffer stretch;
            arc_part(&list->face->path, k > 0 ? list->t[k - 1] : 0,
                     k < list->count ? list->t[k] : 1, ARC_NEGLIGIBLE * noise, &stretch);
            part.path = stretch.path;
            part.whole_edge = false;
            if (!arc_keep(&part.path, &faces->pool))
                return FAIL_MEMORY(error);
        }
        if (has_contact(list->geo, list->cell, &part))
            TRY(contact_find(list->geo, list->cell, 0.5, &part, error));
        if (!face_list_add(faces, &part))
            return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

static ife_status split_faces(void *user, void *scratch, int64_t index, ife_error *error) {
    const geometry *geo = user;
    band_cell *cell = &geo->cells[index];
    bool concerned = cell->on_boundary;
    for (int32_t k = 0; k < cell->face_count; k++)
        concerned = concerned || has_contact(geo, cell, &cell->faces[k]);
    if (!concerned)
        return IFE_OK;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
        switch_list list = {geo, cell, .face = f};
        if (f->other_cell < 0) {
            const boundary_condition *condition = &geo->model->boundaries[f->boundary].condition;
            const bool dirichlet = condition->kind == CONDITION_DIRICHLET;
            TRY(find_switches(&list, &condition->value, dirichlet && !cell->apart, error));
            TRY(find_switches(&list, &condition->transfer, false, error));
            /* Nodal values would not see the jump; imposed weakly, the data are integrated. */
            cell->apart |= dirichlet && list.count > 0;
        } else if (has_contact(geo, cell, f)) {
            TRY(find_interface_switches(&list, error));
        }
        TRY(add_stretches(&list, scratch, error));
    }
    return face_list_hand_over(scratch, cell) ? IFE_OK : FAIL_MEMORY(error);
}

static bool may_switch(const model *m, const boundary *b) {
    return !field_is_smooth(&b->condition.value, &m->domain) ||
           !field_is_smooth(&b->condition.transfer, &m->domain);
}

bool switches_in_dirichlet_data(const model *m) {
    for (int32_t side = 0; side < SIDE_COUNT; side++)
        if (condition_on(m, side) == CONDITION_DIRICHLET && may_switch(m, &m->boundaries[side]))
            return true;
    return false;
}

ife_status switches_apply(geometry *geo, ife_error *error) {
    const model *m = geo->model;
    bool needed = geo->imperfect;
    for (int32_t k = 0; k < m->boundary_count; k++)
        needed = needed || may_switch(m, &m->boundaries[k]);
    if (!needed)
        return IFE_OK;
    return parallel_run(
        (parallel_loop){geo->cell_count, geo, split_faces, sizeof(face_list), face_list_finish},
        error);
}
