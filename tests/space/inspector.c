/* The bilinear element, which measures every cut against what ife/element.h promises of it.
 * It is for one thread only. */
#include "inspection.h"

#include <ife/kit.h>

#include <math.h>

inspection inspected;

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_RECTANGLE;
    reference->degree = 1;
    for (int32_t j = 0; j < 2; j++)
        for (int32_t i = 0; i < 2; i++)
            ife_kit_add_point(reference, i, j, i, j);
}

static bool immerse(const void *self, const ife_cut *cut, ife_cut_basis *basis) {
    const double h[2] = {cut->hx, cut->hy};
    double square = 0, past_middle = 0, tilt = 0;
    for (int32_t axis = 0; axis < 2; axis++) {
        const double from = cut->ends[0][axis], to = cut->ends[1][axis];
        const double chord = (to - from) * h[axis];
        square += chord * chord;
        past_middle += (cut->midway.at[axis] - (from + to) / 2) * h[axis] * chord;
        tilt += cut->parallel.normal[axis] * chord;
        inspected.chords_on_an_edge += from == to && (from == 0 || from == 1);
    }
    inspected.cuts++;
    inspected.midway_miss = fmax(inspected.midway_miss, fabs(past_middle) / square);
    inspected.parallel_miss = fmax(inspected.parallel_miss, fabs(tilt) / sqrt(square));
    return ife_kit_immerse_midway(self, cut, basis);
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "inspector"},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = immerse,
};

IFE_PLUGIN(element);
