/* A rectangle along the axes. The instance is the argument array. */
#include "common/plane.h"

static ife_status rectangle_create(ife_host *host, const ife_argument *arguments, void **self) {
    for (int axis = 0; axis < 2; axis++) {
        const double *ends = arguments[axis].numbers;
        if (ends[0] >= ends[1])
            return host->refuse(host, axis ? "y" : "x",
                                "the lower end must come first, and %g is not below %g", ends[0],
                                ends[1]);
    }
    *self = (void *)arguments;
    return IFE_OK;
}

static bool rectangle_bounds(const void *self, ife_box *box) {
    const ife_argument *arguments = self;
    const double *x = arguments[0].numbers, *y = arguments[1].numbers;
    *box = (ife_box){{x[0], x[1]}, {y[0], y[1]}};
    return true;
}

static void rectangle_level(const void *self, int64_t n, const double *x, const double *y,
                            double *phi) {
    ife_box box;
    rectangle_bounds(self, &box);
    for (int64_t i = 0; i < n; i++)
        phi[i] = fmax(fmax(box.x.low - x[i], x[i] - box.x.high),
                      fmax(box.y.low - y[i], y[i] - box.y.high));
}

/* Anticlockwise from the lower left. */
static point corner(const ife_argument *arguments, int64_t k) {
    return (point){arguments[0].numbers[(k + 1) / 2 % 2], arguments[1].numbers[k / 2 % 2]};
}

static bool rectangle_segment(const void *self, int64_t index, int64_t n, const double *t,
                              double *x, double *y) {
    return straight_segment(corner(self, index), corner(self, index + 1), n, t, x, y);
}

static const ife_parameter parameters[] = {
    {"x", "left, right", IFE_PARAMETER_NUMBERS, 2, .required = true, .example = "-0.6, 0.45"},
    {"y", "bottom, top", IFE_PARAMETER_NUMBERS, 2, .required = true, .example = "-0.3, 0.7"},
    {0},
};

static const ife_curve rectangle = {
    .head = {IFE_CURVE_HEAD, .name = "rectangle", .summary = "a rectangle along the axes",
             .parameters = parameters, .create = rectangle_create},
    .level = rectangle_level,
    .bounds = rectangle_bounds,
    .segment_count = four_segments,
    .segment = rectangle_segment,
};
IFE_PLUGIN(rectangle);
