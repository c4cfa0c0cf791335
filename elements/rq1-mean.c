/* Rotated Q1 with edge means. */
#include <ife/kit.h>

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_RECTANGLE;
    reference->degree = 1;
    ife_kit_add_mean(reference, 0, 0, 0, 0, 1, 0);
    ife_kit_add_mean(reference, 1, 0, 1, 0, 1, 1);
    ife_kit_add_mean(reference, 0, 1, 0, 1, 1, 1);
    ife_kit_add_mean(reference, 2, 0, 0, 0, 0, 1)->c[0][2] = -1;
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "rq1-mean",
             .summary = "rotated Q1 rectangles, by edge means"},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = ife_kit_immerse_midway,
};

IFE_PLUGIN(element);
