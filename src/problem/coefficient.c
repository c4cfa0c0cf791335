#include "problem/coefficient.h"

static bool is_removed(const model *m, double x, double y) {
    const ife_box *d = &m->domain;
    const double i = (x - d->x.low) / (d->x.high - d->x.low) * (double)m->nx;
    const double j = (y - d->y.low) / (d->y.high - d->y.low) * (double)m->ny;
    for (const cell_range *r = m->removed; r < m->removed + m->removed_count; r++)
        if (i > (double)r->i0 && i < (double)r->i1 && j > (double)r->j0 && j < (double)r->j1)
            return true;
    return false;
}

/* NULL where there is none. */
static const material *material_holding(const model *m, double x, double y) {
    if (is_removed(m, x, y))
        return NULL;
    for (int32_t k = m->outline_count - 1; k >= 0; k--) {
        const closed_curve *o = &m->outlines[k];
        double level = 0;
        o->curve->level(o->self, 1, &x, &y, &level);
        if ((level < 0) != o->outside)
            return label_is_void(m, o->label) ? NULL : &m->materials[o->label];
    }
    return m->materials;
}

double coefficient_at(const model *m, double x, double y) {
    const material *mat = material_holding(m, x, y);
    double xx = 0, yy = 0;
    if (!mat)
        return 0;
    field_evaluate(&mat->beta[0], 1, &x, &y, &xx, NULL, NULL);
    if (!mat->tensor)
        return xx;
    field_evaluate(&mat->beta[2], 1, &x, &y, &yy, NULL, NULL);
    return 0.5 * xx + 0.5 * yy;
}
