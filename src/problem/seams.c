#include "problem/seams.h"

#include "formula/formula.h"

#include <float.h>
#include <math.h>

/* Of a cell. The margin is at least twice the distance at which the geometry takes two lines for
 * one, and no more than it must be, since data on faces are read two margins away. */
static const double LEAST_MARGIN = 4e-12;

static double cell_width(const model *m, int32_t axis) {
    const ife_interval range = axis ? m->domain.y : m->domain.x;
    return (range.high - range.low) / (double)(axis ? m->ny : m->nx);
}

double seam_margin(const model *m, int32_t axis) {
    const ife_interval range = axis ? m->domain.y : m->domain.x;
    const double reach = range.high > -range.low ? range.high : -range.low;
    return LEAST_MARGIN * cell_width(m, axis) + 128 * DBL_EPSILON * reach;
}

static map_set maps_straddled(const model *m, map_set maps) {
    map_set straddled = 0;
    for (int32_t k = 0; k < m->map_count; k++)
        for (int32_t axis = 0; axis < 2 && maps >> k & 1; axis++) {
            const ife_interval range = axis ? m->domain.y : m->domain.x;
            const double margin = seam_margin(m, axis), h = cell_width(m, axis);
            double seam = map_seam_after(&m->maps[k], axis, range.low + margin);
            while (seam < range.high - margin && fabs(remainder(seam - range.low, h)) <= margin)
                seam = map_seam_after(&m->maps[k], axis, seam + margin);
            straddled |= (map_set)(seam < range.high - margin) << k;
        }
    return straddled;
}

void seams_note(model *m, bool integrated, ife_field *field) {
    field->maps = formula_maps(field->formula);
    field->pixelwise = field->maps && formula_is_pixelwise(field->formula);
    for (int32_t axis = 0; axis < 2; axis++)
        field->step[axis] = 2 * seam_margin(m, axis);
    if (integrated)
        m->straddled_maps |= maps_straddled(m, field->maps & ~m->straddled_maps);
}

data_form data_form_of(const model *m, const ife_field *fields, int32_t count) {
    bool seamed = false, level = true;
    for (const ife_field *f = fields; f < fields + count; f++) {
        const map_set maps = f->kind == FIELD_FROM_EXACT ? m->straddled_maps : f->maps;
        seamed = seamed || (maps & m->straddled_maps);
        level = level && (f->kind == FIELD_ABSENT || f->kind == FIELD_CONSTANT || f->pixelwise);
    }
    if (seamed)
        return level ? FORM_PIXELWISE : FORM_SEAMED;
    return level ? FORM_CELLWISE : FORM_SMOOTH;
}

double seam_after(const model *m, int32_t axis, double from, double to) {
    const double margin = seam_margin(m, axis);
    double first = to;
    for (int32_t k = 0; k < m->map_count; k++) {
        if (!(m->straddled_maps >> k & 1))
            continue;
        const double seam = map_seam_after(&m->maps[k], axis, from + margin);
        first = seam < first && seam < to - margin ? seam : first;
    }
    return first;
}
