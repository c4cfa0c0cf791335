/* Piecewise constants with a key of their own. The instance is the argument array. */
#include <ife/element.h>

static void constant_describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_RECTANGLE;
    reference->count = 1;
    reference->polynomials[0].c[0][0] = 1;
    reference->unknowns[0] = (ife_unknown){{0.5, 0.5}, {0.5, 0.5}};
}

static const ife_parameter parameters[] = {
    {"weight", "a number", IFE_PARAMETER_NUMBERS, 1, .fallback = "3"},
    {0},
};

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "probe-element", .summary = "for tests",
             .parameters = parameters},
    .describe = constant_describe,
    .coupling = IFE_OWNED,
};
IFE_PLUGIN(element);
