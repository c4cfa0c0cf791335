/* Interval bounds hold every value, and close in as the box shrinks. */
#include "reading.h"

#include <math.h>

INPUT_SUITE(enclosure);

/* A side often ends or is centred on zero, where r, theta and abs have their special points. */
static ife_interval random_side(void) {
    const double width = pow(10, random_between(-4, 0.5));
    const double starts[] = {0, -width, -width / 2, random_between(-1.5, 1.5)};
    const size_t choice = random_below(6);
    const double low = starts[choice < 3 ? choice : 3];
    return (ife_interval){low, low + width};
}

static double random_within(ife_interval side) {
    return fmin(fmax(side.low + (side.high - side.low) * random_between(-0.2, 1.2), side.low),
                side.high);
}

/* Returns how many finite bounds were put to the test. */
static int box_sample(const char *text, const formula *f, const ife_box *box) {
    ife_interval range[3];
    formula_enclose(f, box, range);
    int tested = 0;
    for (int sample = 0; sample < 12; sample++) {
        const double x = random_within(box->x), y = random_within(box->y);
        double jet[JET_COUNT];
        jet_at(f, x, y, jet);
        for (int k = 0; k < 3 && isfinite(jet[0]) && isfinite(jet[k]); k++) {
            const double slack = 1e-7 * (1 + fabs(jet[k]));
            if (!(range[k].low - slack <= jet[k] && jet[k] <= range[k].high + slack))
                cr_assert_fail("%s: output %d is %g at (%g, %g), outside [%g, %g] on [%g, %g] x "
                               "[%g, %g]",
                               text, k, jet[k], x, y, range[k].low, range[k].high, box->x.low,
                               box->x.high, box->y.low, box->y.high);
            tested += isfinite(range[k].high - range[k].low) != 0;
        }
    }
    return tested;
}

Test(enclosure, random_formulas_stay_within_their_bounds) {
    int tested = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[8192] = "x/8 + ";
        random_formula(text, sizeof text, 1 + trial % 3);
        const formula *f = formula_of(text);
        for (int k = 0; k < 8; k++) {
            const ife_interval x = random_side();
            tested += box_sample(text, f, &(ife_box){x, random_side()});
        }
    }
    cr_expect_gt(tested, 400000);
}

Test(enclosure, bounds_shrink_with_the_box) {
    static const struct {
        const char *text;
        double x, y;
        int smooth; /* how many of the three outputs are continuous there */
    } cases[] = {
        {"r - 0.5 - 0.2*sin(6*theta)", -0.5, 0, 3},
        {"cos(3*theta) + sin(atan2(y, x - 1))", -0.5, 0, 3},
        {"(x^2 + y^2 - 1)^3 - x^2*y^3", 0.7, 0.3, 3},
        {"r^3 + r^2", 0, 0, 3},
        {"r - 0.5", 0, 0, 1},
        {"max(abs(x), abs(y)) - 0.5", 0.5, 0.5, 1},
        {"if(x < 0, y, y + x^2)", 0, 0.2, 3},
        {"if(x > 0, log(x), tan(y))/(1 + x^2)", -1, 0.2, 3},
        {"abs(x)^2.7 + y^100 + 2^x", -0.4, -0.9, 3},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        const double x = cases[k].x, y = cases[k].y, h = 1e-6;
        ife_interval range[3];
        formula_enclose(formula_of(cases[k].text), &(ife_box){{x - h, x + h}, {y - h, y + h}},
                        range);
        for (int i = 0; i < cases[k].smooth; i++)
            cr_expect_lt(range[i].high - range[i].low, 200 * h, "%s: output %d", cases[k].text, i);
    }
}

Test(enclosure, overestimate_is_of_second_order) {
    ife_interval range[3];
    formula_enclose(formula_of("x^2 - 2*x"), &(ife_box){{0.999, 1.001}, {0, 1}}, range);
    cr_expect_lt(range[0].high - range[0].low, 5e-6);
}

Test(enclosure, jumps_and_poles_are_covered) {
    const ife_box box = {{-1.1, -0.9}, {-0.1, 0.2}};
    ife_interval range[3];
    formula_enclose(formula_of("theta"), &box, range);
    cr_expect(range[0].low == -M_PI && range[0].high == M_PI);
    formula_enclose(formula_of("if(y < 0, -1, 1)"), &box, range);
    cr_expect(range[0].low == -1 && range[0].high == 1);
    formula_enclose(formula_of("1/y"), &box, range);
    cr_expect(range[0].low == -INFINITY && range[0].high == INFINITY);
    formula_enclose(formula_of("1/y^2"), &box, range);
    cr_expect(range[0].low >= 0 && range[0].high == INFINITY);
}
