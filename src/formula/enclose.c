/* Runs a program on intervals. */
#include "formula/interval.h"
#include "formula/program.h"

#include <math.h>

/* Returns whether the value is continuous on the box. An angle that straddles its branch cut would
 * span [-pi, pi] however small the box, so the program runs once for each side of each cut. */
static bool program_enclose(const program *p, const ife_box *box, ife_interval range[3]) {
    ife_interval slots[SLOT_TEMPORARY + MAX_TEMPORARIES];
    slots[SLOT_X] = box->x;
    slots[SLOT_Y] = box->y;
    bool continuous = true;
    for (int32_t k = 0; k < 3; k++)
        range[k] = slots[SLOT_JET + k] = (ife_interval){INFINITY, -INFINITY};
    for (uint32_t sides = 0, runs = 1; sides < runs; sides++) {
        interval_path path = {.sides = sides};
        for (const instruction *step = p->code; step < p->code + p->count; step++) {
            path.broken = false;
            slots[step->result] = interval_apply(&step->op, slots, &path);
            continuous = continuous && !(path.broken && step->feeds_value);
        }
        for (int32_t k = 0; k < 3; k++)
            range[k] = interval_hull(range[k], slots[SLOT_JET + k]);
        const uint32_t paths = 1U << (path.cuts < MAX_SPLIT_CUTS ? path.cuts : MAX_SPLIT_CUTS);
        runs = paths > runs ? paths : runs;
    }
    return continuous;
}

/* The mean-value form, f(centre) + gradient . (box - centre), overestimates by the square of the
 * box's size, where plain intervals do so by the size itself. */
static void value_tighten(const formula *f, const ife_box *box, ife_interval range[3]) {
    const double x = box->x.low / 2 + box->x.high / 2, y = box->y.low / 2 + box->y.high / 2;
    ife_interval centre[3];
    program_enclose(&f->programs[ORDER_VALUE], &(ife_box){{x, x}, {y, y}}, centre);
    const ife_interval dx =
        interval_multiply(range[JET_X], (ife_interval){box->x.low - x, box->x.high - x});
    const ife_interval dy =
        interval_multiply(range[JET_Y], (ife_interval){box->y.low - y, box->y.high - y});
    const double low = centre->low + dx.low + dy.low, high = centre->high + dx.high + dy.high;
    if (isfinite(low) && isfinite(high) && low <= range->high && high >= range->low)
        *range = (ife_interval){fmax(range->low, low), fmin(range->high, high)};
}

void formula_enclose(const formula *f, const ife_box *box, ife_interval range[3]) {
    if (program_enclose(&f->programs[ORDER_GRADIENT], box, range))
        value_tighten(f, box, range);
}

/* Whether abs, min or max may change its branch within its operands' ranges. */
static bool may_kink(const operation *op, const ife_interval *slots) {
    if (op->code != OP_ABS && op->code != OP_MIN && op->code != OP_MAX)
        return false;
    const ife_interval a = slots[op->operand[0]];
    const ife_interval b = op->code == OP_ABS ? (ife_interval){0, 0} : slots[op->operand[1]];
    return a.low < b.high && b.low < a.high;
}

bool formula_is_smooth(const formula *f, const ife_box *box) {
    const program *p = &f->programs[ORDER_VALUE];
    ife_interval slots[SLOT_TEMPORARY + MAX_TEMPORARIES];
    slots[SLOT_X] = box->x;
    slots[SLOT_Y] = box->y;
    interval_path path = {0};
    for (const instruction *step = p->code; step < p->code + p->count; step++) {
        if (may_kink(&step->op, slots))
            return false;
        slots[step->result] = interval_apply(&step->op, slots, &path);
    }
    return !path.broken && path.cuts == 0;
}
