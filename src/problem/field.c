#include "problem/field.h"

#include "base/simd.h"
#include "formula/formula.h"

SIMD_CLONES static void fill(int64_t n, double value, double *out) {
#pragma omp simd
    for (int64_t i = 0; i < n; i++)
        out[i] = value;
}

void field_evaluate(const ife_field *field, int64_t n, const double *x, const double *y,
                    double *value, double *dx, double *dy) {
    if (field->kind == FIELD_FORMULA) {
        formula_evaluate(field->formula, dx ? ORDER_GRADIENT : ORDER_VALUE, n, x, y,
                         (double *const[]){value, dx, dy});
    } else if (field->kind == FIELD_CALLBACK) {
        field->callback(field->user, n, x, y, value, dx, dy);
    } else {
        fill(n, field->constant, value);
        if (dx) {
            fill(n, 0, dx);
            fill(n, 0, dy);
        }
    }
}

bool field_enclose(const ife_field *field, const ife_box *box, ife_interval range[3]) {
    if (field->kind == FIELD_FORMULA) {
        formula_enclose(field->formula, box, range);
        return true;
    }
    range[JET_VALUE] = (ife_interval){field->constant, field->constant};
    range[JET_X] = range[JET_Y] = (ife_interval){0, 0};
    return field->kind != FIELD_CALLBACK;
}

bool field_is_smooth(const ife_field *field, const ife_box *box) {
    return field->kind != FIELD_FORMULA || formula_is_smooth(field->formula, box);
}

void field_silence(ife_field *field) {
    if (field->kind != FIELD_ABSENT)
        *field = (ife_field){.kind = FIELD_CONSTANT, .origin = field->origin};
}

bool field_is_zero(const ife_field *field) {
    return field->kind == FIELD_ABSENT || (field->kind == FIELD_CONSTANT && field->constant == 0);
}
