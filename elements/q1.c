/* The paper's bilinear element. */
#include "lagrange.h"

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    lagrange_describe(1, reference);
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "q1", .summary = "the paper's bilinear rectangles"},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = ife_kit_immerse_midway,
};

IFE_PLUGIN(element);
