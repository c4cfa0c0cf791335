/* Crouzeix-Raviart with edge means, which differ from midpoint values only on cut edges. */
#include <ife/kit.h>

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_TRIANGLE;
    reference->degree = 1;
    ife_kit_add_mean(reference, 0, 0, 0, 0, 1, 0);
    ife_kit_add_mean(reference, 1, 0, 1, 0, 1, 1);
    ife_kit_add_mean(reference, 0, 1, 0, 0, 1, 1);
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "cr-mean",
             .summary = "Crouzeix-Raviart triangles, by edge means"},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = ife_kit_immerse_parallel,
};

IFE_PLUGIN(element);
