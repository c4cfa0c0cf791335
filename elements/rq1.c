/* The paper's rotated Q1 element: 1, s, t and s^2 - t^2. */
#include <ife/kit.h>

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_RECTANGLE;
    reference->degree = 1;
    ife_kit_add_point(reference, 0, 0, 0.5, 0);
    ife_kit_add_point(reference, 1, 0, 1, 0.5);
    ife_kit_add_point(reference, 0, 1, 0.5, 1);
    ife_kit_add_point(reference, 2, 0, 0, 0.5)->c[0][2] = -1;
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "rq1",
             .summary = "the paper's rotated Q1 rectangles, by edge midpoints"},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = ife_kit_immerse_midway,
};

IFE_PLUGIN(element);
