/* The paper's linear element. */
#include <ife/kit.h>

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_TRIANGLE;
    reference->degree = 1;
    ife_kit_add_point(reference, 0, 0, 0, 0);
    ife_kit_add_point(reference, 1, 0, 1, 0);
    ife_kit_add_point(reference, 0, 1, 1, 1);
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "p1", .summary = "the paper's linear triangles"},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = ife_kit_immerse_parallel,
};

IFE_PLUGIN(element);
